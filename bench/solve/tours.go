package main

import (
	"context"
	"fmt"
	"log"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/backends/scip"
	"github.com/milp/milp/callbacks"
	"github.com/milp/milp/model"
)

// tour is a symmetric travelling salesman problem on random points of a square.
type tour struct {
	m    *model.Model
	edge [][]model.Var
}

func newTour(n int, seed uint64) tour {
	rng, t := rand.New(rand.NewPCG(seed, uint64(n))), tour{model.New("tour"), make([][]model.Var, n)}
	points := make([][2]float64, n)
	for i := range points {
		points[i], t.edge[i] = [2]float64{1000 * rng.Float64(), 1000 * rng.Float64()}, make([]model.Var, n)
		for j := range i {
			t.edge[i][j] = t.m.Binary("edge", i, j)
			t.edge[j][i] = t.edge[i][j]
			t.m.SetCost(t.edge[i][j], math.Round(math.Hypot(points[i][0]-points[j][0], points[i][1]-points[j][1])))
		}
	}
	for i := range n {
		t.m.Add("degree", model.Sum(slices.Concat(t.edge[i][:i], t.edge[i][i+1:])...).EQ(2), i)
	}
	return t
}

// subtour says that the smaller side of a split has fewer edges than points.
func (t tour) subtour(side []int) model.Constraint {
	in, small := make([]bool, len(t.edge)), 2*len(side) <= len(t.edge)
	for _, i := range side {
		in[i] = true
	}
	var inside model.Expr
	count := 0
	for i := range in {
		for j := 0; in[i] == small && j < i; j++ {
			if in[j] == small {
				inside = inside.Plus(t.edge[i][j])
			}
		}
		if in[i] == small {
			count++
		}
	}
	return inside.LE(float64(count - 1))
}

// separate returns the violated cuts among the phases of Stoer and Wagner's minimum
// cut, or the components if there are several.
func (t tour) separate(p model.Point) (cuts []model.Constraint) {
	n := len(t.edge)
	weight, groups := make([]map[int]float64, n), make([][]int, n)
	for i := range n {
		weight[i], groups[i] = map[int]float64{}, []int{i}
		for j := range i {
			if x := p.Value(t.edge[i][j]); x > 1e-9 {
				weight[i][j], weight[j][i] = x, x
			}
		}
	}
	for _, side := range components(weight) {
		if len(side) < n {
			cuts = append(cuts, t.subtour(side))
		}
	}
	if cuts != nil {
		return cuts
	}
	alive := make([]int, n)
	for i := range alive {
		alive[i] = i
	}
	for len(alive) > 1 {
		pull := make([]float64, n)
		for k := range alive {
			next := k
			for at := k; at < len(alive); at++ {
				if pull[alive[at]] > pull[alive[next]] {
					next = at
				}
			}
			alive[k], alive[next] = alive[next], alive[k]
			for j, x := range weight[alive[k]] {
				pull[j] += x
			}
		}
		last, before := alive[len(alive)-1], alive[len(alive)-2]
		if pull[last] < 2-1e-3 {
			cuts = append(cuts, t.subtour(groups[last]))
		}
		for _, j := range slices.Sorted(maps.Keys(weight[last])) {
			delete(weight[j], last)
			if j != before {
				weight[before][j] += weight[last][j]
				weight[j][before] = weight[before][j]
			}
		}
		groups[before], alive = append(groups[before], groups[last]...), alive[:len(alive)-1]
	}
	return cuts
}

func components(neighbours []map[int]float64) (all [][]int) {
	seen := make([]bool, len(neighbours))
	for first := range neighbours {
		if seen[first] {
			continue
		}
		seen[first] = true
		side := []int{first}
		for k := 0; k < len(side); k++ {
			for j := range neighbours[side[k]] {
				if !seen[j] {
					seen[j], side = true, append(side, j)
				}
			}
		}
		all = append(all, side)
	}
	return all
}

// tours takes the sizes to run; HiGHS is left out from 300 points on.
func tours(ctx context.Context, sizes []string) {
	if len(sizes) == 0 {
		sizes = []string{"150", "200", "300"}
	}
	header("Points", "Seed", "Length", "SCIP's tree, s", "Rounds on HiGHS, s", "Ratio")
	var logs []float64
	for _, size := range sizes {
		n := must(strconv.Atoi(size))
		for seed := range uint64(5) {
			var lengths, seconds []float64
			for _, solver := range []backends.Solver{scip.New(), highs.New()}[:2-min(n/300, 1)] {
				t := newTour(n, seed+1)
				r := must(callbacks.Solve(ctx, solver, t.m, callbacks.Lazy{Integer: t.separate, Fractional: t.separate}, backends.TimeLimit(5*time.Minute)))
				lengths, seconds = append(lengths, r.Objective), append(seconds, r.Elapsed.Seconds())
				if r.Status != backends.Optimal || r.Objective != lengths[0] {
					log.Printf("%d points, seed %d: %v", n, seed+1, r)
				}
			}
			if len(seconds) == 1 {
				row(n, seed+1, int(lengths[0]), seconds[0], "", "")
				continue
			}
			logs = append(logs, math.Log(seconds[1]/seconds[0]))
			row(n, seed+1, int(lengths[0]), seconds[0], seconds[1], seconds[1]/seconds[0])
		}
	}
	fmt.Printf("\nThe geometric mean of the ratios is %.2f.\n", math.Exp(stat.Mean(logs, nil)))
}
