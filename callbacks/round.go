package callbacks

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/model"
)

// extraNodes lets a round whose incumbent is cut off gather more cuts: a restart
// costs the whole root again.
const extraNodes = 100

// errNeedsRounds ends a round whose tree cannot take a cut.
var errNeedsRounds = errors.New("a cut has a big M")

// round is one solve. On a solver that takes cuts in its tree, one is usually all.
type round struct {
	*loop
	ctx   context.Context
	stop  context.CancelFunc
	began time.Time
	// limit is the cutoff as the round began.
	limit   float64
	failure error

	// last is the last point that the solver met, and verdict the separator's on it.
	last    model.Point
	verdict bool
	// rejectedValue is the least objective of a point that was cut off.
	rejectedValue float64
	stopAt        int64
	// proved is the last bound from before any failure, after which points go unjudged.
	proved float64
	// repeats counts how often in a row the tree has come back with the point rejected.
	rejected   model.Point
	repeats    int
	improvised time.Duration
}

// round solves once, and reports whether another round is needed.
func (l *loop) round(ctx context.Context) (r *backends.Result, again bool, err error) {
	solving, stop := context.WithCancel(ctx)
	defer stop()
	n := &round{loop: l, ctx: ctx, stop: stop, began: time.Now(), limit: l.cutoff(), rejectedValue: model.Inf, stopAt: -1, proved: l.bound}
	r, err = l.solveOnce(solving, backends.Cutoff(l.sign*n.limit), backends.Start(l.best), backends.OnSolution(n.meet), backends.OnProgress(n.watch),
		func(o *backends.Options) { o.Tree = n.tree() })
	if err == nil && r.HasSolution() && (l.best == nil || !slices.Equal(r.Point, l.best)) {
		n.meet(r.Point)
	} else {
		n.verdict = true
	}
	if errors.Is(n.failure, errNeedsRounds) {
		l.bound = n.proved
		return nil, true, nil
	}
	if err != nil || n.failure != nil {
		l.bound = n.proved
		return nil, false, errors.Join(err, n.failure)
	}
	l.bound = max(l.bound, l.sign*r.Bound)
	switch {
	case r.Status == backends.Unbounded && l.integer != nil:
		return nil, false, ErrUnbounded
	case r.Stop == backends.StopDone && n.verdict, r.Stop != backends.StopDone && solving.Err() == nil:
		return r, false, nil
	case len(l.pending) == 0 && ctx.Err() == nil:
		return nil, false, errRepeated
	}
	return r, true, nil
}

// ok ends the round at the first failure.
func (n *round) ok(err error) bool {
	if err != nil && n.failure == nil {
		n.failure = err
		n.stop()
	}
	return n.failure == nil
}

// meet hears of an integer point.
func (n *round) meet(p model.Point) {
	if n.failure != nil || n.last != nil && slices.Equal(p, n.last) {
		return
	}
	accepted, err := n.judge(n.ctx, p)
	n.last, n.verdict = p, accepted
	if n.ok(err) && !accepted {
		n.rejectedValue = min(n.rejectedValue, n.sign*n.m.Arrays().Objective(p))
	}
}

func (n *round) watch(p backends.Progress) {
	if n.failure != nil {
		return
	}
	n.proved = max(n.proved, min(n.sign*p.Bound, n.limit))
	n.report(n.proved, p.Nodes)
	switch {
	case n.rejectedValue >= min(n.bestValue, n.limit):
		n.stopAt = -1
	case n.stopAt < 0:
		n.stopAt = 2*p.Nodes + extraNodes
	case p.Nodes >= n.stopAt:
		n.stop()
	}
}

// tree returns the callbacks that the solver can make in mid-search, or nil.
func (n *round) tree() *backends.Tree {
	tree := &backends.Tree{}
	if n.heuristic != nil && n.able.Heuristic {
		tree.Heuristic = n.offer
	}
	if !n.able.Cuts {
		if tree.Heuristic == nil {
			return nil
		}
		return tree
	}
	tree.Cutoff = n.lowerLimit
	if n.integer != nil {
		tree.Integer = n.judgeInTree
	}
	if n.fractional != nil {
		tree.Fractional = n.separateNode
	}
	return tree
}

// lowerLimit returns the cutoff, in the model's own sense.
func (n *round) lowerLimit() float64 {
	n.limit = min(n.limit, n.cutoff())
	return n.sign * n.limit
}

func (n *round) judgeInTree(p model.Point) ([]backends.Cut, bool) {
	rows, accepted := n.cutsForInteger(p)
	if slices.ContainsFunc(rows, hasBigM) {
		// Only a row of the model can be conditioned, so the solve goes on in rounds.
		n.able.Cuts = false
		n.ok(errNeedsRounds)
		return nil, false
	}
	return rows, accepted
}

func (n *round) cutsForInteger(p model.Point) ([]backends.Cut, bool) {
	if n.failure != nil {
		return nil, false
	}
	cuts, err := n.separate(n.ctx, p)
	if !n.ok(err) || len(cuts) == 0 {
		return nil, err == nil
	}
	// Heuristics find the same point again and again, but not without end.
	const mostRepeats = 1000
	n.repeats++
	if !slices.Equal(p, n.rejected) {
		n.rejected, n.repeats = p, 0
	} else if n.repeats == mostRepeats {
		n.ok(errRepeated)
	}
	rows, err := n.flatten(cuts)
	n.ok(err)
	return rows, false
}

func (n *round) separateNode(p model.Point) []backends.Cut {
	rows := slices.DeleteFunc(n.cutsForFractional(p), hasBigM)
	n.cuts += len(rows)
	return rows
}

func (n *round) cutsForFractional(p model.Point) []backends.Cut {
	if n.failure != nil {
		return nil
	}
	cuts, err := n.fractional(n.ctx, p)
	if !n.ok(err) || !n.ok(n.checkBite(p, cuts)) {
		return nil
	}
	rows, err := n.flatten(cuts)
	n.ok(err)
	return rows
}

// offer runs the heuristic. On the root's point, which says nothing new, it gets a
// tenth of the time at most.
func (n *round) offer(p model.Point) model.Point {
	if p == nil && 10*n.improvised <= time.Since(n.began) {
		p = n.root
	}
	if p == nil || n.failure != nil {
		return nil
	}
	began := time.Now()
	offer, err := n.improvise(n.ctx, p)
	n.improvised += time.Since(began)
	n.ok(err)
	return offer
}
