package spheres

import (
	"context"
	"time"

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

func hopping(ctx context.Context, in *Instance, r *run) error {
	pack.Hop(ctx, in.N, sink(r), pack.Exact)
	return nil
}

func auto(ctx context.Context, in *Instance, r *run) error { return hopping(ctx, in, r.As("hopping")) }

func pso(ctx context.Context, in *Instance, r *run) error {
	pack.Swarm(ctx, in.N, sink(r))
	return nil
}
