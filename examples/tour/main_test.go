package main

import (
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/internal/oracle"
	"github.com/milp/milp/internal/testenv"
)

func TestNoOrderIsShorter(t *testing.T) {
	total := func(order []string) (sum float64) {
		for i, town := range order {
			sum += length(road{town, order[(i+1)%len(order)]})
		}
		return sum
	}
	names, best := slices.Sorted(maps.Keys(towns)), math.Inf(1)
	oracle.Permutations(names[1:], func() { best = min(best, total(names)) })
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		if order, res, err := shortest(t.Context(), solver); err != nil || len(order) != len(towns) || math.Abs(total(order)-best) > 1e-9 {
			t.Errorf("got %v, %v, %v; want %v", order, res, err, best)
		}
	})
}
