// Command cuttingstock cuts orders from as few rolls as it can, by column generation
// (Gilmore and Gomory, "A linear programming approach to the cutting-stock problem").
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/callbacks"
	"github.com/milp/milp/model"
)

const rollWidth = 100

var widths, orders = []int{45, 36, 31, 22, 14}, []float64{38, 44, 30, 41, 25}

// bestPattern returns the pieces of most value that fit on one roll: a knapsack.
func bestPattern(ctx context.Context, values []float64) ([]float64, error) {
	m := model.New("pattern")
	pieces := m.Vars("pieces", model.Integer, 0, model.Inf, len(widths))
	m.Add("fits", model.Dot(widths, pieces).LE(rollWidth))
	m.Maximize(model.Dot(values, pieces))
	res, err := highs.New().Solve(ctx, m)
	if err != nil {
		return nil, err
	}
	return res.Values(pieces), res.Err()
}

func cut(ctx context.Context) (*callbacks.Generated, error) {
	m := model.New("rolls")
	var demand []model.Row
	for i, order := range orders {
		demand = append(demand, m.Add("demand", model.Const(0).GE(order), i))
	}
	price := func(ctx context.Context, dual func(model.Row) float64) ([]callbacks.Column, error) {
		var values []float64
		for _, row := range demand {
			values = append(values, dual(row))
		}
		pieces, err := bestPattern(ctx, values)
		roll := callbacks.Column{Name: fmt.Sprint(pieces), Kind: model.Integer, Cost: 1}
		for i, count := range pieces {
			roll.Entries = append(roll.Entries, model.Entry{Row: demand[i], Coef: count})
		}
		return []callbacks.Column{roll}, err
	}
	return callbacks.Generate(ctx, highs.New(), m, callbacks.Pricing{Price: price, Integral: true})
}

func main() {
	res, err := cut(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v; the LP needs %.2f rolls\n\nrolls  pieces of %v\n", res, res.LP.Objective, widths)
	for _, roll := range res.Vars {
		if count := res.Value(roll); count > 0 {
			fmt.Printf("%5.0f  %v\n", count, roll)
		}
	}
}
