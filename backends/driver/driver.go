// Package driver defines what a backend implements. Programs that solve models use
// package backends, which has the same types under the same names.
//
// A backend is a [Solver] that makes an [Engine]. Nothing that an engine says is
// trusted: package backends checks every point, and proves or labels every claim.
// An engine may offer more through [Able], [Reloader], [Relaxer], [Logician] and
// [Assisted], and joins the conformance suite with one call to backendtest.Run.
package driver

import (
	"context"
	"errors"
	"fmt"

	"github.com/milp/milp/model"
)

var (
	// ErrUnavailable reports a solver that is not installed. The message that
	// wraps it says how to install it.
	ErrUnavailable = errors.New("solver not available")
	// ErrOption reports an option that is invalid, or unknown to the solver.
	ErrOption = errors.New("bad option")
	// ErrNumerical reports a solver that failed, or whose answer did not check. When
	// an engine returns it, the model is put to the solver again in another form.
	ErrNumerical = errors.New("numerical failure")
	// ErrUnsupported reports a model or a request that the backend cannot take.
	ErrUnsupported = errors.New("not supported")
)

// Solver is a backend. It is safe for concurrent use.
type Solver interface {
	// Name is the backend's name on the command line.
	Name() string
	// Version loads the solver, or returns an error that wraps [ErrUnavailable].
	Version() (string, error)
	// NewEngine returns an engine that holds no model yet.
	NewEngine() (Engine, error)
}

// Chooser is a [Solver] that has no engine of its own, and picks among others.
type Chooser interface {
	Solver
	// Choose returns the installed solvers that suit m, the best first, or an error that
	// wraps [ErrUnavailable]. The model goes to the first that does not refuse it.
	Choose(m *model.Model) ([]Choice, error)
}

// Choice is a solver that a [Chooser] has picked.
type Choice struct {
	Solver Solver
	// Reason is a clause for the user, as in "the model has quadratic rows". It is
	// empty where there is nothing to remark on.
	Reason string
}

// Engine is the part of a backend that talks to its solver. It sees only
// minimisations with at least one variable and no crossed bounds. Unless it is
// [Able] and says otherwise, they are linear, their variables are Continuous or
// Integer, and they have no other kind of constraint. Its methods are never called
// concurrently.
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
	// Close frees the solver's memory. It is called once, last.
	Close()
}

// Able is an [Engine] that can do more than every engine must.
type Able interface{ Abilities() Abilities }

// Abilities is what an engine does natively. The rest is rewritten for it, or
// refused with an error that wraps [ErrUnsupported].
type Abilities struct {
	// SecondPath honours [Options].SecondPath, so that its claims can be confirmed.
	SecondPath bool
	// Special takes sets, indicators and semi-continuous variables.
	Special bool
	// ConvexQP takes a convex quadratic objective over continuous variables, and
	// gives duals. Quadratic takes any quadratic objective, and finds a global optimum.
	ConvexQP, Quadratic bool
	// Cuts calls the separators and the cutoff of a [Tree], and Heuristic its heuristic.
	Cuts, Heuristic bool
	// Priorities honours [Options].Priorities.
	Priorities bool
	// QuadRows takes quadratic rows, convex or not, and finds a global optimum.
	QuadRows bool
	// Exact computes without rounding, and so gets the model's numbers as they were
	// written: nothing is scaled or tightened for it, and no huge bound is dropped.
	Exact bool
	// Batch reports its point and bound only as a run ends. Nothing is kept of a run
	// that is left behind, so it is given longer to stop.
	Batch bool
}

// Logician is an [Engine] that takes some general constraints as they are written.
// The others reach it as rows and indicators.
type Logician interface {
	// Takes reports whether Load accepts the constraint in Arrays.Generals.
	Takes(constraint model.General) bool
}

// Assisted is an [Engine] whose solver is too slow to start, or unable, to solve the many
// small LPs of polishing and proving.
type Assisted interface {
	// Assistant returns the solver for those LPs. If that is not installed, claims
	// about integer models keep the proof "solver".
	Assistant() Solver
}

// Refusal is an error from an [Engine] about one variable or row, which it knows
// only by its position. The user sees it with the name filled in. It wraps [ErrUnsupported].
type Refusal struct {
	// Var and Row are positions. One that does not apply is -1.
	Var, Row int
	// Reason follows the name, as in "has no finite bound".
	Reason string
}

// Error returns the reason, after the positions that apply.
func (r *Refusal) Error() string {
	return fmt.Sprintf("%v: variable %d, row %d: %s", ErrUnsupported, r.Var, r.Row, r.Reason)
}

// Unwrap returns [ErrUnsupported].
func (*Refusal) Unwrap() error { return ErrUnsupported }

// Reloader is an [Engine] that keeps its basis when the matrix changes.
type Reloader interface {
	// Reload replaces the model by one with the same variables and rows, and
	// perhaps more after them. Any number in it may differ.
	Reload(a model.Arrays) error
}

// Tree holds the callbacks that are made in mid-search, never concurrently.
// Programs use package callbacks, which fills it in. Any of them may be nil.
type Tree struct {
	// Integer judges a point that the solver would accept. It may reject one
	// without giving a cut.
	Integer func(model.Point) (cuts []Cut, accepted bool)
	// Fractional returns cuts for the LP of a node.
	Fractional func(model.Point) []Cut
	// Heuristic returns a feasible point, or nil. It is given the point of a node's
	// LP, or nil by an engine that cannot see one.
	Heuristic func(model.Point) model.Point
	// Cutoff returns the objective to beat. It never gets worse.
	Cutoff func() float64
	// Known holds cuts from an earlier search. The prover starts from them, and
	// engines may ignore them.
	Known []Cut
}

// Cut is a row that holds for every point that the separator accepts.
type Cut struct {
	Index        []int32
	Value        []float64
	Lower, Upper float64
}
