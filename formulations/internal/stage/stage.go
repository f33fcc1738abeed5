// Package stage tells a run how far a search has come while its bound stands still.
package stage

import (
	"fmt"
	"sync/atomic"
	"time"
)

const interval = 100 * time.Millisecond

// Counter counts steps of work. A nil Counter does nothing.
type Counter struct {
	show   func(string)
	format string
	steps  atomic.Int64
	// next is when the count may be shown again, in nanoseconds of Unix time.
	next atomic.Int64
}

// Count returns a counter that gives show its count in a format, such as "%d walks".
func Count(show func(string), format string) *Counter { return &Counter{show: show, format: format} }

// Step counts one. It is safe for concurrent use.
func (c *Counter) Step() {
	if c == nil {
		return
	}
	steps, next, now := c.steps.Add(1), c.next.Load(), time.Now()
	if now.UnixNano() >= next && c.next.CompareAndSwap(next, now.Add(interval).UnixNano()) {
		c.show(fmt.Sprintf(c.format, steps))
	}
}
