package backends

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/milp/milp/backends/internal/condition"
	"github.com/milp/milp/model"
)

// watcher stands between an engine's callbacks and the caller's. It converts
// units, remembers enough to answer for an engine that does not stop in time, and
// keeps a panic in a callback from unwinding through the solver's C frames.
type watcher struct {
	p      *problem
	scale  *condition.Scale
	cancel context.CancelFunc

	mu        sync.Mutex
	detached  bool
	panicked  any
	heard     bool
	best      model.Point
	bestValue float64
	latest    Progress
}

func newWatcher(p *problem, scale *condition.Scale, cancel context.CancelFunc) *watcher {
	return &watcher{p: p, scale: scale, cancel: cancel, bestValue: model.Inf, latest: Progress{Bound: -model.Inf}}
}

func (w *watcher) guard(f func()) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.detached {
		return
	}
	defer func() {
		if w.panicked = recover(); w.panicked != nil {
			w.detached = true
			w.cancel()
		}
	}()
	f()
}

func (w *watcher) detach() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.detached = true
}

// own returns a copy of the part of a point that the user's model has.
func (p *problem) own(point model.Point) model.Point {
	if p.reference != nil {
		point = point[:p.reference.NumVars()]
	}
	return append(model.Point{}, point...)
}

// wrap returns the options that the engine gets.
func (w *watcher) wrap(o Options) Options {
	p, unit, wrapped := w.p, w.scale.CostUnit(), o
	if o.Cutoff != nil {
		wrapped.Cutoff = new(*o.Cutoff / unit)
	}
	wrapped.Start, w.heard = w.scale.ToSolver(o.Start), o.Start != nil
	if o.OnLog != nil {
		wrapped.OnLog = func(line string) { w.guard(func() { o.OnLog(line) }) }
	}
	wrapped.OnProgress = func(now Progress) {
		w.guard(func() {
			now.Objective, now.Bound = now.Objective*unit, now.Bound*unit
			if o.Cutoff != nil && (!w.heard || now.Objective >= *o.Cutoff) {
				// Solvers show the cutoff as if it were a point's value.
				if now.Objective = model.Inf; w.bestValue <= *o.Cutoff {
					now.Objective = w.bestValue
				}
			}
			if w.latest = now; o.OnProgress != nil {
				o.OnProgress(Progress{Objective: p.sign * now.Objective, Bound: p.sign * now.Bound, Nodes: now.Nodes})
			}
		})
	}
	wrapped.OnSolution = func(raw model.Point) {
		w.guard(func() {
			w.heard = true
			point := p.rounded(w.scale.FromSolver(raw))
			if p.check(point) != nil {
				return
			}
			if value := p.arrays.Objective(point); value < w.bestValue {
				w.best, w.bestValue = point, value
			}
			if o.OnSolution != nil {
				o.OnSolution(p.own(point))
			}
		})
	}
	if o.Tree != nil {
		wrapped.Tree = w.wrapTree(o.Tree)
	}
	return wrapped
}

func (w *watcher) wrapTree(tree *Tree) *Tree {
	p, wrapped := w.p, &Tree{}
	if tree.Integer != nil {
		wrapped.Integer = func(raw model.Point) (cuts []Cut, accepted bool) {
			w.guard(func() {
				// A separator may count on the model's own rows.
				if point := p.rounded(w.scale.FromSolver(raw)); p.reference.Check(p.own(point), 1e-4) == nil {
					cuts, accepted = tree.Integer(p.own(point))
					cuts = w.scaled(cuts)
				}
			})
			return cuts, accepted
		}
	}
	if tree.Fractional != nil {
		wrapped.Fractional = func(raw model.Point) (cuts []Cut) {
			w.guard(func() { cuts = w.scaled(tree.Fractional(p.own(w.scale.FromSolver(raw)))) })
			return cuts
		}
	}
	if tree.Heuristic != nil {
		wrapped.Heuristic = func(raw model.Point) (offer model.Point) {
			w.guard(func() {
				if raw != nil {
					raw = p.own(w.scale.FromSolver(raw))
				}
				if point := tree.Heuristic(raw); len(point) == len(p.arrays.Cost) {
					offer = w.scale.ToSolver(point)
				}
			})
			return offer
		}
	}
	if tree.Cutoff != nil {
		wrapped.Cutoff = func() float64 {
			cutoff := model.Inf
			w.guard(func() { cutoff = tree.Cutoff() / w.scale.CostUnit() })
			return cutoff
		}
	}
	return wrapped
}

func (w *watcher) scaled(cuts []Cut) []Cut {
	if w.scale == nil {
		return cuts
	}
	cuts = slices.Clone(cuts)
	for i := range cuts {
		cut, largest := &cuts[i], 0.0
		cut.Value = slices.Clone(cut.Value)
		for k, j := range cut.Index {
			cut.Value[k] *= w.scale.Column[j]
			largest = max(largest, math.Abs(cut.Value[k]))
		}
		if _, exponent := math.Frexp(largest); exponent < 0 {
			for k, value := range cut.Value {
				cut.Value[k] = math.Ldexp(value, -exponent)
			}
			cut.Lower, cut.Upper = math.Ldexp(cut.Lower, -exponent), math.Ldexp(cut.Upper, -exponent)
		}
	}
	return cuts
}

// translate returns a finished run's outcome in the problem's units.
func (w *watcher) translate(out Outcome) Outcome {
	p := w.p
	out.Point, out.Bound = w.scale.FromSolver(out.Point), out.Bound*w.scale.CostUnit()
	for _, y := range []*[]float64{&out.Duals, &out.Farkas} {
		if len(*y) != len(p.arrays.RowLower) {
			*y = nil
		}
		w.scale.Duals(*y)
	}
	// A point that the solver met, and then lost or disowned, still counts.
	switch {
	case w.best == nil || out.Status == Unbounded:
	case out.Point == nil,
		out.Status == Unknown && p.check(p.rounded(out.Point)) != nil,
		w.bestValue+slack(w.bestValue, 0) < p.arrays.Objective(out.Point):
		out.Point = w.best
	}
	return out
}
