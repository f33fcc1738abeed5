package worker

import (
	"context"
	"sync"
	"time"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/model"
)

// quietTime is how long progress is held back if only its count of nodes has moved.
const quietTime = 10 * time.Millisecond

// caller turns the callbacks of one run in a worker into events for its parent.
type caller struct {
	cancel context.CancelFunc

	mu     sync.Mutex
	stream *stream

	reported   driver.Progress
	reportedAt time.Time
}

func (c *caller) ask(ev event) (a answer) {
	c.mu.Lock()
	defer c.mu.Unlock()
	leaveIf(c.stream.send(&reply{Event: &ev}))
	if ev.Kind == onLog {
		return a
	}
	leaveIf(c.stream.receive(&a))
	if a.Stop {
		c.cancel()
	}
	return a
}

func (c *caller) progress(now driver.Progress) {
	moved := now.Objective != c.reported.Objective || now.Bound != c.reported.Bound
	if moved || time.Since(c.reportedAt) >= quietTime {
		c.ask(event{Kind: onProgress, Progress: now})
		c.reported, c.reportedAt = now, time.Now()
	}
}

// attach gives options the callbacks that the parent listens to. It always hears of
// progress, for the bound to keep if the worker is killed.
func (c *caller) attach(o driver.Options, packed *packedOptions) driver.Options {
	hears := packed.Hears
	o.OnProgress = c.progress
	if hears[onLog] {
		o.OnLog = func(line string) { c.ask(event{Kind: onLog, Line: line}) }
	}
	if hears[onSolution] {
		o.OnSolution = func(p model.Point) { c.ask(event{Kind: onSolution, Point: p}) }
	}
	if packed.HasTree {
		o.Tree = &driver.Tree{}
	}
	if hears[onInteger] {
		o.Tree.Integer = func(p model.Point) ([]driver.Cut, bool) {
			a := c.ask(event{Kind: onInteger, Point: p})
			return a.Cuts, a.Accepted
		}
	}
	if hears[onFractional] {
		o.Tree.Fractional = func(p model.Point) []driver.Cut { return c.ask(event{Kind: onFractional, Point: p}).Cuts }
	}
	if hears[onHeuristic] {
		o.Tree.Heuristic = func(p model.Point) model.Point { return c.ask(event{Kind: onHeuristic, Point: p}).Point }
	}
	if hears[onCutoff] {
		o.Tree.Cutoff = func() float64 { return c.ask(event{Kind: onCutoff}).Cutoff }
	}
	return o
}
