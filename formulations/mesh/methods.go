package mesh

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/milp/milp/formulations/mesh/internal/grid"
	"github.com/milp/milp/internal/parallel"
)

const noRegion = "no connected region reaches the threshold"

func newAnnealer(in *Instance, g *grid.Grid, r *run, rng *rand.Rand) *grid.Annealer {
	index := map[[2]int]int{}
	for v, cell := range g.Cells {
		index[[2]int{cell.Row, cell.Column}] = v
	}
	return grid.NewAnnealer(g, rng, grid.Sink{
		Size: func() int { _, size := r.Best(); return int(max(size, 0)) },
		Best: func() (region []int) {
			if best, _ := r.Best(); best != nil {
				for _, cell := range best.Cells {
					region = append(region, index[[2]int(cell)])
				}
			}
			return region
		},
		Offer: func(region []int) bool {
			s := solutionOf(g, slices.Sorted(slices.Values(region)))
			valid := in.reaches(s)
			if valid {
				r.Offer(s)
			}
			return valid
		},
	})
}

// annealFor runs some episodes on each thread.
func annealFor(ctx context.Context, in *Instance, g *grid.Grid, r *run, episodes int) {
	parallel.Workers(r.Options.Threads, r.Options.Seed, func(_ int, rng *rand.Rand) {
		a := newAnnealer(in, g, r, rng)
		for episode := 0; episode < episodes && len(g.Cells) > 0 && ctx.Err() == nil; episode++ {
			a.Episode(ctx)
		}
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
	ctx, cancel := parallel.Share(ctx, 0.1, 3*time.Second)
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
	proveBySorting(ctx, g, r)
	annealFor(ctx, in, g, r, math.MaxInt)
	return nil
}

// largestForProof is the most cells on which the formulation cuts repays its time.
const largestForProof = 3000

func auto(ctx context.Context, in *Instance, r *run) error {
	g, exact, heuristic := in.territory(), r.WithSolver("cuts"), r.As("anneal")
	if exact == nil || len(g.Cells) > largestForProof {
		return anneal(ctx, in, heuristic)
	}
	proveBySorting(ctx, g, r)
	if startOn(ctx, in, g, heuristic); ctx.Err() != nil {
		return nil
	}
	t := newCutTree(in, g, exact)
	t.idle = func(rng *rand.Rand) func(context.Context) { return newAnnealer(in, g, heuristic, rng).Episode }
	r.Tolerate(t.search(ctx))
	annealFor(ctx, in, g, heuristic, math.MaxInt)
	return nil
}
