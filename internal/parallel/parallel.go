// Package parallel runs a search on several cores.
package parallel

import (
	"context"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"
)

// Workers runs work once on each of n goroutines, each with its own random stream.
func Workers(n, seed int, work func(worker int, rng *rand.Rand)) {
	var wg sync.WaitGroup
	for worker := range n {
		wg.Go(func() { work(worker, Random(seed, worker)) })
	}
	wg.Wait()
}

// Random returns the numbered random stream of a seed.
func Random(seed, stream int) *rand.Rand {
	return rand.New(rand.NewPCG(uint64(seed), uint64(stream)+1))
}

// Each does jobs 0 to count-1 in order on n goroutines, until ctx ends or one fails.
func Each(ctx context.Context, n, count int, do func(ctx context.Context, job int) error) error {
	group, ctx := errgroup.WithContext(ctx)
	var next atomic.Int64
	for range min(n, count) {
		group.Go(func() error {
			for job := int(next.Add(1)) - 1; job < count && ctx.Err() == nil; job = int(next.Add(1)) - 1 {
				if err := do(ctx, job); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return group.Wait()
}

// Remaining returns the time until ctx's deadline, or fallback if it has none.
func Remaining(ctx context.Context, fallback time.Duration) time.Duration {
	if deadline, ok := ctx.Deadline(); ok {
		return max(time.Until(deadline), 0)
	}
	return fallback
}

// Share returns a context for a fraction of the time that remains, and at most limit.
func Share(ctx context.Context, fraction float64, limit time.Duration) (context.Context, context.CancelFunc) {
	share := limit
	if deadline, ok := ctx.Deadline(); ok {
		share = min(limit, time.Duration(fraction*float64(time.Until(deadline))))
	}
	return context.WithTimeout(ctx, share)
}

// Await returns what work does, or false as soon as ctx ends. The work is then left
// to finish by itself, so it must be short, and change nothing that is shared.
func Await[T any](ctx context.Context, work func() T) (result T, ok bool) {
	if ctx.Err() != nil {
		return result, false
	}
	done := make(chan T, 1)
	go func() { done <- work() }()
	select {
	case result = <-done:
	case <-ctx.Done():
	}
	return result, ctx.Err() == nil
}
