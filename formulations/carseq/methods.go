package carseq

import (
	"context"
	"fmt"
	"time"

	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/carseq/internal/line"
	"github.com/milp/milp/formulations/carseq/internal/search"
	"github.com/milp/milp/internal/parallel"
)

// job is what a method works with.
type job struct {
	in   *Instance
	day  *line.Day
	run  *run
	sink search.Sink
}

// onDay runs a method once the batch limit is known to be satisfiable.
func onDay(method func(context.Context, job) error) formulations.Search[*Instance, Solution] {
	return func(ctx context.Context, in *Instance, r *run) error {
		d := in.day()
		if color, cars, ok := d.Overflow(); ok {
			r.As("counting").ProveInfeasible(fmt.Sprintf("the batch limit of %d cannot hold: colour %s has %d cars, and only %d others can part them",
				d.BatchLimit, d.Colors[color], cars, len(d.Cars)-cars))
			return nil
		}
		j := job{in: in, day: d, run: r}
		j.sink = search.Sink{Threads: r.Options.Threads, Seed: r.Options.Seed, Stage: r.Stage, Offer: func(order []line.Car) { j.offer(ctx, order) }}
		return method(ctx, j)
	}
}

// hugeDay is the cars times options past which an evaluation would delay a stop.
const hugeDay = 4_000_000

func (j job) tooLate(ctx context.Context) bool {
	return ctx.Err() != nil && len(j.day.Cars)*len(j.day.Options) > hugeDay
}

// offer shows the evaluator only records, and on a huge day none after the stop.
func (j job) offer(ctx context.Context, order []line.Car) {
	d := j.day
	best, value := j.run.Best()
	if best != nil && j.tooLate(ctx) {
		return
	}
	if costs := d.Costs(order); float64(d.Weigh(costs)) < value {
		levels := make([]int, len(j.in.weights()))
		for k, level := range d.Levels {
			levels[k] = costs[level.Kind]
		}
		j.run.Offer(j.in.solutionWith(order, levels))
	}
}

func (j job) proveBound() { j.run.As("counting").Prove(float64(j.day.Weigh(j.day.LowerBounds()))) }

// start gives a MILP a solution, and leaves the bound to it.
func start(ctx context.Context, j job) error {
	ctx, cancel := parallel.Share(ctx, 0.2, min(time.Duration(len(j.in.Cars))*5*time.Millisecond, 5*time.Second))
	defer cancel()
	search.Anneal(ctx, j.day, j.sink)
	return nil
}

func anneal(ctx context.Context, j job) error {
	j.untilConverged(ctx, search.Anneal)
	return nil
}

func annealToTheEnd(ctx context.Context, j job) error {
	j.proveBound()
	search.Anneal(ctx, j.day, j.sink)
	return nil
}

func greedy(ctx context.Context, j job) error {
	j.proveBound()
	search.Greedy(ctx, j.day, j.sink)
	return nil
}

func tabu(sequential bool) func(context.Context, job) error {
	return func(ctx context.Context, j job) error {
		j.untilConverged(ctx, func(ctx context.Context, d *line.Day, to search.Sink) { search.Tabu(ctx, d, to, sequential) })
		return nil
	}
}

// smallDay is the most cars for which a MILP has a fair chance of a proof.
const smallDay = 70

func auto(ctx context.Context, in *Instance, r *run) error {
	if exact := r.WithSolver("assignment"); exact != nil && len(in.Cars) <= smallDay {
		first, cancel := parallel.Share(ctx, 0.2, time.Duration(len(in.Cars))*20*time.Millisecond)
		defer cancel()
		if err := onDay(annealToTheEnd)(first, in, r.As("anneal")); err != nil {
			return err
		}
		second, cancel := parallel.Share(ctx, 0.6, time.Hour)
		defer cancel()
		r.Tolerate(solveByLevel(second, in, exact))
	}
	if ctx.Err() != nil {
		return nil
	}
	return onDay(anneal)(ctx, in, r.As("anneal"))
}
