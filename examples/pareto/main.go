// Command pareto picks projects within a budget. It lists every best trade between
// profit and emissions, and then the three most profitable choices.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/model"
)

type project struct {
	Name                    string
	Cost, Profit, Emissions float64
}

func (p project) String() string { return p.Name }

const budget = 20

var projects = []project{{"kiln", 9, 16, 14}, {"depot", 6, 9, 6}, {"solar", 7, 6, -3}, {"fleet", 5, 8, 7}, {"heat", 4, 3, -2}, {"shop", 3, 4, 2}}

type choice struct {
	projects          []project
	profit, emissions float64
}

func choices(ctx context.Context) (front, best []choice, err error) {
	m := model.New("projects")
	fund := model.Over(m, "fund", projects, model.Integer, 0, 1)
	m.Add("budget", fund.DotFunc(func(p project) float64 { return p.Cost }).LE(budget))
	profit, emissions := fund.DotFunc(func(p project) float64 { return p.Profit }), fund.DotFunc(func(p project) float64 { return p.Emissions })
	m.Maximize(profit)

	read := func(list *backends.Solutions) (all []choice) {
		for _, res := range list.Results {
			funded, _ := fund.Chosen(res) // every result in a list has a solution
			all = append(all, choice{funded, res.Value(profit), res.Value(emissions)})
		}
		return all
	}
	trades, err := backends.Pareto(ctx, highs.New(), m, backends.Level{Objective: profit, Maximize: true}, backends.Level{Objective: emissions})
	if err != nil {
		return nil, nil, err
	}
	top, err := backends.Best(ctx, highs.New(), m, 3, nil)
	if err != nil {
		return nil, nil, err
	}
	return read(trades), read(top), nil
}

func main() {
	front, best, err := choices(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	for i, list := range [][]choice{front, best} {
		fmt.Println("profit  emissions ", []string{"on the front", "most profitable"}[i])
		for _, c := range list {
			fmt.Printf("%6.0f  %9.0f  %v\n", c.profit, c.emissions, c.projects)
		}
	}
}
