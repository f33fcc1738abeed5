package callbacks

import (
	"context"
	"errors"
	"sync"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/model"
)

// Separator returns constraints to add, of which the point violates at least one.
// It is never called concurrently by one [Solve].
type Separator func(model.Point) []model.Constraint

// ContextSeparator is a [Separator] that can fail, which ends the solve with its
// error. Its context ends when the solve must stop; returning that context's error
// is no failure.
type ContextSeparator func(context.Context, model.Point) ([]model.Constraint, error)

// Lazy describes the constraints that a model leaves out, and other help for the
// search. No two of its functions are called at once.
type Lazy struct {
	// Integer judges every integer point, and accepts one by returning nothing.
	Integer Separator
	// Fractional, if set, strengthens the LP: at the nodes of a solver that takes
	// cuts there, and otherwise before the first round.
	Fractional Separator
	// Cutoff, if set, is asked at every round or node for the objective to beat, so
	// that solves can share one. It returns an infinity when there is none.
	Cutoff func() float64

	// IntegerContext and FractionalContext take the place of Integer and Fractional.
	IntegerContext, FractionalContext ContextSeparator
	// Heuristic, if set, sees a fractional point and offers a solution, or nil. An
	// offer is checked, and judged by the separator. SCIP shows it the point of each
	// node. HiGHS asks all through its search, but can show only the root's point,
	// and lp_solve asks only at the root.
	Heuristic func(context.Context, model.Point) (model.Point, error)
}

// Result is the outcome of [Solve]. Its point is one that the separator accepted,
// and its bound holds however early the solve was stopped.
type Result struct {
	*backends.Result
	// Rounds counts the solves, of the relaxation too, and Cuts the rows added.
	// Neither counts the work of confirming or proving a solver's claim.
	Rounds, Cuts int
}

var (
	// ErrUselessCut reports a cut that would make the loop go round for ever.
	ErrUselessCut = errors.New("a separator returned a cut that the point does not violate")
	// ErrInvalidCut reports a cut that contradicts the separator's own verdict.
	ErrInvalidCut = errors.New("a separator returned a cut that removes a point which it had accepted")
	// ErrUnbounded reports a model that offers the separator no point.
	ErrUnbounded = errors.New("the model is unbounded without its lazy constraints; bound its variables")
)

// Solve solves m together with the lazy constraints, and leaves m unchanged. One
// time limit covers all rounds. The prover calls the separators too, and its certificate
// lists their cuts as part of the model. OnSolution hears only of accepted points. With
// [backends.Relax], it solves the relaxation with the fractional cuts alone.
func Solve(ctx context.Context, solver backends.Solver, m *model.Model, lazy Lazy, options ...backends.Option) (*Result, error) {
	h, err := lazy.hooks()
	if err != nil {
		return nil, err
	}
	ctx, cancel := backends.Collect(options...).Context(ctx)
	defer cancel()
	var mu sync.Mutex
	first := map[string]*loop{}
	search := func(ctx context.Context, solver backends.Solver, options ...backends.Option) (*backends.Result, error) {
		l := newLoop(m, h, options)
		mu.Lock()
		if earlier := first[solver.Name()]; earlier != nil {
			l.inherit(earlier)
		} else {
			first[solver.Name()] = l
		}
		mu.Unlock()
		return l.solve(ctx, solver)
	}
	claim, err := backends.Settle(ctx, solver, m, search, options...)
	if err != nil {
		return nil, err
	}
	l := first[claim.Backend]
	if l == nil {
		l = newLoop(m, h, options) // the prover is to search, or another backend has solved a relaxation
	}
	r := &Result{Rounds: l.rounds, Cuts: l.cuts}
	r.Result, err = l.prove(ctx, solver, claim, options)
	if err != nil {
		return nil, err
	}
	if l.rounds == 0 && r.Certificate() != nil {
		r.Cuts = len(r.Certificate().Cuts)
	}
	return r, nil
}

// hooks are a Lazy's functions in one form, behind one lock: a race has several
// searches. Any but cutoff may be nil.
type hooks struct {
	integer, fractional ContextSeparator
	heuristic           func(context.Context, model.Point) (model.Point, error)
	cutoff              func() float64
}

func (lazy Lazy) hooks() (hooks, error) {
	if lazy.Integer != nil && lazy.IntegerContext != nil || lazy.Fractional != nil && lazy.FractionalContext != nil {
		return hooks{}, errors.New("callbacks: a separator is given both with and without a context")
	}
	var mu sync.Mutex
	h := hooks{
		integer:    exclusive(&mu, lazy.Integer.or(lazy.IntegerContext)),
		fractional: exclusive(&mu, lazy.Fractional.or(lazy.FractionalContext)),
		heuristic:  exclusive(&mu, lazy.Heuristic),
		cutoff: func() float64 {
			if lazy.Cutoff == nil {
				return model.Inf
			}
			mu.Lock()
			defer mu.Unlock()
			return lazy.Cutoff()
		},
	}
	if h.integer == nil && h.fractional == nil && h.heuristic == nil {
		return h, errors.New("callbacks: the Integer separator is nil")
	}
	return h, nil
}

func (s Separator) or(other ContextSeparator) ContextSeparator {
	if s == nil {
		return other
	}
	return func(_ context.Context, p model.Point) ([]model.Constraint, error) { return s(p), nil }
}

func exclusive[T any](mu *sync.Mutex, f func(context.Context, model.Point) (T, error)) func(context.Context, model.Point) (T, error) {
	if f == nil {
		return nil
	}
	return func(ctx context.Context, p model.Point) (T, error) {
		mu.Lock()
		defer mu.Unlock()
		return f(ctx, p)
	}
}
