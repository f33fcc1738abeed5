// Package testenv gives tests the solvers, programs and data that they need. What
// is missing skips a test, or fails it when CI is true.
package testenv

import (
	"errors"
	"os"
	"os/exec"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/backends/lpsolve"
	"github.com/milp/milp/backends/scip"
	"github.com/milp/milp/internal/dataset"
)

func missing(t testing.TB, err error) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatal(err)
	}
	t.Skip(err)
}

// Require returns a solver if it is installed.
func Require(t testing.TB, solver backends.Solver) backends.Solver {
	t.Helper()
	if _, err := solver.Version(); err != nil {
		missing(t, err)
	}
	return solver
}

// HiGHS returns the default backend.
func HiGHS(t testing.TB) backends.Solver { return Require(t, highs.New()) }

// Solvers returns every backend.
func Solvers(t testing.TB) []backends.Solver {
	return []backends.Solver{HiGHS(t), Require(t, lpsolve.New()), Require(t, scip.New())}
}

// EachSolver runs a subtest on each backend.
func EachSolver(t *testing.T, test func(*testing.T, backends.Solver)) {
	for _, solver := range []backends.Solver{highs.New(), lpsolve.New(), scip.New()} {
		t.Run(solver.Name(), func(t *testing.T) { test(t, Require(t, solver)) })
	}
}

// Program requires a program on the PATH.
func Program(t testing.TB, name string) {
	t.Helper()
	if _, err := exec.LookPath(name); err != nil {
		missing(t, err)
	}
}

// Expected returns a benchmark set's table. Without MILP_DATA it skips, even in CI,
// since the sets cannot be redistributed.
func Expected(t testing.TB, set string) []dataset.Row {
	t.Helper()
	rows, err := dataset.Expected(set)
	if errors.Is(err, dataset.ErrMissing) {
		t.Skip(err)
	}
	if err != nil || len(rows) == 0 {
		t.Fatalf("%s has %d rows: %v", set, len(rows), err)
	}
	return rows
}
