package backends_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/cpsat"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
)

func TestTheLinearPartOfAQuadraticRowStopsARay(t *testing.T) {
	m := model.New("bowl")
	x, y := m.Integer("x", 2, 5), m.Continuous("y", -model.Inf, model.Inf)
	m.AddQuad("above", model.Square(x).PlusLinear(y.Times(-1)).LE(0))
	m.Minimize(y)
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		if r := solve(t, solver, m); r.Status != backends.Optimal || !near(r.Objective, 4) {
			t.Errorf("got %v, want 4", r)
		}
	})
}

func TestAnEndlessCurveHasNoOptimum(t *testing.T) {
	m := model.New("parabola")
	x, y := m.Continuous("x", -model.Inf, model.Inf), m.Continuous("y", -model.Inf, model.Inf)
	m.AddQuad("above", model.Square(x).PlusLinear(y.Times(-1)).LE(0))
	m.Maximize(x)
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		r, err := backends.Solve(t.Context(), solver, m)
		if err == nil && r.Bound != model.Inf {
			t.Errorf("got %v with the bound %v", r, r.Bound)
		}
	})
}

func TestASmallLimitOnSquaresIsKept(t *testing.T) {
	m := model.New("disc")
	x, y := m.Continuous("x", -1, 1), m.Continuous("y", -1, 1)
	m.AddQuad("disc", model.Square(x).Plus(model.Square(y)).LE(2e-8))
	m.Maximize(x.Plus(y).Times(1e4))
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		if r := solve(t, solver, m); math.Abs(r.Objective-2) > 1e-5 {
			t.Errorf("got %v, want 2", r)
		}
	})
}

func TestCPSATNamesTheQuadraticRowThatItRefuses(t *testing.T) {
	m := model.New("disc")
	m.AddQuad("radius", model.Square(m.Integer("x", 0, 5)).LE(9))
	_, err := backends.Solve(t.Context(), testenv.Require(t, cpsat.New()), m)
	if !errors.Is(err, backends.ErrUnsupported) || !strings.Contains(err.Error(), "radius") || !strings.Contains(err.Error(), "scip") {
		t.Errorf("got %v", err)
	}
}
