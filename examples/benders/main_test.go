package main

import (
	"math"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/internal/testenv"
)

func TestNoOtherChoiceOfDepotsIsCheaper(t *testing.T) {
	lp, limits, _ := deliveries()
	best := math.Inf(1)
	for choice := range 1 << len(opening) {
		total := 0.0
		for d, row := range limits {
			open := float64(choice >> d & 1)
			lp.SetRowBounds(row, math.Inf(-1), open*capacity[d])
			total += open * opening[d]
		}
		if res, err := backends.Solve(t.Context(), testenv.HiGHS(t), lp); err == nil && res.HasSolution() {
			best = min(best, total+res.Objective)
		}
	}
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		if res, _, err := choose(t.Context(), solver); err != nil || res.Status != backends.Optimal || math.Abs(res.Objective-best) > 1e-4 {
			t.Errorf("got %v, %v; want %v", res, err, best)
		}
	})
}
