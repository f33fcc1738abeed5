// Command facility opens sites to serve customers, by a strong and a weak formulation.
//
//	go run . compare ufl sites=15 sites=20 --seeds 1,2,3 --out runs.jsonl
//	go run . report runs.jsonl -o report.html
//	go run . solve ufl --plot sites.svg
package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/milp/milp/cli"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/figure"
	"github.com/milp/milp/model"
)

func main() { cli.Main("sites", cli.Problem(problem)) }

const rent = 150

type instance struct{ sites, customers []figure.XY }

type solution struct {
	Open []int `json:"open"`
}

var problem = &formulations.Problem[instance, solution]{
	Name: "ufl", Summary: "uncapacitated facility location",
	Params: []formulations.Param{{Name: "sites", Default: "15", Usage: "the `number` of sites"}},
	Load:   load, Evaluate: evaluate, Plot: plot,
	Formulations: []formulations.Formulation[instance, solution]{
		{Name: "strong", Summary: "a row for each site and customer", Build: build(true)},
		{Name: "weak", Summary: "a row for each site", Build: build(false)},
	},
}

func load(_ context.Context, _ string, params formulations.Params) (instance, string, error) {
	n, err := params.Int("sites")
	if err != nil || n < 1 || n > 500 {
		return instance{}, "", params.Errorf("sites", "give a number from 1 to 500")
	}
	rng, places := rand.New(rand.NewPCG(1, uint64(n))), make([]figure.XY, 4*n)
	for i := range places {
		places[i] = figure.XY{X: 100 * rng.Float64(), Y: 100 * rng.Float64()}
	}
	return instance{places[:n], places[n:]}, fmt.Sprint("sites=", n), nil
}

func distance(a, b figure.XY) float64 { return math.Hypot(a.X-b.X, a.Y-b.Y) }

func (in instance) nearest(s solution, customer figure.XY) figure.XY {
	return in.sites[slices.MinFunc(s.Open, func(i, k int) int {
		return cmp.Compare(distance(in.sites[i], customer), distance(in.sites[k], customer))
	})]
}

// evaluate has the last word on every solution, whatever a solver says.
func evaluate(in instance, s solution) (float64, error) {
	if len(s.Open) == 0 || slices.Min(s.Open) < 0 || slices.Max(s.Open) >= len(in.sites) {
		return 0, fmt.Errorf("open some of the sites 0 to %d", len(in.sites)-1)
	}
	cost := float64(rent * len(s.Open))
	for _, customer := range in.customers {
		cost += distance(customer, in.nearest(s, customer))
	}
	return cost, nil
}

func build(strong bool) func(context.Context, instance) (*formulations.Program[solution], error) {
	return func(_ context.Context, in instance) (*formulations.Program[solution], error) {
		m := model.New("ufl")
		open := m.Binaries("open", len(in.sites))
		serve := m.Vars2("serve", model.Continuous, 0, 1, len(in.sites), len(in.customers))
		cost := model.Sum(open...).Times(rent)
		for j, customer := range in.customers {
			m.Add("served", model.Sum(model.Column(serve, j)...).EQ(1), j)
			for i, site := range in.sites {
				cost = cost.PlusTerm(distance(site, customer), serve[i][j])
				if strong {
					m.Add("link", serve[i][j].AtMost(open[i]), i, j)
				}
			}
		}
		for i := 0; i < len(open) && !strong; i++ {
			m.Add("link", model.Sum(serve[i]...).AtMost(open[i].Times(float64(len(in.customers)))), i)
		}
		m.Minimize(cost)
		return &formulations.Program[solution]{Model: m, Decode: func(p model.Point) (s solution, _ error) {
			for i := range open {
				if p.Bool(open[i]) {
					s.Open = append(s.Open, i)
				}
			}
			return s, nil
		}}, nil
	}
}

func plot(in instance, s solution) figure.Figure {
	panel := figure.Panel{Title: "Who serves whom", Map: true}
	for _, customer := range in.customers {
		panel.Add(figure.Line(figure.Muted, 1, customer, in.nearest(s, customer)))
	}
	panel.Add(figure.Shape{Points: in.customers, Fill: figure.Ink, Dot: 2}.Named("customer"),
		figure.Shape{Points: in.sites, Fill: figure.Series(1), Dot: 4}.Named("site"))
	return figure.Figure{Width: 400, Height: 400, Rows: [][]figure.Panel{{panel}}}
}
