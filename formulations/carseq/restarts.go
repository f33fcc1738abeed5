package carseq

import (
	"context"
	"math"
	"math/rand/v2"
	"time"

	"github.com/milp/milp/formulations/carseq/internal/line"
	"github.com/milp/milp/formulations/carseq/internal/search"
	"github.com/milp/milp/formulations/internal/converge"
	"github.com/milp/milp/internal/parallel"
)

// heuristic is a search that paces itself to use all the time that its context has.
type heuristic func(context.Context, *line.Day, search.Sink)

const (
	// tinyDay is the most cars on which short searches are likely to agree.
	tinyDay = 30
	// timePerCar sets the length of such a search.
	timePerCar = time.Millisecond
)

// untilConverged gives a heuristic the time that is left. On a tiny day it first makes
// many short searches, and is done if they converge.
func (j job) untilConverged(ctx context.Context, h heuristic) {
	j.proveBound()
	if len(j.day.Cars) <= tinyDay && j.restartsConverge(ctx, h) {
		return
	}
	h(ctx, j.day, j.sink)
}

func (j job) restartsConverge(ctx context.Context, h heuristic) bool {
	ctx, cancel := parallel.Share(ctx, 0.25, time.Minute)
	defer cancel()
	return converge.Search(ctx, j.run, func(ctx context.Context, restarts *converge.Restarts) {
		parallel.Workers(j.sink.Threads, j.sink.Seed, func(_ int, rng *rand.Rand) {
			for ctx.Err() == nil {
				restarts.Ended(j.searchBriefly(ctx, h, int(rng.Int32())))
			}
		})
	})
}

// searchBriefly runs a heuristic on one thread, and returns the least cost that it met.
func (j job) searchBriefly(ctx context.Context, h heuristic, seed int) float64 {
	ctx, cancel := context.WithTimeout(ctx, time.Duration(len(j.day.Cars))*timePerCar)
	defer cancel()
	least := math.Inf(1)
	h(ctx, j.day, search.Sink{Threads: 1, Seed: seed, Offer: func(order []line.Car) {
		j.sink.Offer(order)
		least = min(least, float64(j.day.Cost(order)))
	}})
	return least
}
