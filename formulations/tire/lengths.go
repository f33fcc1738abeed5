package tire

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/internal/limit"
	"github.com/milp/milp/formulations/internal/tuning"
	"github.com/milp/milp/formulations/tire/internal/search"
	"github.com/milp/milp/internal/parallel"
)

// modelHeight is the height at which models are solved, whatever the instance's,
// since solvers' tolerances are absolute.
const modelHeight = 100

// builder builds a formulation for some lengths. r is nil outside a solve.
type builder func(in *Instance, lengths []int, r *run) *formulations.Program[Solution]

// byLength completes a formulation that is exported whole and solved by length.
func byLength(f formulations.Formulation[*Instance, Solution], build builder) formulations.Formulation[*Instance, Solution] {
	f.Build = func(_ context.Context, in *Instance) (*formulations.Program[Solution], error) {
		lengths := in.spec().RingLengths()
		if err := limit.Export.Check(sizeOf(in, lengths...), "fix one length"); err != nil {
			return nil, err
		}
		return build(in, lengths, nil), nil
	}
	// The start waits for the check of the size, so that a refusal comes at once.
	f.NoStart = true
	f.Search = func(ctx context.Context, in *Instance, r *run) error {
		lengths := in.spec().RingLengths()
		if len(lengths) == 0 {
			r.ProveInfeasible("no mix of pitches has the length asked for")
			return nil
		}
		if err := limit.Solve.Check(sizeOf(in, lengths[0]), "use the method anneal"); err != nil {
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
		return solveLengths(ctx, in, r, build, lengths, bounds)
	}
	return f
}

func sizeOf(in *Instance, lengths ...int) (size limit.Size) {
	for _, length := range lengths {
		size.Coefficients += float64(length) * float64(len(in.Lengths)*(2*in.Harmonics+in.N))
	}
	return size
}

// solveLengths solves the lengths in parallel, under the run's one cutoff. The
// instance's bound is the least of theirs.
func solveLengths(ctx context.Context, in *Instance, r *run, build builder, lengths []int, bounds []float64) error {
	scaled := *in
	scaled.Height = modelHeight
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
			program, ok := parallel.Await(ctx, func() *formulations.Program[Solution] { return build(&scaled, lengths[i:i+1], single) })
			if !ok {
				return nil
			}
			program.Scale, program.Tuning = in.Height/modelHeight, tuning.Enumeration
			err = single.SolveProgram(ctx, program, func(bound float64) {
				mu.Lock()
				defer mu.Unlock()
				bounds[i] = math.Max(bounds[i], bound)
				r.Prove(slices.Min(bounds))
			})
		}
		if err == nil && ctx.Err() == nil {
			advance(1)
		}
		return err
	})
}
