package callbacks

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/model"
)

// Separator returns constraints to add, of which the point violates at least one.
// It is never called concurrently by one [Solve].
type Separator func(model.Point) []model.Constraint

// Lazy describes the constraints that a model leaves out.
type Lazy struct {
	// Integer judges every integer point, and accepts one by returning nothing.
	Integer Separator
	// Fractional, if set, strengthens the LP relaxation before the first round.
	Fractional Separator
	// Cutoff, if set, is asked before every round for the objective to beat, so
	// that solves can share one. It returns an infinity when there is none.
	Cutoff func() float64
}

// Result is the outcome of [Solve]. Its point is one that the separator accepted,
// and its bound holds however early the solve was stopped.
type Result struct {
	*backends.Result
	// Rounds counts the solves, of the relaxation too, and Cuts the rows added.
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
// time limit covers all rounds. OnSolution hears only of accepted points. With
// [backends.Relax], it solves the relaxation with the fractional cuts alone.
func Solve(ctx context.Context, solver backends.Solver, m *model.Model, lazy Lazy, options ...backends.Option) (*Result, error) {
	began, o := time.Now(), backends.Collect(options...)
	if lazy.Integer == nil {
		return nil, errors.New("callbacks: the Integer separator is nil")
	}
	ctx, cancel := o.Context(ctx)
	defer cancel()
	l := &loop{
		lazy: lazy, user: o, options: slices.Clip(options), work: m.Clone(), seen: map[uint64]bool{},
		sign: 1, bestValue: model.Inf, bound: -model.Inf,
	}
	if m.Arrays().Maximize {
		l.sign = -1
	}
	l.session = backends.Open(solver, l.work)
	defer l.session.Close()

	last, err := l.run(ctx)
	if err != nil {
		return nil, err
	}
	if !o.Relax {
		last = l.result(ctx, m, last)
	}
	slices.Sort(l.warnings)
	last.Nodes, last.Warnings, last.Elapsed = l.nodes, slices.Compact(l.warnings), time.Since(began)
	return &Result{Result: last, Rounds: l.rounds, Cuts: l.work.NumRows() - m.NumRows()}, nil
}

// loop holds objective values and bounds times sign, so that less is better.
type loop struct {
	lazy    Lazy
	user    backends.Options
	options []backends.Option
	work    *model.Model
	session *backends.Session
	sign    float64

	best             model.Point
	bestValue, bound float64
	// pending are the cuts found since the last solve; seen has every cut's hash.
	pending  []model.Constraint
	seen     map[uint64]bool
	rounds   int
	nodes    int64
	warnings []string
}

// run returns the result of the last solve.
func (l *loop) run(ctx context.Context) (*backends.Result, error) {
	if start := l.user.Start; start != nil && !l.user.Relax {
		if err := l.work.Check(start, 1e-6); err != nil {
			l.warnings = append(l.warnings, "the start was left out: "+err.Error())
		} else if accepted, err := l.judge(slices.Clone(start)); err != nil {
			return nil, err
		} else if !accepted {
			l.warnings = append(l.warnings, "the start was left out: the separator rejects it")
		}
	}
	if l.lazy.Fractional != nil || l.user.Relax {
		if last, err := l.relax(ctx); err != nil || l.user.Relax {
			return last, err
		}
	}
	for {
		last, again, err := l.round(ctx)
		if err != nil || !again || ctx.Err() != nil || l.closed() {
			return last, err
		}
	}
}

func (l *loop) solve(ctx context.Context, extra ...backends.Option) (*backends.Result, error) {
	if err := l.addPending(); err != nil {
		return nil, err
	}
	r, err := l.session.Solve(ctx, append(l.options, extra...)...)
	if err != nil {
		return nil, err
	}
	l.rounds++
	l.nodes += r.Nodes
	l.warnings = append(l.warnings, r.Warnings...)
	l.bound = max(l.bound, l.sign*r.Bound)
	return r, nil
}

// relax separates the relaxation until no cut is left or the bound stalls.
func (l *loop) relax(ctx context.Context) (*backends.Result, error) {
	const patience = 10
	for stalled := 0; ; {
		before := l.bound
		r, err := l.solve(ctx, backends.Relax(), func(o *backends.Options) { o.Cutoff, o.Start, o.OnSolution = nil, nil, nil })
		if err != nil {
			return nil, err
		}
		l.report(l.bound, 0)
		if stalled++; l.bound > before+1e-6*max(1, math.Abs(l.bound)) {
			stalled = 0
		}
		if r.Status != backends.Optimal || l.lazy.Fractional == nil || stalled == patience || l.bound >= l.cutoff() {
			return r, nil
		}
		if err := l.collect(r.Point, l.lazy.Fractional(r.Point)); err != nil || len(l.pending) == 0 {
			return r, err
		}
	}
}

// cutoff returns the value to beat, apart from the loop's own best point.
func (l *loop) cutoff() float64 {
	cutoff := model.Inf
	if l.user.Cutoff != nil {
		cutoff = l.sign * *l.user.Cutoff
	}
	if l.lazy.Cutoff != nil {
		if shared := l.lazy.Cutoff(); !math.IsInf(shared, 0) {
			cutoff = min(cutoff, l.sign*shared)
		}
	}
	return cutoff
}

// closed reports whether the bound has met the best point.
func (l *loop) closed() bool {
	size := math.Abs(l.bestValue)
	return l.best != nil && l.bestValue-l.bound <= 1e-7+(l.user.Gap+1e-12)*size
}

func (l *loop) report(bound float64, nodes int64) {
	if l.user.OnProgress != nil {
		l.user.OnProgress(backends.Progress{Objective: l.sign * l.bestValue, Bound: l.sign * min(bound, l.bestValue), Nodes: l.nodes + nodes})
	}
}

// extraNodes lets a round whose incumbent is cut off gather more cuts: a restart
// costs the whole root again.
const extraNodes = 100

// round solves once, and reports whether another round is needed.
func (l *loop) round(ctx context.Context) (r *backends.Result, again bool, err error) {
	roundCtx, stop := context.WithCancel(ctx)
	defer stop()
	cutoff := l.cutoff()
	var failure error
	var judged model.Point
	var verdict bool
	rejectedValue, stopAt := model.Inf, int64(-1)
	judge := func(p model.Point) {
		if failure != nil || judged != nil && slices.Equal(p, judged) {
			return
		}
		judged = p
		if verdict, failure = l.judge(p); failure != nil {
			stop()
		} else if !verdict {
			rejectedValue = min(rejectedValue, l.sign*l.work.Arrays().Objective(p))
		}
	}
	watch := func(p backends.Progress) {
		l.report(max(l.bound, min(l.sign*p.Bound, cutoff)), p.Nodes)
		switch {
		case rejectedValue >= min(l.bestValue, cutoff):
			stopAt = -1
		case stopAt < 0:
			stopAt = 2*p.Nodes + extraNodes
		case p.Nodes >= stopAt:
			stop()
		}
	}
	r, err = l.solve(roundCtx, backends.Cutoff(l.sign*cutoff), backends.Start(l.best), backends.OnSolution(judge), backends.OnProgress(watch))
	if err == nil && r.HasSolution() && (l.best == nil || !slices.Equal(r.Point, l.best)) {
		judge(r.Point)
	} else {
		verdict = true
	}
	switch {
	case err != nil || failure != nil:
		return nil, false, errors.Join(err, failure)
	case r.Status == backends.Unbounded:
		return nil, false, ErrUnbounded
	case r.Stop == backends.StopDone && verdict:
		return r, false, nil
	case len(l.pending) == 0 && ctx.Err() == nil:
		return nil, false, errRepeated
	}
	return r, true, nil
}

// judge separates an integer point, and keeps it if it is accepted and the best.
func (l *loop) judge(p model.Point) (accepted bool, err error) {
	if cuts := l.lazy.Integer(p); len(cuts) > 0 {
		return false, l.collect(p, cuts)
	}
	if value := l.sign * l.work.Arrays().Objective(p); value < l.bestValue && value <= l.cutoff() {
		l.best, l.bestValue = p, value
	}
	if l.user.OnSolution != nil {
		l.user.OnSolution(slices.Clone(p))
	}
	return true, nil
}

func (l *loop) result(ctx context.Context, m *model.Model, last *backends.Result) *backends.Result {
	r := backends.NewResult(m, l.best)
	r.Backend, r.Bound = last.Backend, l.sign*min(l.bound, l.bestValue)
	finished := last.Stop == backends.StopDone
	switch {
	case l.closed(), finished && last.Status == backends.Optimal && l.bestValue <= l.sign*last.Objective+1e-9:
		r.Status = backends.Optimal
	case last.Status == backends.Infeasible && l.best == nil:
		r.Status = backends.Infeasible
	case l.best == nil && (last.Status == backends.NoBetter || l.bound >= l.cutoff()):
		r.Status = backends.NoBetter
	default:
		r.Stop = backends.StopOf(ctx)
	}
	return r
}
