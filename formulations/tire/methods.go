package tire

import (
	"context"
	"math"
	"time"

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

// sink connects a search to the run.
func sink(r *run) ring.Sink {
	return ring.Sink{
		Threads: r.Options.Threads, Seed: r.Options.Seed, Cutoff: r.Cutoff,
		Offer: func(types []byte) { r.Offer(solutionOf(types)) },
	}
}

// startWalks is how many walks for each pitch go into a formulation's start.
const startWalks = 24

// annealBriefly makes a number of walks that is small beside the proof to come.
func annealBriefly(ctx context.Context, with func(context.Context, *ring.Spec, ring.Sink, int), in *Instance, r *run, walksPerPitch int) {
	ctx, cancel := parallel.Share(ctx, 0.25, 3*time.Second)
	defer cancel()
	with(ctx, in.spec(), sink(r), walksPerPitch*in.N)
}

func start(ctx context.Context, in *Instance, r *run) error {
	annealBriefly(ctx, search.Anneal, in, r, startWalks)
	return nil
}

func anneal(ctx context.Context, in *Instance, r *run) error {
	r.As("parseval").Prove(in.spec().LowerBound())
	search.Anneal(ctx, in.spec(), sink(r), math.MaxInt)
	return nil
}

func genetic(ctx context.Context, in *Instance, r *run) error {
	search.Genetic(ctx, in.spec(), sink(r))
	return nil
}

func exact(ctx context.Context, in *Instance, r *run) error {
	if !r.Options.NoStart {
		annealBriefly(ctx, search.Anneal, in, r.As("anneal"), 2)
	}
	r.As("parseval").Prove(in.spec().LowerBound())
	if halves.Search(ctx, in.spec(), sink(r)) {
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
		first, cancel := parallel.Share(ctx, 0.05*need/remaining, time.Hour)
		defer cancel()
		search.Anneal(first, spec, sink(r.As("anneal")), math.MaxInt)
	}
	return exact(ctx, in, r.As("exact"))
}
