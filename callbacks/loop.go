package callbacks

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/model"
)

// loop is one solver's search. It holds objective values and bounds times sign, so
// that less is better.
type loop struct {
	hooks
	m, work *model.Model
	user    backends.Options
	options []backends.Option
	session *backends.Session
	able    backends.Abilities
	sign    float64

	best             model.Point
	bestValue, bound float64
	// judged is the last point that the separator accepted, and root the relaxation's.
	judged, root model.Point
	// pending are the cuts found since the last solve; seen has every cut's hash.
	pending      []model.Constraint
	seen         map[uint64]bool
	rounds, cuts int
	nodes        int64
	warnings     []string
}

func newLoop(m *model.Model, h hooks, options []backends.Option) *loop {
	l := &loop{
		hooks: h, m: m, work: m.Clone(), user: backends.Collect(options...), options: slices.Clip(options), seen: map[uint64]bool{},
		sign: 1, bestValue: model.Inf, bound: -model.Inf,
	}
	if m.Arrays().Maximize {
		l.sign = -1
	}
	return l
}

// inherit takes the cuts of a finished search, and none of its claims.
func (l *loop) inherit(earlier *loop) {
	l.work, l.heuristic = earlier.work.Clone(), nil
}

func (l *loop) solve(ctx context.Context, solver backends.Solver) (r *backends.Result, err error) {
	l.session = backends.Open(solver, l.work)
	defer l.session.Close()
	if l.able, err = l.session.Abilities(); err != nil {
		return nil, err
	}
	if l.heuristic != nil && !l.able.Cuts && !l.user.Relax {
		l.warn(solver.Name() + " can show the heuristic only the point of the root's relaxation")
	}
	last, err := l.run(ctx)
	if err != nil && (ctx.Err() == nil || !errors.Is(err, ctx.Err())) {
		return nil, err
	}
	if r = last; last == nil || err != nil {
		r = backends.NewResult(l.m, nil)
		r.Backend, r.Stop = solver.Name(), backends.StopOf(ctx)
	}
	if !l.user.Relax {
		r = l.result(ctx, r)
	}
	slices.Sort(l.warnings)
	r.Nodes, r.Warnings = l.nodes, l.warnings
	return r, nil
}

func (l *loop) warn(warnings ...string) {
	for _, warning := range warnings {
		if !slices.Contains(l.warnings, warning) {
			l.warnings = append(l.warnings, warning)
		}
	}
}

