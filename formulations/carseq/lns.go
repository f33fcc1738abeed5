package carseq

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/formulations/carseq/internal/line"
	"github.com/milp/milp/formulations/carseq/internal/search"
	"github.com/milp/milp/formulations/internal/stage"
	"github.com/milp/milp/internal/parallel"
)

const (
	firstWindow = 12
	leastWindow = 4
	// windowTime is what a window should take. Its size adapts to that.
	windowTime = 500 * time.Millisecond
)

// lns starts from the greedy order, and solves one window of it after another.
func lns(ctx context.Context, j job) error {
	j.proveBound()
	var mu sync.Mutex
	current := search.Construct(ctx, j.day, parallel.Random(j.sink.Seed, 0))
	first := j
	first.run = j.run.As("greedy")
	first.offer(ctx, current)
	if ctx.Err() != nil {
		return nil
	}
	j.run.Options.Formulation = "assignment"
	cost := j.day.Cost(current)
	// merge takes a solved window. Another thread may have changed it, or the cars beside it.
	merge := func(before, after []line.Car, from, to int) {
		mu.Lock()
		defer mu.Unlock()
		if j.tooLate(ctx) || !slices.Equal(current[from:to], before[from:to]) {
			return
		}
		merged := slices.Concat(current[:from], after[from:to], current[to:])
		if !j.day.KeepsBatchLimit(merged) {
			return
		}
		value := j.day.Cost(merged)
		if value < cost {
			j.sink.Offer(merged)
		}
		if value <= cost {
			current, cost = merged, value
		}
	}
	n, threads, windows := len(current), j.sink.Threads, stage.Count(j.run.Stage, "window %d")
	return parallel.Each(ctx, threads, threads, func(ctx context.Context, worker int) error {
		rng := parallel.Random(j.sink.Seed, worker)
		for size := min(firstWindow, n); ctx.Err() == nil; {
			mu.Lock()
			before := current
			mu.Unlock()
			from := min(max(rng.IntN(n+size/2)-size/2, 0), n-size)
			a := newAssignment(j.day, before, from, from+size)
			res, err := backends.Solve(ctx, j.run.Options.Solver, a.m, append(j.run.SolverOptions(), backends.Threads(1), backends.TimeLimit(2*windowTime))...)
			if err != nil {
				return err
			}
			j.run.Account(res)
			j.run.Count("windows", 1)
			windows.Step()
			if after, err := a.decode(res.Point); res.HasSolution() && err == nil {
				merge(before, after, from, from+size)
			}
			if size == n && res.Status == backends.Optimal {
				j.run.Prove(res.Bound)
			}
			if res.Elapsed < windowTime {
				size = min(size+1, n)
			} else {
				size = min(max(size-2, leastWindow), n)
			}
		}
		return nil
	})
}
