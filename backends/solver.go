package backends

import (
	"context"
	"errors"

	"github.com/milp/milp/model"
)

var (
	// ErrUnavailable reports a solver that is not installed. The message that
	// wraps it says how to install it.
	ErrUnavailable = errors.New("solver not available")
	// ErrOption reports an option that is invalid, or unknown to the solver.
	ErrOption = errors.New("bad option")
	// ErrNumerical reports a solver that failed, or whose answer did not check.
	ErrNumerical = errors.New("numerical failure")
)

// Solver is a backend. It is safe for concurrent use.
type Solver interface {
	// Name is the backend's name on the command line.
	Name() string
	// Version loads the solver, or returns an error that wraps [ErrUnavailable].
	Version() (string, error)
	// NewEngine is for [Session]; programs call [Solve] or [Open].
	NewEngine() (Engine, error)
}

// Engine is the part of a backend that talks to its solver. It sees only
// minimisations, with at least one variable, of kind Continuous or Integer, and
// no crossed bounds. Its methods are never called concurrently.
type Engine interface {
	// Load is called once, first.
	Load(a model.Arrays) error
	// AddRows appends the rows of a from the given one on.
	AddRows(a model.Arrays, from int) error
	// Update takes the objective, kinds and all bounds from a, keeping the basis.
	Update(a model.Arrays) error
	// Run solves until it is done or ctx ends, which carries the time limit. It
	// calls o.OnSolution and o.OnProgress, if set, never concurrently, and looks
	// at ctx after each call.
	Run(ctx context.Context, o Options) (Outcome, error)
	Close()
}

// Outcome is what an [Engine] claims, before it is checked.
type Outcome struct {
	// Status is Optimal if the search ended with a point, and Infeasible if it
	// ended without one, under the cutoff if there was one. Unbounded need only
	// mean that the relaxation is unbounded or infeasible. Unknown is a stop.
	Status Status
	// Point is the best point found, or nil.
	Point model.Point
	// Bound is the proved lower bound, or -Inf.
	Bound float64
	// Duals has one value for each row after an LP is solved, or is nil.
	Duals []float64
	Nodes int64
	// Ignored names the options that the solver could not honour.
	Ignored []string
}

// Solve solves m once.
func Solve(ctx context.Context, solver Solver, m *model.Model, options ...Option) (*Result, error) {
	s := Open(solver, m)
	defer s.Close()
	return s.Solve(ctx, options...)
}
