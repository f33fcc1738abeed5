package formulations_test

import (
	"context"
	"errors"
	"math"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/formulations"
)

type run = formulations.Run[float64]

// solveWith solves a problem whose solutions are their own objectives.
func solveWith(t *testing.T, goal formulations.Goal, gap float64, search func(*run)) (*formulations.Result[float64], error) {
	p := formulations.Problem[int, float64]{
		Goal: func(int) (formulations.Goal, error) { return goal, nil },
		Evaluate: func(_ int, s float64) (float64, error) {
			if s < 0 {
				return 0, errors.New("negative")
			}
			return s, nil
		},
		Methods: []formulations.Method[int, float64]{{Name: "auto", Search: func(_ context.Context, _ int, r *run) error {
			search(r)
			return nil
		}}, {Name: "guess"}, {Name: "argue"}},
	}
	return p.Solve(t.Context(), 0, formulations.Options{Gap: gap})
}

func TestOptimalOnlyWhenTheBoundMeetsTheSolution(t *testing.T) {
	integral := formulations.Goal{Integral: true}
	for _, c := range []struct {
		goal             formulations.Goal
		gap, best, bound float64
		want             backends.Status
	}{
		{formulations.Goal{}, 0, 7, 7 - 5e-7, backends.Optimal},
		{formulations.Goal{}, 0, 7, 7 - 5e-6, backends.Feasible},
		{formulations.Goal{}, 0, 1e-5, 0.95e-5, backends.Feasible},
		{formulations.Goal{}, 0.1, 7, 6.4, backends.Optimal},
		{integral, 0, 7, 6.1, backends.Optimal},
		{integral, 0, 7, 6.00001, backends.Feasible},
		{integral, 0, 1e9, 1e9 - 1, backends.Feasible},
		{formulations.Goal{Integral: true, Maximize: true}, 0, 7, 7.9, backends.Optimal},
		{formulations.Goal{Maximize: true}, 0, 7, 7.9, backends.Feasible},
	} {
		r, err := solveWith(t, c.goal, c.gap, func(r *run) {
			r.Offer(c.best)
			r.Prove(c.bound)
		})
		if err != nil || r.Status != c.want {
			t.Errorf("%+v: got %+v, %v", c, r, err)
		}
		r, err = solveWith(t, c.goal, c.gap, func(r *run) {
			r.Offer(c.best)
			r.Prove(r.Cutoff())
		})
		if err != nil || r.Status != backends.Optimal {
			t.Errorf("%+v: proving the cutoff gave %+v, %v", c, r, err)
		}
	}
}

func TestContradictionsFailTheSolve(t *testing.T) {
	for name, search := range map[string]func(*run){
		"an invalid solution":     func(r *run) { r.Offer(-1) },
		"a bound past a solution": func(r *run) { r.Prove(5); r.Offer(4) },
		"a solution of nothing":   func(r *run) { r.Offer(4); r.Prove(math.Inf(1)) },
	} {
		if r, err := solveWith(t, formulations.Goal{}, 0, search); err == nil {
			t.Errorf("%s gave %+v", name, r)
		}
	}
}

func TestAutoNamesWhatRan(t *testing.T) {
	for bound, want := range map[float64]string{3: "guess", 4: "argue"} {
		r, err := solveWith(t, formulations.Goal{}, 0, func(r *run) {
			r.As("guess").Offer(4)
			r.As("argue").Prove(bound)
		})
		if err != nil || r.Method != want || r.FoundBy != "guess" || r.ProvedBy != "argue" || r.Backend != "" {
			t.Errorf("got %+v, %v", r, err)
		}
	}
}
