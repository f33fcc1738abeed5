package search

import (
	"context"
	"sync"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/model"
)

// guard stands between an engine and the callbacks of one run. It silences an engine that
// has been left behind, and keeps a panic from unwinding through the solver's C frames.
type guard struct {
	cancel context.CancelFunc
	vars   int

	mu       sync.Mutex
	detached bool
	panicked any
	latest   driver.Progress
}

func (g *guard) call(f func()) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.detached {
		return
	}
	defer func() {
		g.panicked = recover()
		if g.panicked != nil {
			g.detached = true
			g.cancel()
		}
	}()
	f()
}

func (g *guard) detach() {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.detached = true
}

func (g *guard) wrap(ctx context.Context, o driver.Options) driver.Options {
	wrapped := o
	if o.OnLog != nil {
		wrapped.OnLog = func(line string) {
			g.call(func() { o.OnLog(line) })
		}
	}
	wrapped.OnProgress = func(now driver.Progress) {
		if ctx.Err() != nil {
			return // a solver that is stopping drops its open nodes, and its bound with them
		}
		g.call(func() {
			g.latest = now
			if o.OnProgress != nil {
				o.OnProgress(now)
			}
		})
	}
	wrapped.OnSolution = func(point model.Point) {
		if o.OnSolution != nil && len(point) == g.vars {
			g.call(func() { o.OnSolution(point) })
		}
	}
	if o.Tree != nil {
		wrapped.Tree = g.wrapTree(o.Tree)
	}
	return wrapped
}

func (g *guard) wrapTree(tree *driver.Tree) *driver.Tree {
	wrapped := &driver.Tree{}
	if tree.Integer != nil {
		wrapped.Integer = func(point model.Point) (cuts []driver.Cut, accepted bool) {
			g.call(func() { cuts, accepted = tree.Integer(point) })
			return cuts, accepted
		}
	}
	if tree.Fractional != nil {
		wrapped.Fractional = func(point model.Point) (cuts []driver.Cut) {
			g.call(func() { cuts = tree.Fractional(point) })
			return cuts
		}
	}
	if tree.Heuristic != nil {
		wrapped.Heuristic = func(point model.Point) (offer model.Point) {
			g.call(func() { offer = tree.Heuristic(point) })
			return offer
		}
	}
	if tree.Cutoff != nil {
		wrapped.Cutoff = func() float64 {
			cutoff := model.Inf
			g.call(func() { cutoff = tree.Cutoff() })
			return cutoff
		}
	}
	return wrapped
}
