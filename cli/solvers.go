package cli

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/auto"
	"github.com/milp/milp/backends/command"
	"github.com/milp/milp/backends/cpsat"
	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/backends/lpsolve"
	"github.com/milp/milp/backends/scip"
	"github.com/milp/milp/model"
)

// solver is a backend, with its installer if setup can fetch it.
type solver struct {
	backends.Solver
	title   string
	install func(context.Context, installOptions) (string, error)
	// yields lets a program's own solver have the name, as it could before we had this one.
	yields bool
}

// builtInSolvers starts with the default.
func builtInSolvers() []solver {
	return []solver{
		{Solver: highs.New(), title: "HiGHS", install: highs.InstallWith},
		{Solver: scip.New(), title: "SCIP", install: scip.InstallWith},
		{Solver: cpsat.New(), title: "CP-SAT", install: cpsat.InstallWith, yields: true},
		{Solver: lpsolve.New()},
		{Solver: command.CBC(), yields: true},
		{Solver: command.GLPK(), yields: true},
		{Solver: usersCommand{}, yields: true},
		{Solver: auto.New(), yields: true},
		{Solver: backends.Race(racers()...)},
	}
}

func racers() []backends.Solver {
	return []backends.Solver{highs.New(), scip.New(), cpsat.New(), lpsolve.New()}
}

// fileSolver is the backend of a model file for which none is named: HiGHS, or SCIP for a
// model that HiGHS refuses.
type fileSolver struct{ highs.Solver }

func (s fileSolver) Choose(*model.Model) ([]driver.Choice, error) {
	if _, err := s.Version(); err != nil {
		return nil, err
	}
	choices := []driver.Choice{{Solver: s.Solver}}
	if _, err := scip.New().Version(); err == nil {
		choices = append(choices, driver.Choice{Solver: scip.New()})
	}
	return choices, nil
}

// addSolver adds a program's own solver.
func (a *app) addSolver(s backends.Solver) error {
	if s != nil {
		a.solvers = slices.DeleteFunc(a.solvers, func(ours solver) bool { return ours.yields && ours.Name() == s.Name() })
	}
	if s == nil || s.Name() == "" || slices.Contains(a.solverNames(), s.Name()) {
		return errors.New("each solver needs a name of its own")
	}
	a.solvers, a.ownSolvers = append(a.solvers, solver{Solver: s}), append(a.ownSolvers, s)
	return nil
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
