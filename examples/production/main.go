// Command production plans what each plant makes in each week, at the least cost of
// making and storing. It writes the plan as CSV.
package main

import (
	"context"
	"errors"
	"flag"
	"log"
	"os"
	"path/filepath"

	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/csvdata"
)

const holdingCost = 0.25

type (
	line struct{ Product, Plant string }
	rate struct{ Cost, Hours float64 }

	order struct {
		Product string
		Week    int
	}
	shift struct {
		Plant string
		Week  int
	}
	// batch is what one line makes in one week.
	batch struct {
		Line line
		Week int
	}
)

type data struct {
	lines  []line
	plants []string
	orders []order
	weeks  []int
	rates  map[line]rate
	hours  map[string]float64
	demand map[order]float64
}

func read(ctx context.Context, folder string) (d data, err error) {
	var errs [3]error
	d.lines, d.rates, errs[0] = csvdata.ReadFile[line, rate](ctx, filepath.Join(folder, "lines.csv"))
	d.plants, d.hours, errs[1] = csvdata.ReadFile[string, float64](ctx, filepath.Join(folder, "plants.csv"), "plant", "hours")
	d.orders, d.demand, errs[2] = csvdata.ReadFile[order, float64](ctx, filepath.Join(folder, "demand.csv"), "product", "week", "demand")
	for _, o := range d.orders {
		for len(d.weeks) < o.Week {
			d.weeks = append(d.weeks, len(d.weeks)+1)
		}
	}
	return d, errors.Join(errs[:]...)
}

func build(d data) (*model.Model, *model.Family[batch]) {
	m := model.New("production")
	made := model.OverProduct[batch](m, "made", model.Continuous, 0, model.Inf, d.lines, d.weeks)
	stock := model.Over(m, "stock", d.orders, model.Continuous, 0, model.Inf)
	shifts := model.Product[shift](m, d.plants, d.weeks)
	byShift := model.GroupBy(made, shifts, func(b batch) shift { return shift{b.Line.Plant, b.Week} })
	byOrder := model.GroupBy(made, d.orders, func(b batch) order { return order{b.Line.Product, b.Week} })

	model.AddOver(m, "hours", shifts, func(s shift) model.Constraint {
		return byShift.Dot(s, func(b batch) float64 { return d.rates[b.Line].Hours }).LE(d.hours[s.Plant])
	})
	model.AddOver(m, "balance", d.orders, func(o order) model.Constraint {
		supply := byOrder.Sum(o)
		if o.Week > 1 {
			supply = supply.Plus(stock.At(order{o.Product, o.Week - 1}))
		}
		return supply.Minus(stock.At(o)).EQ(d.demand[o])
	})
	making := made.DotFunc(func(b batch) float64 { return d.rates[b.Line].Cost })
	m.Minimize(making.Plus(stock.Sum().Times(holdingCost)))
	return m, made
}

func plan(ctx context.Context, d data) (model.Table[batch], error) {
	m, made := build(d)
	res, err := highs.New().Solve(ctx, m)
	if err != nil {
		return model.Table[batch]{}, err
	}
	return made.Values(res), res.Err()
}

func main() {
	folder := flag.String("data", "examples/production", "the folder of the CSV files")
	flag.Parse()
	d, err := read(context.Background(), *folder)
	if err != nil {
		log.Fatal(err)
	}
	made, err := plan(context.Background(), d)
	if err != nil {
		log.Fatal(err)
	}
	if err := made.Nonzero().WriteCSV(os.Stdout); err != nil {
		log.Fatal(err)
	}
}
