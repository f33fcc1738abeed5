package cli

import (
	"context"
	"strings"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/cpsat"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/backends/lpsolve"
	"github.com/milp/milp/backends/scip"
)

// solver is a backend, with its installer if setup can fetch it.
type solver struct {
	backends.Solver
	title   string
	install func(context.Context, installOptions) (string, error)
}

// builtInSolvers starts with the default.
func builtInSolvers() []solver {
	return []solver{
		{highs.New(), "HiGHS", highs.InstallWith},
		{scip.New(), "SCIP", scip.InstallWith},
		{cpsat.New(), "CP-SAT", cpsat.InstallWith},
		{Solver: lpsolve.New()},
		{Solver: backends.Race(highs.New(), scip.New(), cpsat.New(), lpsolve.New())},
	}
}

func (a *app) solverNames() (names []string) {
	for _, s := range a.solvers {
		names = append(names, s.Name())
	}
	return names
}

// solverNamed returns nil for the empty name.
func (a *app) solverNamed(name string) (backends.Solver, error) {
	if name == "" {
		return nil, nil
	}
	for _, s := range a.solvers {
		if s.Name() == name {
			return s.Solver, nil
		}
	}
	return nil, usagef("there is no backend %q; there are %s", name, strings.Join(a.solverNames(), ", "))
}
