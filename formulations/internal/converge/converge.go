// Package converge ends a heuristic search that has plainly converged: one whose
// independent restarts keep arriving at the incumbent's value, and never pass it.
package converge

import (
	"context"
	"fmt"
	"math"
	"sync"
)

const (
	// enoughMatches is how many restarts must arrive at the incumbent's value. A better
	// solution that is a fortieth as easy to find is then missed less than once in a hundred.
	enoughMatches = 200
	// patience is how many times the restarts that led to the incumbent must follow it.
	// An incumbent that was long in coming is a sign that a better one may be too.
	patience = 10
	// sameValue is the relative precision to which the searches work out a restart's value.
	sameValue = 1e-5
)

// Run is what a search reports to.
type Run[S any] interface {
	Best() (*S, float64)
	Note(string)
}

// Search calls search with a context that ends once the restarts that it counts have
// converged. It then notes that in the run, and returns true.
func Search[S any](ctx context.Context, run Run[S], search func(context.Context, *Restarts)) bool {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	restarts := &Restarts{stop: stop, incumbent: func() float64 {
		_, value := run.Best()
		return value
	}}
	search(ctx, restarts)
	if restarts.converged {
		run.Note(fmt.Sprintf("the search has converged: %d independent restarts reached this value, and none a better one; that is no proof", enoughMatches))
	}
	return restarts.converged
}

// Restarts counts the restarts of a search. It is safe for concurrent use, and a nil
// one counts nothing.
type Restarts struct {
	incumbent func() float64
	stop      func()

	mu sync.Mutex
	// record is the incumbent's value, which was first seen at the restart recordAt.
	record          float64
	count, recordAt int
	matches         int
	converged       bool
}

// Ended takes the best objective of a restart that owed nothing to the incumbent, after
// its solution has been offered. An infinite one stands for any that is worse.
func (r *Restarts) Ended(objective float64) {
	if r == nil {
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.count++
	if incumbent := r.incumbent(); !same(incumbent, r.record) {
		r.record, r.recordAt, r.matches = incumbent, r.count, 0
	}
	if same(objective, r.record) {
		r.matches++
	}
	if r.matches >= enoughMatches && r.count >= patience*r.recordAt {
		r.converged = true
		r.stop()
	}
}

// same compares whole numbers exactly, and is false for infinities.
func same(a, b float64) bool {
	difference := math.Abs(a - b)
	if a == math.Trunc(a) && b == math.Trunc(b) {
		return difference == 0
	}
	return difference <= sameValue*min(math.Abs(a), math.Abs(b))
}
