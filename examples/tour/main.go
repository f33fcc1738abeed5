// Command tour finds the shortest round trip, with subtours cut off as they appear.
// On SCIP that takes one search; on HiGHS, a few rounds.
package main

import (
	"context"
	"fmt"
	"log"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/callbacks"
	"github.com/milp/milp/model"
)

type road struct{ From, To string }

var towns = map[string][2]float64{
	"Arle": {0, 0}, "Bry": {1, 3}, "Cap": {4, 1}, "Dole": {12, 9}, "Eze": {15, 8}, "Foix": {14, 12}, "Gap": {2, 13}, "Ham": {5, 15}, "Isle": {1, 16},
}

func length(r road) float64 {
	return math.Hypot(towns[r.From][0]-towns[r.To][0], towns[r.From][1]-towns[r.To][1])
}

// loop follows the chosen roads from a town until it is back there.
func loop(chosen []road, start string) (visited []string) {
	for town := start; !slices.Contains(visited, town); {
		visited = append(visited, town)
		town = chosen[slices.IndexFunc(chosen, func(r road) bool { return r.From == town })].To
	}
	return visited
}

func shortest(ctx context.Context, solver backends.Solver) ([]string, *callbacks.Result, error) {
	names := slices.Sorted(maps.Keys(towns))
	m := model.New("tour")
	roads := slices.DeleteFunc(model.Product[road](m, names, names), func(r road) bool { return r.From == r.To })
	drive := model.Over(m, "drive", roads, model.Integer, 0, 1)
	leaving := model.GroupBy(drive, names, func(r road) string { return r.From })
	entering := model.GroupBy(drive, names, func(r road) string { return r.To })
	model.AddOver(m, "leave", names, func(town string) model.Constraint { return leaving.Sum(town).EQ(1) })
	model.AddOver(m, "enter", names, func(town string) model.Constraint { return entering.Sum(town).EQ(1) })
	m.Minimize(drive.DotFunc(length))

	subtours := func(_ context.Context, p model.Point) ([]model.Constraint, error) {
		chosen, err := drive.Chosen(p)
		if inside := loop(chosen, names[0]); len(inside) < len(names) {
			out := drive.SumIf(func(r road) bool { return slices.Contains(inside, r.From) && !slices.Contains(inside, r.To) })
			return []model.Constraint{out.GE(1)}, err
		}
		return nil, err
	}
	res, err := callbacks.Solve(ctx, solver, m, callbacks.Lazy{IntegerContext: subtours})
	if err != nil {
		return nil, nil, err
	}
	chosen, err := drive.Chosen(res)
	if err != nil {
		return nil, nil, err
	}
	return loop(chosen, names[0]), res, nil
}

func main() {
	order, res, err := shortest(context.Background(), highs.New())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v, after %d cuts\n%s\n", res, res.Cuts, strings.Join(order, " - "))
}
