package backends

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/milp/milp/backends/internal/condition"
	"github.com/milp/milp/model"
)

// searcher settles a problem that takes a tree search, as far as Go can check that
// alone: the point is feasible and meets the bound, no known point beats the
// bound, and the relaxation is not unbounded.
type searcher struct {
	link *link
	// splits counts the splits so far, and depth those around the present problem.
	splits, depth int
}

// trial is the state of one problem, over the paths tried.
type trial struct {
	p    *problem
	o    Options
	best verdict
	// leaked is the last point that held only within a solver's tolerances.
	leaked  model.Point
	failure error
}

func (t *trial) cutoff() float64 {
	if t.o.Cutoff == nil {
		return model.Inf
	}
	return *t.o.Cutoff
}

func (t *trial) value() float64 {
	if t.best.Point == nil {
		return model.Inf
	}
	return t.p.arrays.Objective(t.best.Point)
}

func (t *trial) lazy() bool { return t.o.Tree != nil && t.o.Tree.Integer != nil }

// admits reports whether the lazy rows, if there are any, hold at a point of our own.
func (t *trial) admits(point model.Point) bool {
	if !t.lazy() {
		return true
	}
	_, accepted := t.o.Tree.Integer(t.p.own(point))
	return accepted
}

func (t *trial) offer(point model.Point) {
	if point != nil && t.p.arrays.Objective(point) < t.value() {
		t.best.Point = point
	}
}

// accept takes a bound, and reports whether that settles the problem.
func (t *trial) accept(bound float64) bool {
	target := min(t.value(), t.cutoff())
	if target < model.Inf && bound > t.value()+10*slack(t.value(), 0) && t.value()+slack(t.value(), 0) < t.cutoff() {
		t.best.Bound = -model.Inf
		t.failure = fmt.Errorf("%w: the solver's bound excludes a feasible point", ErrNumerical)
		return false
	}
	t.best.Bound = bound
	return bound == model.Inf || target < model.Inf && target-bound <= slack(target, t.o.Gap)+1e-7
}

func (s *searcher) solve(ctx context.Context, p *problem, o Options) (verdict, error) {
	t := &trial{p: p, o: o, best: unknown()}
	if t.offer(o.Start); p.crossed {
		return verdict{Outcome: Outcome{Status: Infeasible}}, nil
	}
	if settled, err := s.splitDominant(ctx, t); settled {
		return s.finish(ctx, t, p.paths()[0]), nil
	} else if err != nil && !isNumerical(err) {
		return t.best, err
	}
	for k, way := range p.paths() {
		if ctx.Err() != nil || t.best.Stop != "" {
			return t.best, nil
		}
		if k > 0 {
			s.link.close()
		}
		settled, err := s.attempt(ctx, t, way)
		if err == nil && !settled && t.leaked != nil && (way.strict || s.depth > 0) {
			settled, err = s.splitLeak(ctx, t)
		}
		switch {
		case err != nil && !isNumerical(err):
			return t.best, err
		case settled:
			if !s.crossCheck(ctx, t, way) {
				return s.finish(ctx, t, way), nil
			}
		}
		t.failure = firstError(t.failure, err)
	}
	if o.Start != nil && t.best.Bound == -model.Inf && t.value() == p.arrays.Objective(o.Start) && t.failure != nil {
		return t.best, p.troubled(t.failure) // the solver has added nothing to the start
	}
	return p.conclude(ctx, t.best, t.failure)
}

// crossCheck widens a second search over hard numbers that has found nothing: the
// scaling that the first search used may be what hid a point from both. It
// reports whether it found one, and so left the problem open again.
func (s *searcher) crossCheck(ctx context.Context, t *trial, way path) bool {
	if !t.o.SecondPath || !t.p.survey.Hard || t.p.survey.Fault != nil || t.best.Point != nil && t.value() <= t.cutoff() || t.best.Status == Unbounded {
		return false
	}
	s.link.close()
	other := *t
	other.best.Bound = -model.Inf
	settled, err := s.attempt(ctx, &other, path{scaled: !way.scaled})
	if err != nil || other.value() > t.cutoff() || other.best.Point == nil {
		return false
	}
	*t = other
	return !settled
}

// attempt runs one path, and reports whether the problem is settled.
func (s *searcher) attempt(ctx context.Context, t *trial, way path) (bool, error) {
	p := t.p
	out, err := s.link.run(ctx, p, way, t.o)
	t.best.Nodes, t.best.Ignored, t.leaked = t.best.Nodes+out.Nodes, out.Ignored, nil
	if out.Point != nil {
		point := p.rounded(out.Point)
		if p.checkWithin(point, strictTolerance) != nil || p.arrays.Objective(point)-p.arrays.Objective(out.Point) > slack(out.Bound, 0)/2 {
			// A point that leans on a tolerance may be better than any true one.
			t.leaked = out.Point
			if polished := s.polish(ctx, p, point, t.o); polished != nil && t.admits(polished) {
				point = polished
			}
		}
		if fault := p.check(point); fault == nil {
			t.offer(point)
		} else {
			t.failure = fmt.Errorf("%w: %w", ErrNumerical, fault)
		}
	}
	switch {
	case err != nil:
		return false, err
	case out.Status == Unbounded, out.Status == Infeasible && s.mayBeUnbounded(ctx, t, way):
		return s.settleUnbounded(ctx, t, way)
	case out.Status == Infeasible:
		return t.accept(model.Inf), nil
	case out.Status == Unknown:
		t.accept(out.Bound)
		if t.best.Stop = out.Stop; out.Stop == "" {
			t.best.Stop = StopOf(ctx)
		}
		return false, nil
	}
	return t.accept(out.Bound), nil
}

