package tire

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/milp/milp/formulations/internal/converge"
	"github.com/milp/milp/formulations/internal/stage"
	"github.com/milp/milp/formulations/tire/internal/halves"
	"github.com/milp/milp/formulations/tire/internal/ring"
	"github.com/milp/milp/formulations/tire/internal/search"
	"github.com/milp/milp/internal/parallel"
)

func solutionOf(types []byte) Solution {
	s := Solution{make([]int, len(types))}
	for j, t := range types {
		s.Sequence[j] = int(t) + 1
	}
	return s
}

// sink connects a search to the run, which shows its steps in a format.
func sink(r *run, steps string) ring.Sink {
	return ring.Sink{
		Threads: r.Options.Threads, Seed: r.Options.Seed, Cutoff: r.Cutoff, Steps: stage.Count(r.Stage, steps),
		Offer: func(types []byte) { r.Offer(solutionOf(types)) },
	}
}

const walks = "annealing, walk %d"

// proveAtOnce gives the run the bound that needs no search.
func proveAtOnce(in *Instance, r *run) { r.As("parseval").Prove(in.spec().LowerBound()) }

// startWalks is how many walks for each pitch go into a formulation's start.
const startWalks = 24

// annealBriefly makes a number of walks that is small beside the proof to come.
func annealBriefly(ctx context.Context, with func(context.Context, *ring.Spec, ring.Sink, int), in *Instance, r *run, walksPerPitch int) {
	ctx, cancel := parallel.Share(ctx, 0.25, 3*time.Second)
	defer cancel()
	with(ctx, in.spec(), sink(r, walks), walksPerPitch*in.N)
}

func start(ctx context.Context, in *Instance, r *run) error {
	annealBriefly(ctx, search.Anneal, in, r, startWalks)
	return nil
}

// untilConverged runs a heuristic, whose steps are shown in a format, for as long as it may gain.
func untilConverged(ctx context.Context, in *Instance, r *run, steps string, heuristic func(context.Context, *ring.Spec, ring.Sink)) {
	proveAtOnce(in, r)
	converge.Search(ctx, r, func(ctx context.Context, restarts *converge.Restarts) {
		to := sink(r, steps)
		to.Restarts = restarts
		heuristic(ctx, in.spec(), to)
	})
}

func anneal(ctx context.Context, in *Instance, r *run) error {
	untilConverged(ctx, in, r, walks, func(ctx context.Context, spec *ring.Spec, to ring.Sink) {
		search.Anneal(ctx, spec, to, math.MaxInt)
	})
	return nil
}

func genetic(ctx context.Context, in *Instance, r *run) error {
	untilConverged(ctx, in, r, "generation %d", search.Genetic)
	return nil
}

func exact(ctx context.Context, in *Instance, r *run) error {
	proveAtOnce(in, r)
	if !r.Options.NoStart {
		annealBriefly(ctx, search.Anneal, in, r.As("anneal"), 2)
	}
	steps := "part %d"
	if parts := halves.Parts(in.spec()); parts > 0 {
		steps = fmt.Sprintf("%%d of %d parts finished", parts)
	}
	if halves.Search(ctx, in.spec(), sink(r, steps)) {
		r.Prove(r.Cutoff())
	}
	return nil
}

func auto(ctx context.Context, in *Instance, r *run) error {
	spec, remaining := in.spec(), parallel.Remaining(ctx, time.Hour).Seconds()
	need := halves.Seconds(spec) / float64(r.Options.Threads)
	if need > 1.5*remaining {
		return anneal(ctx, in, r.As("anneal"))
	}
	if need > 1 {
		// A better cutoff repays this, and is the answer if the proof runs out of time.
		proveAtOnce(in, r)
		first, cancel := parallel.Share(ctx, 0.05*need/remaining, time.Hour)
		defer cancel()
		search.Anneal(first, spec, sink(r.As("anneal"), walks), math.MaxInt)
	}
	return exact(ctx, in, r.As("exact"))
}
