package spheres

import (
	"context"
	"time"

	"github.com/milp/milp/formulations/internal/converge"
	"github.com/milp/milp/formulations/internal/stage"
	"github.com/milp/milp/formulations/spheres/internal/pack"
	"github.com/milp/milp/internal/parallel"
)

func sink(r *run) pack.Sink {
	return pack.Sink{
		Threads: r.Options.Threads, Seed: r.Options.Seed, Steps: stage.Count(r.Stage, "arrangement %d"),
		Best:  func() float64 { _, radius := r.Best(); return radius },
		Offer: func(centers []float64) { r.Offer(solutionOf(centers)) },
	}
}

// start finds a good arrangement, and leaves its last digits to the LPs.
func start(ctx context.Context, in *Instance, r *run) error {
	ctx, cancel := parallel.Share(ctx, 0.3, min(time.Duration(in.N)*30*time.Millisecond, 5*time.Second))
	defer cancel()
	pack.Hop(ctx, in.N, sink(r), pack.Rough)
	return nil
}

// untilConverged runs a heuristic until it meets the bound, or has nothing more to gain.
func untilConverged(ctx context.Context, in *Instance, r *run, heuristic func(context.Context, int, pack.Sink)) {
	if in.N <= mostWithBound {
		r.As("geometry").Prove(leastRadius(in.N))
	}
	converge.Search(ctx, r, func(ctx context.Context, restarts *converge.Restarts) {
		to := sink(r)
		to.Restarts = restarts
		heuristic(ctx, in.N, to)
	})
}

func hopping(ctx context.Context, in *Instance, r *run) error {
	untilConverged(ctx, in, r, func(ctx context.Context, n int, to pack.Sink) { pack.Hop(ctx, n, to, pack.Exact) })
	return nil
}

func auto(ctx context.Context, in *Instance, r *run) error { return hopping(ctx, in, r.As("hopping")) }

func pso(ctx context.Context, in *Instance, r *run) error {
	untilConverged(ctx, in, r, pack.Swarm)
	return nil
}
