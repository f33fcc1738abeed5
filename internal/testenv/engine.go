package testenv

import (
	"context"
	"testing"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/model"
)

// TryEngine hands a minimisation straight to a solver's engine, and returns its
// claim unchecked.
func TryEngine(ctx context.Context, solver driver.Solver, m *model.Model, o driver.Options) (driver.Outcome, error) {
	if err := m.Err(); err != nil {
		return driver.Outcome{}, err
	}
	engine, err := solver.NewEngine()
	if err != nil {
		return driver.Outcome{}, err
	}
	defer engine.Close()
	if err := engine.Load(m.Arrays()); err != nil {
		return driver.Outcome{}, err
	}
	return engine.Run(ctx, o)
}

// RunEngine is like [TryEngine]. It requires the solver, and ends the test at an error.
func RunEngine(t testing.TB, solver driver.Solver, m *model.Model, o driver.Options) driver.Outcome {
	t.Helper()
	out, err := TryEngine(t.Context(), Require(t, solver), m, o)
	if err != nil {
		t.Fatalf("%v\n%.2000s", err, m)
	}
	return out
}
