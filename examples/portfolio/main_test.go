package main

import (
	"math"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/internal/testenv"
)

// With two funds the shares lie on a line, which a fine grid covers.
func TestNoPairOfFundsIsSafer(t *testing.T) {
	best := math.Inf(1)
	for i := range funds {
		for j := range i {
			for step := range 20001 {
				if x := float64(step) / 20000; x*returns[i]+(1-x)*returns[j] >= target-1e-12 {
					best = min(best, x*x*covariance.At(i, i)+2*x*(1-x)*covariance.At(i, j)+(1-x)*(1-x)*covariance.At(j, j))
				}
			}
		}
	}
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		shares, res, err := invest(t.Context(), solver, 2)
		if err != nil || res.Status != backends.Optimal || math.Abs(res.Objective/best-1) > 1e-4 || len(shares.Nonzero().Map()) != 2 {
			t.Fatalf("got %v, %v; want %v\n%v", res, err, best, shares)
		}
		if _, free, err := invest(t.Context(), solver, len(funds)); err != nil || free.Status != backends.Optimal || free.Objective >= best {
			t.Errorf("with every fund: got %v, %v", free, err)
		}
	})
}
