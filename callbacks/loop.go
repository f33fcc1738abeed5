package callbacks

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/internal/tolerance"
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
	iterations   int64
	warnings     []backends.Warning
	// warnedOfOffer keeps the heuristic's faults to one warning.
	warnedOfOffer bool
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
	l.work = earlier.work.Clone()
	l.heuristic = nil
}

func (l *loop) solve(ctx context.Context, solver backends.Solver) (r *backends.Result, err error) {
	l.session = backends.Open(solver, l.work)
	defer l.session.Close()
	l.able, err = l.session.Abilities()
	if err != nil {
		return nil, err
	}
	if l.heuristic != nil && !l.able.Cuts && !l.user.Relax {
		l.warn(backends.WarnOption, solver.Name()+" can show the heuristic only the point of the root's relaxation")
	}
	last, err := l.run(ctx)
	if err != nil && (ctx.Err() == nil || !errors.Is(err, ctx.Err())) {
		return nil, err
	}
	r = last
	if last == nil || err != nil {
		r = backends.NewResult(l.m, nil)
		r.Backend, r.Stop = solver.Name(), backends.StopOf(ctx)
	}
	if !l.user.Relax {
		r = l.result(ctx, r)
	}
	r.Nodes, r.Iterations = l.nodes, l.iterations
	r.Warn(l.warnings...)
	return r, nil
}

func (l *loop) warn(kind backends.WarningKind, text string) {
	warning := backends.Warning{Kind: kind, Text: text}
	if !slices.Contains(l.warnings, warning) {
		l.warnings = append(l.warnings, warning)
	}
}

// takeStart keeps the user's start if it is a solution.
func (l *loop) takeStart(ctx context.Context) error {
	if l.user.Start == nil || l.user.Relax {
		return nil
	}
	if err := l.m.Check(l.user.Start, tolerance.Feasibility); err != nil {
		l.warn(backends.WarnStart, "the start was left out: "+err.Error())
		return nil
	}
	accepted, err := l.judge(ctx, slices.Clone(l.user.Start))
	if err == nil && !accepted {
		l.warn(backends.WarnStart, "the start was left out: the separator rejects it")
	}
	return err
}

// run returns the result of the last solve.
func (l *loop) run(ctx context.Context) (*backends.Result, error) {
	if err := l.takeStart(ctx); err != nil {
		return nil, err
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
	l.iterations += r.Iterations
	for _, warning := range r.Diagnostics {
		// Settle reports on the model itself, which has none of the cuts.
		if warning.Kind != backends.WarnModel {
			l.warn(warning.Kind, warning.Text)
		}
	}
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
		stalled++
		if l.bound > before+tolerance.Slack(l.bound) {
			stalled = 0
		}
		if r.Status != backends.Optimal {
			return r, nil
		}
		l.root = r.Point
		if l.fractional != nil && stalled < patience && l.bound < l.cutoff() {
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
	return tolerance.Target{Relative: l.user.Gap, Absolute: l.user.AbsoluteGap}.Met(l.bestValue, l.bound)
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
	if err := l.makeWhole(offer); err != nil {
		if !l.warnedOfOffer {
			l.warn(backends.WarnStart, "an offer of the heuristic's was left out: "+err.Error())
		}
		l.warnedOfOffer = true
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

// makeWhole rounds the integers of a point that must be a solution both before and after.
func (l *loop) makeWhole(p model.Point) error {
	if err := l.m.Check(p, tolerance.Feasibility); err != nil {
		return err
	}
	for j, kind := range l.m.Arrays().Kind {
		if kind.IsInteger() {
			p[j] = math.Round(p[j]) + 0
		}
	}
	return l.m.Check(p, tolerance.Feasibility)
}

func (l *loop) result(ctx context.Context, last *backends.Result) *backends.Result {
	r := backends.NewResult(l.m, l.best)
	r.Backend = last.Backend
	r.Bound = l.sign * min(l.bound, l.bestValue)
	r.Proof = backends.ProofSolver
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
		r.Stop = backends.StopOf(ctx)
		r.Proof = ""
		if r.Stop == backends.StopDone && last.Stop != backends.StopInterrupt {
			r.Stop = last.Stop
		}
	}
	return r
}