// mayBeUnbounded reports whether the relaxation has a ray. Solvers then say
// "infeasible" of models that are unbounded.
func (s *searcher) mayBeUnbounded(ctx context.Context, t *trial, way path) bool {
	return s.depth == 0 && !t.p.special && !t.lazy() && t.p.findRay(ctx, s.link.solver, t.p.arrays, path{scaled: way.scaled}, t.o) != nil
}

// finish names the status of a settled problem.
func (s *searcher) finish(ctx context.Context, t *trial, way path) verdict {
	v := t.best
	if v.Status == Unbounded {
		return v
	}
	if v.proof = ProofSolver; v.Point == nil || t.value() > t.cutoff() {
		v.Status, v.Point = Infeasible, nil
	} else {
		v.Status = Optimal
	}
	if t.best.Point == nil || s.depth > 0 || t.lazy() {
		return v
	}
	// With rational numbers, a ray of the relaxation leads to better integer points too.
	if ray := t.p.findRay(ctx, s.link.solver, t.p.face(t.best.Point, false), path{scaled: way.scaled}, t.o); ray != nil {
		v = unboundedAlong(ray)
		v.Nodes, v.notes = t.best.Nodes, []string{"the solver claimed an optimum, but the objective improves for ever along a ray"}
	} else if ctx.Err() != nil && !confined(t.p) {
		v.Status, v.proof, v.Bound = Unknown, "", -model.Inf
	}
	return v
}

// polish solves for the continuous variables, with every choice of the point
// fixed. It returns nil if that gives no feasible point.
func (s *searcher) polish(ctx context.Context, p *problem, point model.Point, o Options) model.Point {
	a := p.face(point, true)
	if tidyBounds(&a) || slices.Equal(a.Lower, a.Upper) || len(a.Quadratic) > 0 && p.check(point) == nil {
		return nil
	}
	if p.survey.Hard {
		a = condition.Tighten(ctx, a, model.Inf)
	}
	fixed := p.auxiliary(ctx, a)
	for _, way := range fixed.paths()[:2] {
		out, err := aside(ctx, s.link.solver, fixed, way, o)
		if err != nil || out.Status != Optimal {
			return nil
		}
		if polished := p.rounded(out.Point); p.checkWithin(polished, 10*strictTolerance) == nil || way.strict && p.check(polished) == nil {
			return polished
		}
	}
	return nil
}

// settleUnbounded tells unbounded from infeasible, by a point and a ray.
func (s *searcher) settleUnbounded(ctx context.Context, t *trial, way path) (bool, error) {
	p := t.p
	if t.lazy() && !confined(p) {
		t.best.Status, t.best.proof = Unbounded, ProofSolver // without its lazy rows, at least
		return true, nil
	}
	if len(p.arrays.Quadratic) == 0 && !slices.ContainsFunc(p.arrays.Cost, func(c float64) bool { return c != 0 }) {
		return t.accept(model.Inf), nil
	}
	if t.best.Point == nil {
		a := p.arrays
		a.Cost, a.Quadratic = make([]float64, len(a.Cost)), nil
		side := &searcher{link: &link{solver: s.link.solver}, depth: s.depth}
		defer side.link.close()
		v, err := side.solve(ctx, p.variant(ctx, a), Options{Threads: t.o.Threads, Tolerance: t.o.Tolerance, SecondPath: t.o.SecondPath, Tree: t.o.Tree})
		if t.best.Nodes += v.Nodes; err != nil || v.Point == nil {
			return err == nil && v.Status == Infeasible && t.accept(model.Inf), err
		}
		t.offer(v.Point)
	}
	v := unboundedAlong(p.findRay(ctx, s.link.solver, p.face(t.best.Point, false), way, t.o))
	switch {
	case v.ray != nil:
	case p.survey.Ignored != nil:
		return false, p.outOfRange(&p.arrays, p.survey.Ignored)
	case (p.special || len(p.arrays.Quadratic) > 0) && !confined(p) && ctx.Err() == nil:
		// The ray may belong to other choices than this point's, or follow a curve.
		v.proof = ProofSolver
	default:
		return false, fmt.Errorf("%w: the solver claims that the model is unbounded, and it has no ray", ErrNumerical)
	}
	v.Nodes = t.best.Nodes
	t.best = v
	return true, nil
}

// confined reports whether the bounds alone keep the objective from falling for ever.
func confined(p *problem) bool {
	a := &p.arrays
	for j, c := range a.Cost {
		if c > 0 && math.IsInf(a.Lower[j], 0) || c < 0 && math.IsInf(a.Upper[j], 0) {
			return false
		}
	}
	return !slices.ContainsFunc(a.Quadratic, func(q model.QuadEntry) bool {
		return math.IsInf(a.Upper[q.I]-a.Lower[q.I]+a.Upper[q.J]-a.Lower[q.J], 0)
	})
}
