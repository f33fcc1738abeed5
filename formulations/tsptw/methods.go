package tsptw

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/backends/scip"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/internal/converge"
	"github.com/milp/milp/formulations/internal/stage"
	"github.com/milp/milp/formulations/tsptw/internal/cp"
	"github.com/milp/milp/formulations/tsptw/internal/dp"
	"github.com/milp/milp/formulations/tsptw/internal/route"
	"github.com/milp/milp/formulations/tsptw/internal/search"
	"github.com/milp/milp/internal/parallel"
)

// job is what a method works with.
type job struct {
	in  *Instance
	g   *route.Graph
	run *run
}

// onGraph runs a method unless preprocessing shows that there is no tour.
func onGraph(method func(context.Context, job) error) formulations.Search[*Instance, Solution] {
	return func(ctx context.Context, in *Instance, r *run) error {
		g := in.graph(ctx)
		if ctx.Err() != nil {
			return nil
		}
		if g.Obstacle != nil {
			r.As("preprocessing").ProveInfeasible(in.explain(g.Obstacle))
			return nil
		}
		return method(ctx, job{in, g, r})
	}
}

func (in *Instance) explain(o *route.Obstacle) string {
	node := o.Node % len(in.Cost)
	name, when := in.nodeName(node), clockText(in.Earliest[0]+o.Time)
	switch o.Kind {
	case route.Unreachable:
		reason := fmt.Sprintf("%s can never be reached in time: the earliest arrival is %s, and its window closes at %s", name, when, clockText(in.Latest[node]))
		if in.Earliest[0] != 0 {
			reason += "; the depot opens at " + clockText(in.Earliest[0])
		}
		return reason
	case route.NoReturn:
		return fmt.Sprintf("%s can never be served in time to return: the earliest return is %s, and the depot closes at %s", name, when, clockText(in.Latest[0]))
	case route.Clash:
		return fmt.Sprintf("%s and %s cannot both be reached in time, in either order", name, in.nodeName(o.Other))
	}
	return name + " cannot be reached in time on any tour that keeps the other windows"
}

func (j job) as(method string) job { return job{j.in, j.g, j.run.As(method)} }

// sink connects a search to the run, which shows its steps in a format.
func (j job) sink(steps string) route.Sink {
	return route.Sink{
		Cutoff: j.run.Cutoff, Prove: j.run.Prove, Count: j.run.Count, Steps: stage.Count(j.run.Stage, steps),
		Offer: func(path []int) { j.run.Offer(solutionOf(path)) },
	}
}

const localRounds = "local search, round %d"

// start gives an exact method its first tour, by a number of rounds of local search.
func (j job) start(ctx context.Context, rounds int) {
	if !j.run.Options.NoStart {
		ctx, cancel := parallel.Share(ctx, 0.15, 3*time.Second)
		defer cancel()
		search.Run(ctx, j.g, j.as("local").sink(localRounds), j.run.Options.Threads, j.run.Options.Seed, rounds)
	}
}

func local(ctx context.Context, j job) error {
	converge.Search(ctx, j.run, func(ctx context.Context, restarts *converge.Restarts) {
		to := j.sink(localRounds)
		to.Restarts = restarts
		search.Run(ctx, j.g, to, j.run.Options.Threads, j.run.Options.Seed, math.MaxInt)
	})
	return nil
}

func propagate(m cp.Model, s cp.Strategy) func(context.Context, job) error {
	return func(ctx context.Context, j job) error {
		j.start(ctx, 150*j.g.End)
		if ctx.Err() == nil {
			cp.Search(ctx, j.g, j.sink("node %d"), m, s)
		}
		return nil
	}
}

// program runs the dynamic program forwards, or backwards from the return.
func (j job) program(ctx context.Context, backwards bool) {
	if ctx.Err() != nil {
		return
	}
	g, sink := j.g, j.sink("dynamic program, layer %d")
	if backwards {
		g, sink.Offer = g.Reversed(), func(path []int) {
			path = slices.Clone(path)
			slices.Reverse(path[1 : len(path)-1])
			j.run.Offer(solutionOf(path))
		}
	}
	if !dp.Search(ctx, g, sink, dp.MemoryCap) && ctx.Err() == nil {
		j.run.Note("the dynamic program reached its memory cap")
	}
}

// dynamic runs both directions if it has the threads: either may be far easier.
func dynamic(ctx context.Context, j job) error {
	j.start(ctx, 5*j.g.End)
	return parallel.Each(ctx, j.run.Options.Threads, 2, func(ctx context.Context, direction int) error {
		j.program(ctx, direction == 1)
		return nil
	})
}

// auto runs the forward program on one thread, and the backward one after it unless
// another thread does. The other tasks share the second thread if there are no more,
// and local search takes whatever is left.
func auto(ctx context.Context, j job) error {
	j.start(ctx, 5*j.g.End)
	if relaxationSteps(j.g) > mostSteps {
		j.run.As("preprocessing").Prove(j.g.CheapestArcs())
		return local(ctx, j.as("local"))
	}
	improving := j.as("local").sink(localRounds)
	improve := func(ctx context.Context, stream int) {
		search.Run(ctx, j.g, improving, 1, j.run.Options.Seed+stream<<20, math.MaxInt)
	}
	backwards := func(ctx context.Context) { j.as("dp").program(ctx, true) }
	threads := j.run.Options.Threads
	// The formulation is at its best on tours whose cost the windows hardly bear on.
	last, bothWays := backwards, threads > 1
	if exact := j.run.WithSolverOf("cuts", scip.New(), highs.New()); exact != nil && j.g.CountArcs() <= mostArcsForProof {
		exact.Options.Threads, bothWays = 1, threads > 2
		last = func(ctx context.Context) { exact.Tolerate(job{j.in, j.g, exact}.branchAndCut(ctx)) }
	}
	briefly := func(task func(context.Context)) {
		ctx, cancel := parallel.Share(ctx, 0.1, 3*time.Second)
		defer cancel()
		task(ctx)
	}
	return parallel.Each(ctx, threads, threads, func(ctx context.Context, thread int) error {
		switch thread {
		case 0:
			j.as("dp").program(ctx, false)
			if !bothWays {
				backwards(ctx)
			}
		case 1:
			if threads == 2 {
				briefly(backwards)
			}
			briefly(func(ctx context.Context) { improve(ctx, threads) })
			last(ctx)
		case 2:
			backwards(ctx)
		}
		improve(ctx, thread)
		return nil
	})
}
