// Package auto is a backend that picks another for each model, from those that are installed.
//
// It goes by the model's kinds of constraint and numbers, and solves nothing to decide. If
// its first choice refuses the model, the next gets it. [backends.Result] has the solver
// that ran in Backend, and the reason in Choice. Give a solver's own options with [backends.For].
package auto

import (
	"context"
	"fmt"
	"slices"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/command"
	"github.com/milp/milp/backends/cpsat"
	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/backends/lpsolve"
	"github.com/milp/milp/backends/scip"
	"github.com/milp/milp/model"
)

// Solver is the backend that chooses.
type Solver struct{}

// New returns the backend. The solvers are loaded on first use.
func New() Solver { return Solver{} }

// Name returns "auto".
func (Solver) Name() string { return "auto" }

var (
	// general holds the solvers that between them take every model.
	general = []driver.Solver{highs.New(), scip.New()}
	// spare holds those that are looked for only if neither of them is installed.
	spare = []driver.Solver{command.CBC(), cpsat.New(), command.GLPK(), lpsolve.New()}
)

// installed returns the solvers to fall back on, the best first.
func installed() ([]driver.Solver, error) {
	for _, solvers := range [][]driver.Solver{general, spare} {
		found := slices.DeleteFunc(slices.Clone(solvers), isMissing)
		if len(found) > 0 {
			return found, nil
		}
	}
	return nil, fmt.Errorf("%w: no solver is installed; run \"milp setup\" to install HiGHS", driver.ErrUnavailable)
}

func isMissing(solver driver.Solver) bool {
	_, err := solver.Version()
	return err != nil
}

// Version returns the name and version of the solver that gets an ordinary model.
func (Solver) Version() (string, error) {
	solvers, err := installed()
	if err != nil {
		return "", err
	}
	version, err := solvers[0].Version()
	return solvers[0].Name() + " " + version, err
}

// Solve solves m once.
func (s Solver) Solve(ctx context.Context, m *model.Model, options ...backends.Option) (*backends.Result, error) {
	return backends.Solve(ctx, s, m, options...)
}

// NewEngine returns an engine of the solver that gets an ordinary model.
func (Solver) NewEngine() (backends.Engine, error) {
	solvers, err := installed()
	if err != nil {
		return nil, err
	}
	return solvers[0].NewEngine()
}

// Choose implements [driver.Chooser].
func (Solver) Choose(m *model.Model) ([]driver.Choice, error) {
	others, err := installed()
	if err != nil {
		return nil, err
	}
	best := recommend(m)
	choices, reason := []driver.Choice{best}, "it is the next best"
	if isMissing(best.Solver) {
		choices = nil
		reason = fmt.Sprintf("%s is not installed; it would be chosen, as %s", best.Solver.Name(), best.Reason)
	}
	for _, solver := range others {
		if solver.Name() != best.Solver.Name() {
			choices = append(choices, driver.Choice{Solver: solver, Reason: reason})
		}
	}
	return choices, nil
}
