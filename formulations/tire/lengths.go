package tire

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/internal/limit"
	"github.com/milp/milp/formulations/tire/internal/search"
	"github.com/milp/milp/internal/parallel"
)

// modelHeight is the height at which models are solved, whatever the instance's,
// since solvers' tolerances are absolute.
const modelHeight = 100

// builder builds a formulation for some lengths, as one model.
type builder func(in *Instance, lengths []int) *formulations.Program[Solution]

// planner prepares to solve an instance at the model's height. Scale turns its noise
// into the run's.
type planner func(ctx context.Context, scaled *Instance, scale float64, r *run) lengthSolver

// lengthSolver solves one length, with a view of the run that has one thread.
type lengthSolver func(ctx context.Context, r *run, length int, onBound func(float64)) error

// byLength completes a formulation that is exported whole and solved by length.
func byLength(f formulations.Formulation[*Instance, Solution], build builder, plan planner) formulations.Formulation[*Instance, Solution] {
	f.Build = func(_ context.Context, in *Instance) (*formulations.Program[Solution], error) {
		lengths := in.spec().RingLengths()
		if err := sizeOf(in, lengths...).Check("fix one length"); err != nil {
			return nil, err
		}
		return build(in, lengths), nil
	}
	// The start waits for the check of the size, so that a refusal comes at once.
	f.NoStart = true
	f.Search = func(ctx context.Context, in *Instance, r *run) error {
		lengths := in.spec().RingLengths()
		if len(lengths) == 0 {
			r.ProveInfeasible("no mix of pitches has the length asked for")
			return nil
		}
		const advice = "use the method anneal"
		if err := cmp.Or(sizeOf(in, lengths[0]).Check(advice), layeredSize(in).Check(advice)); err != nil {
			return err
		}
		bounds, anneal := in.spec().LowerBounds(lengths), search.Anneal
		if f.Objective != nil {
			// The larger of |a_k| and |b_k| is at least this share of the amplitude.
			for i := range bounds {
				bounds[i] /= math.Sqrt2
			}
			anneal = search.AnnealLinear
		}
		if r.As("parseval").Prove(slices.Min(bounds)); !r.Options.NoStart {
			annealBriefly(ctx, anneal, in, r.As("start"), startWalks)
		}
		scaled := *in
		scaled.Height = modelHeight
		return solveLengths(ctx, r, plan(ctx, &scaled, in.Height/modelHeight, r), lengths, bounds)
	}
	return f
}

func sizeOf(in *Instance, lengths ...int) (size limit.Size) {
	for _, length := range lengths {
		size.Coefficients += float64(length) * float64(len(in.Lengths)*(2*in.Harmonics+in.N))
		size.Lines += float64(length) * float64(len(in.Lengths))
	}
	return size
}

// solveLengths solves the lengths in parallel, under the run's one cutoff. The
// instance's bound is the least of theirs.
func solveLengths(ctx context.Context, r *run, solve lengthSolver, lengths []int, bounds []float64) error {
	single := r.As(r.Options.Method)
	single.Options.Threads = 1

	var mu sync.Mutex
	finished := 0
	advance := func(by int) {
		mu.Lock()
		defer mu.Unlock()
		finished += by
		r.Stage(fmt.Sprintf("%d of %d lengths finished", finished, len(lengths)))
	}
	advance(0)
	return parallel.Each(ctx, r.Options.Threads, len(lengths), func(ctx context.Context, i int) (err error) {
		if bounds[i] < r.Cutoff() {
			err = solve(ctx, single, lengths[i], func(bound float64) {
				mu.Lock()
				defer mu.Unlock()
				// A ring that was cut off after it lowered the cutoff is not in the solver's bound.
				bounds[i] = max(bounds[i], min(bound, r.Cutoff()))
				r.Prove(slices.Min(bounds))
			})
		}
		if err == nil && ctx.Err() == nil {
			advance(1)
		}
		return err
	})
}
