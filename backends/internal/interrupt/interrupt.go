// Package interrupt passes the end of a context on to a solver.
package interrupt

import (
	"context"
	"sync"
	"time"
)

// Repeat calls interrupt once ctx has ended, and again every so often, since a solver
// may clear its flag as it starts a stage. No call is made after stop returns.
func Repeat(ctx context.Context, interrupt func()) (stop func()) {
	done := make(chan struct{})
	var wg sync.WaitGroup
	wg.Go(func() {
		for next := ctx.Done(); ; {
			select {
			case <-done:
				return
			case <-next:
				interrupt()
			}
			select {
			case <-done:
				return
			case <-time.After(5 * time.Millisecond):
			}
		}
	})
	return func() {
		close(done)
		wg.Wait()
	}
}
