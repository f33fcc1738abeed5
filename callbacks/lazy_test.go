package callbacks_test

import (
	"context"
	"errors"
	"math"
	"testing"
	"time"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/callbacks"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
)

// countdown maximises x, and its separator takes one off at a time down to 3.
func countdown(from float64) (*model.Model, model.Var, callbacks.Lazy) {
	const limit = 3
	m := model.New("countdown")
	x := m.Integer("x", 0, from)
	m.Maximize(x)
	return m, x, callbacks.Lazy{Integer: func(p model.Point) []model.Constraint {
		if p.Value(x) <= limit {
			return nil
		}
		return []model.Constraint{x.LE(p.Value(x) - 1)}
	}}
}

func TestRoundsAndCutsAreCounted(t *testing.T) {
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		m, x, lazy := countdown(8)
		var heard []float64
		r, err := callbacks.Solve(t.Context(), solver, m, lazy, backends.OnSolution(func(p model.Point) { heard = append(heard, p.Value(x)) }))
		rounds := map[bool]int{true: 1, false: 6}[solver.Name() == "scip"]
		if err != nil || r.Status != backends.Optimal || r.Value(x) != 3 || r.Rounds != rounds || r.Cuts < 1 || rounds > 1 && r.Cuts != 5 || m.NumRows() != 0 {
			t.Fatalf("%v in %d rounds with %d cuts, %v", r, r.Rounds, r.Cuts, err)
		}
		for _, value := range heard {
			if value > 3 {
				t.Errorf("OnSolution heard of the rejected point %v", value)
			}
		}
	})
}

func TestBadCutsAreErrors(t *testing.T) {
	m, x, _ := countdown(8)
	foreign := model.New("other").Binary("y")
	for name, c := range map[string]struct {
		cut  model.Constraint
		want error
	}{
		"not violated":     {x.LE(8), callbacks.ErrUselessCut},
		"within tolerance": {x.LE(8 - 2e-8), callbacks.ErrUselessCut},
		"foreign":          {foreign.LE(-1), model.ErrForeign},
		"NaN":              {x.Times(math.NaN()).LE(1), model.ErrNumber},
	} {
		lazy := callbacks.Lazy{Integer: func(model.Point) []model.Constraint { return []model.Constraint{c.cut} }}
		if _, err := callbacks.Solve(t.Context(), testenv.HiGHS(t), m, lazy); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
}

func TestACutAgainstAnAcceptedPointIsAnError(t *testing.T) {
	m, x, _ := countdown(8)
	lazy := callbacks.Lazy{Integer: func(p model.Point) []model.Constraint {
		if p.Value(x) == 3 {
			return nil
		}
		return []model.Constraint{x.LE(1)}
	}}
	if _, err := callbacks.Solve(t.Context(), testenv.HiGHS(t), m, lazy, backends.Start(model.Point{3})); !errors.Is(err, callbacks.ErrInvalidCut) {
		t.Errorf("got %v", err)
	}
}

func TestStoppingKeepsAnAcceptedPointAndAValidBound(t *testing.T) {
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		m, x, lazy := countdown(1e6)
		r, err := callbacks.Solve(t.Context(), solver, m, lazy, backends.TimeLimit(100*time.Millisecond), backends.Start(model.Point{2}))
		if err != nil || r.Status != backends.Feasible || r.Stop != backends.StopTimeLimit || r.Value(x) > 3 || r.Bound < 3 {
			t.Fatalf("%+v, %v", r.Result, err)
		}
		ctx, cancel := context.WithCancel(t.Context())
		separate, calls := lazy.Integer, 0
		lazy.Integer = func(p model.Point) []model.Constraint {
			if calls++; calls == 8 {
				cancel()
			}
			return separate(p)
		}
		r, err = callbacks.Solve(ctx, solver, m, lazy)
		if err != nil || r.Stop != backends.StopInterrupt || r.Value(x) > 3 || r.Bound < 3 || r.Bound > 1e6 {
			t.Fatalf("%+v, %v", r.Result, err)
		}
	})
}

func TestASharedCutoffIsAskedEveryRound(t *testing.T) {
	m, _, lazy := countdown(20)
	asked := 0.0
	lazy.Cutoff = func() float64 { asked++; return min(asked, 10.5) }
	r, err := callbacks.Solve(t.Context(), testenv.HiGHS(t), m, lazy)
	if err != nil || r.Status != backends.NoBetter || r.Bound != 10.5 {
		t.Fatalf("%+v, %v", r.Result, err)
	}
}
