package backends_test

import (
	"context"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
)

func TestAnLPHasABasisOrFarkasMultipliers(t *testing.T) {
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		m := model.New("vertex")
		x, y := m.Continuous("x", 0, 3), m.Continuous("y", 0, 9)
		tight, loose := m.Add("tight", x.Plus(y).LE(5)), m.Add("loose", x.Minus(y).LE(4))
		m.Maximize(x.Times(2).Plus(y))
		r := solve(t, solver, m)
		got := [...]backends.BasisStatus{r.VarStatus(x), r.VarStatus(y), r.RowStatus(tight), r.RowStatus(loose)}
		want := [...]backends.BasisStatus{backends.AtUpper, backends.Basic, backends.AtUpper, backends.Basic}
		if !r.HasBasis() || r.HasFarkas() || got != want {
			t.Errorf("got %v, want %v", got, want)
		}

		m.Add("too much", x.Plus(y).GE(6))
		r = solve(t, solver, m)
		if r.HasBasis() || !r.HasFarkas() || r.VarStatus(x) != backends.NoBasis || r.RowStatus(tight) != backends.NoBasis {
			t.Errorf("%v: it has a basis, or no multipliers", r)
		}
	})
}

func TestStopOf(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	late, release := context.WithTimeout(t.Context(), 0)
	defer release()
	for ctx, want := range map[context.Context]backends.Stop{t.Context(): backends.StopDone, cancelled: backends.StopInterrupt, late: backends.StopTimeLimit} {
		if got := backends.StopOf(ctx); got != want {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}
