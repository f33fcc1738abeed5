package search

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/model"
)

// A stopped engine has this long to return before it is left behind. One that reports only
// as it ends has longer.
const (
	grace      = 250 * time.Millisecond
	batchGrace = 3 * time.Second
)

// ErrAbandoned is the cause of a context's end when nobody waits for the answer.
var ErrAbandoned = errors.New("abandoned")

// Stopped returns the claim of a search that has found out nothing.
func Stopped() driver.Outcome { return driver.Outcome{Status: driver.Unknown, Bound: -model.Inf} }

// Run loads a problem and searches. It returns soon after ctx ends, even if the solver is
// in a phase that cannot be interrupted; that engine is closed when it does return. No
// callback is made after Run, and a panic in one comes out of Run.
func (l *Link) Run(ctx context.Context, a model.Arrays, revision Revision, o driver.Options) (driver.Outcome, error) {
	if ctx.Err() != nil {
		return Stopped(), nil
	}
	if err := l.Load(a, revision); err != nil {
		return Stopped(), err
	}
	running, cancel := context.WithCancel(ctx)
	defer cancel()
	g := &guard{cancel: cancel, vars: len(a.Cost), latest: driver.Progress{Bound: -model.Inf}}

	var claim driver.Outcome
	var err error
	engine, done := l.engine, make(chan struct{})
	patience := grace
	if able, ok := engine.(driver.Able); ok && able.Abilities().Batch {
		patience = batchGrace
	}
	go func() {
		defer close(done)
		claim, err = engine.Run(running, g.wrap(running, o))
	}()
	finished := await(running, done, patience)
	g.detach()
	if !finished {
		*l = Link{Solver: l.Solver}
		go func() {
			<-done
			engine.Close()
		}()
	}

	switch {
	case g.panicked != nil:
		panic(g.panicked)
	case !finished:
		return driver.Outcome{Status: driver.Unknown, Bound: g.latest.Bound, Nodes: g.latest.Nodes}, nil
	case err != nil:
		return Stopped(), err
	}
	return wellFormed(claim, &a)
}

// await reports whether the engine returned in time.
func await(ctx context.Context, done <-chan struct{}, patience time.Duration) bool {
	select {
	case <-done:
		return true
	case <-ctx.Done():
	}
	if errors.Is(context.Cause(ctx), ErrAbandoned) {
		patience = 0
	}
	select {
	case <-done:
		return true
	case <-time.After(patience):
		return false
	}
}

// wellFormed refuses a claim whose point has the wrong length, and takes out any other
// part that has.
func wellFormed(claim driver.Outcome, a *model.Arrays) (driver.Outcome, error) {
	vars, rows := len(a.Cost), len(a.RowLower)
	if len(claim.Point) != vars && (claim.Point != nil || claim.Status == driver.Optimal) {
		return Stopped(), fmt.Errorf("%w: the solver gave %d values for %d variables", driver.ErrNumerical, len(claim.Point), vars)
	}
	if len(claim.Duals) != rows {
		claim.Duals = nil
	}
	if rows == 0 {
		claim.Duals = []float64{} // there are none to lack
	}
	if len(claim.Farkas) != rows {
		claim.Farkas = nil
	}
	if len(claim.Basis) != vars+rows {
		claim.Basis = nil
	}
	return claim, nil
}
