package mesh

import (
	"context"
	"math"
	"math/rand/v2"
	"time"

	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/backends/scip"
	"github.com/milp/milp/formulations/internal/converge"
	"github.com/milp/milp/formulations/internal/stage"
	"github.com/milp/milp/formulations/mesh/internal/grid"
	"github.com/milp/milp/internal/parallel"
)

const noRegion = "no connected region reaches the threshold"

func sink(in *Instance, g *grid.Grid, r *run) grid.Sink {
	return grid.Sink{
		Size: func() int { _, size := r.Best(); return int(max(size, 0)) },
		Best: func() (region []int) {
			if best, _ := r.Best(); best != nil {
				for _, cell := range best.Cells {
					region = append(region, g.At(cell[0], cell[1]))
				}
			}
			return region
		},
		Offer: func(region []int) bool {
			chosen, sorted := make([]bool, len(g.Cells)), make([]int, 0, len(region))
			for _, v := range region {
				chosen[v] = true
			}
			for v, is := range chosen {
				if is {
					sorted = append(sorted, v)
				}
			}
			s := solutionOf(g, sorted)
			valid := in.reaches(s)
			if valid {
				r.Offer(s)
			}
			return valid
		},
	}
}

// prune gives a large grid its first region.
func prune(ctx context.Context, in *Instance, g *grid.Grid, r *run) {
	if best, _ := r.Best(); best == nil && len(g.Cells) > grid.Large {
		offer := sink(in, g, r).Offer
		offer(g.Ranked[:1])
		g.Prune(ctx, offer)
	}
}

// annealFor runs some episodes on each thread.
func annealFor(ctx context.Context, in *Instance, g *grid.Grid, r *run, episodes int) {
	prune(ctx, in, g, r)
	if len(g.Cells) == 0 || ctx.Err() != nil {
		return
	}
	converge.Search(ctx, r, func(ctx context.Context, restarts *converge.Restarts) {
		to := sink(in, g, r)
		to.Steps = stage.Count(r.Stage, "annealing, episode %d")
		// A start is short as it is, and must leave no note on the proof that follows.
		if episodes == math.MaxInt {
			to.Restarts = restarts
		}
		parallel.Workers(r.Options.Threads, r.Options.Seed, func(_ int, rng *rand.Rand) {
			a := grid.NewAnnealer(g, rng, to)
			for episode := 0; episode < episodes && ctx.Err() == nil; episode++ {
				a.Episode(ctx)
			}
		})
	})
}

func start(ctx context.Context, in *Instance, r *run) error {
	startOn(ctx, in, in.territory(), r)
	return nil
}

func startOn(ctx context.Context, in *Instance, g *grid.Grid, r *run) {
	ctx, cancel := parallel.Share(ctx, 0.2, 5*time.Second)
	defer cancel()
	annealFor(ctx, in, g, r, min(24, 1+len(g.Cells)/3))
}

// proveBySorting gives the run the bound that needs no solver.
func proveBySorting(ctx context.Context, g *grid.Grid, r *run) {
	ctx, cancel := parallel.Share(ctx, 0.1+0.3*min(float64(len(g.Cells))/1e5, 1), 8*time.Second)
	defer cancel()
	proveSize(r.As("sorting"), float64(g.SizeBound(ctx)))
}

// proveSize records a bound on the size. Under 1 it leaves no region at all.
func proveSize(r *run, bound float64) {
	if bound < 0.99 {
		r.ProveInfeasible(noRegion)
	} else {
		r.Prove(bound)
	}
}

func anneal(ctx context.Context, in *Instance, r *run) error {
	g := in.territory()
	prune(ctx, in, g, r)
	if ctx.Err() == nil {
		proveBySorting(ctx, g, r)
	}
	annealFor(ctx, in, g, r, math.MaxInt)
	return nil
}

// largestForProof is the most cells on which the formulation cuts repays its time.
const largestForProof = 3000

func auto(ctx context.Context, in *Instance, r *run) error {
	heuristic := r.As("anneal")
	if in.countInside() > largestForProof {
		return anneal(ctx, in, heuristic)
	}
	g, exact := in.territory(), r.WithSolverOf("cuts", scip.New(), highs.New())
	if exact == nil {
		return anneal(ctx, in, heuristic)
	}
	proveBySorting(ctx, g, r)
	startOn(ctx, in, g, heuristic)
	if ctx.Err() != nil {
		return nil
	}
	t := newCutTree(in, g, exact)
	t.idle = func(rng *rand.Rand) func(context.Context) {
		return grid.NewAnnealer(g, rng, sink(in, g, heuristic)).Episode
	}
	r.Tolerate(t.search(ctx))
	annealFor(ctx, in, g, heuristic, math.MaxInt)
	return nil
}