// run returns the result of the last solve.
func (l *loop) run(ctx context.Context) (*backends.Result, error) {
	if start := l.user.Start; start != nil && !l.user.Relax {
		if err := l.m.Check(start, 1e-6); err != nil {
			l.warn("the start was left out: " + err.Error())
		} else if accepted, err := l.judge(ctx, slices.Clone(start)); err != nil {
			return nil, err
		} else if !accepted {
			l.warn("the start was left out: the separator rejects it")
		}
	}
	if l.user.Relax || !l.able.Cuts && (l.fractional != nil || l.heuristic != nil) {
		if last, err := l.relax(ctx); err != nil || l.user.Relax || l.closed() {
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

func (l *loop) solveOnce(ctx context.Context, extra ...backends.Option) (*backends.Result, error) {
	if err := l.addPending(); err != nil {
		return nil, err
	}
	r, err := l.session.Solve(ctx, append(l.options, extra...)...)
	if err != nil {
		return nil, err
	}
	l.rounds++
	l.nodes += r.Nodes
	l.warn(r.Warnings...)
	return r, nil
}

// relax separates the relaxation until no cut is left or the bound stalls.
func (l *loop) relax(ctx context.Context) (*backends.Result, error) {
	const patience = 10
	for stalled := 0; ; {
		before := l.bound
		r, err := l.solveOnce(ctx, backends.Relax(), func(o *backends.Options) { o.Cutoff, o.Start, o.OnSolution = nil, nil, nil })
		if err != nil {
			return nil, err
		}
		l.bound = max(l.bound, l.sign*r.Bound)
		l.report(l.bound, 0)
		if stalled++; l.bound > before+1e-6*max(1, math.Abs(l.bound)) {
			stalled = 0
		}
		if r.Status != backends.Optimal {
			return r, nil
		}
		if l.root = r.Point; l.fractional != nil && stalled < patience && l.bound < l.cutoff() {
			cuts, err := l.fractional(ctx, r.Point)
			if err == nil {
				err = l.collect(r.Point, cuts)
			}
			if err != nil {
				return r, err
			}
		}
		if len(l.pending) > 0 {
			continue
		}
		if l.heuristic != nil && !l.user.Relax {
			_, err = l.improvise(ctx, l.root)
		}
		return r, err
	}
}

// cutoff returns the value to beat, apart from the loop's own best point.
func (l *loop) cutoff() float64 {
	cutoff := model.Inf
	if l.user.Cutoff != nil {
		cutoff = l.sign * *l.user.Cutoff
	}
	if shared := l.hooks.cutoff(); !math.IsInf(shared, 0) {
		cutoff = min(cutoff, l.sign*shared)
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

// separate returns the cuts for an integer point, and queues those that are new.
func (l *loop) separate(ctx context.Context, p model.Point) ([]model.Constraint, error) {
	if l.integer == nil || l.judged != nil && slices.Equal(p, l.judged) {
		return nil, nil
	}
	cuts, err := l.integer(ctx, p)
	if err != nil {
		return nil, err
	}
	if len(cuts) == 0 {
		l.judged = p
	}
	return cuts, l.collect(p, cuts)
}

// judge separates an integer point, and keeps it if it is accepted and the best.
func (l *loop) judge(ctx context.Context, p model.Point) (accepted bool, err error) {
	if cuts, err := l.separate(ctx, p); err != nil || len(cuts) > 0 {
		return false, err
	}
	if value := l.sign * l.m.Arrays().Objective(p); value < l.bestValue && value <= l.cutoff() {
		l.best, l.bestValue = p, value
	}
	if l.user.OnSolution != nil {
		l.user.OnSolution(slices.Clone(p))
	}
	return true, nil
}

// improvise returns the heuristic's offer if it is the best point so far.
func (l *loop) improvise(ctx context.Context, fractional model.Point) (model.Point, error) {
	offer, err := l.heuristic(ctx, slices.Clone(fractional))
	if err != nil || offer == nil {
		return nil, err
	}
	offer = slices.Clone(offer)
	if err = l.m.Check(offer, 1e-6); err == nil {
		for j, kind := range l.m.Arrays().Kind {
			if kind.IsInteger() {
				offer[j] = math.Round(offer[j]) + 0
			}
		}
		err = l.m.Check(offer, 1e-6)
	}
	if err != nil {
		if !slices.ContainsFunc(l.warnings, func(w string) bool { return strings.HasPrefix(w, leftOut) }) {
			l.warn(leftOut + err.Error())
		}
		return nil, nil
	}
	before := l.bestValue
	if l.sign*l.m.Arrays().Objective(offer) >= before {
		return nil, nil
	}
	if _, err := l.judge(ctx, offer); err != nil || l.bestValue == before {
		return nil, err
	}
	return offer, nil
}

const leftOut = "an offer of the heuristic's was left out: "

func (l *loop) result(ctx context.Context, last *backends.Result) *backends.Result {
	r := backends.NewResult(l.m, l.best)
	r.Backend, r.Bound, r.Proof = last.Backend, l.sign*min(l.bound, l.bestValue), backends.ProofSolver
	if last.Proof == backends.ProofCertificate && l.root == nil {
		r.Proof = last.Proof
	}
	finished := last.Stop == backends.StopDone
	switch {
	case last.Status == backends.Unbounded:
		return last
	case l.closed(), finished && last.Status == backends.Optimal && l.bestValue <= l.sign*last.Objective+1e-9:
		r.Status = backends.Optimal
	case last.Status == backends.Infeasible && l.best == nil:
		r.Status = backends.Infeasible
	case l.best == nil && (last.Status == backends.NoBetter || l.bound >= l.cutoff() && l.bound < model.Inf):
		r.Status = backends.NoBetter
	default:
		if r.Stop, r.Proof = backends.StopOf(ctx), ""; r.Stop == backends.StopDone && last.Stop != backends.StopInterrupt {
			r.Stop = last.Stop
		}
	}
	return r
}
