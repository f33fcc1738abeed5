package backends

import (
	"context"
	"sync"
	"time"

	"github.com/milp/milp/model"
)

// grace is how long a stopped solver has to return before it is left behind.
const grace = 400 * time.Millisecond

// watcher stands between an engine's callbacks and the caller's. It remembers
// enough to answer for an engine that does not stop in time, and keeps a panic
// in a callback from unwinding through the solver's C frames.
type watcher struct {
	mu        sync.Mutex
	detached  bool
	panicked  any
	cancel    context.CancelFunc
	best      model.Point
	bestValue float64
	latest    Progress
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

// wrap returns the options that the engine gets.
func (w *watcher) wrap(p *problem, o Options) Options {
	wrapped := o
	if o.OnLog != nil {
		wrapped.OnLog = func(line string) { w.guard(func() { o.OnLog(line) }) }
	}
	wrapped.OnProgress = func(now Progress) {
		w.guard(func() {
			if w.latest = now; o.OnProgress != nil {
				o.OnProgress(Progress{p.sign * now.Objective, p.sign * now.Bound, now.Nodes})
			}
		})
	}
	wrapped.OnSolution = func(raw model.Point) {
		w.guard(func() {
			point := p.rounded(raw)
			if p.check(point) != nil {
				return
			}
			if value := p.arrays.Objective(point); value < w.bestValue {
				w.best, w.bestValue = point, value
			}
			if o.OnSolution != nil {
				o.OnSolution(append(model.Point{}, point[:p.reference.NumVars()]...))
			}
		})
	}
	return wrapped
}

// run runs the engine, and returns soon after ctx ends even if the solver is in
// a phase that cannot be interrupted. That solver is closed when it does return.
func (s *Session) run(ctx context.Context, p *problem, o Options) (Outcome, error) {
	if ctx.Err() != nil {
		return Outcome{Status: Unknown, Bound: -model.Inf}, nil
	}
	if err := s.sync(p); err != nil {
		return Outcome{}, err
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	w := &watcher{cancel: cancel, bestValue: model.Inf, latest: Progress{Bound: -model.Inf}}
	var outcome Outcome
	var err error
	engine, done := s.engine, make(chan struct{})
	go func() {
		defer close(done)
		outcome, err = engine.Run(ctx, w.wrap(p, o))
	}()
	select {
	case <-done:
	case <-ctx.Done():
		select {
		case <-done:
		case <-time.After(grace):
			s.engine = nil
		}
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	w.detached = true
	if s.engine == nil {
		go func() {
			<-done
			engine.Close()
		}()
	}
	if w.panicked != nil {
		panic(w.panicked)
	}
	if s.engine == nil {
		return Outcome{Status: Unknown, Point: w.best, Bound: w.latest.Bound, Nodes: w.latest.Nodes}, nil
	}
	if outcome.Status == Unknown && w.best != nil && (outcome.Point == nil || p.check(p.rounded(outcome.Point)) != nil) {
		outcome.Point = w.best
	}
	return outcome, err
}
