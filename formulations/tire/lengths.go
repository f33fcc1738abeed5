package tire

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/internal/tuning"
	"github.com/milp/milp/internal/parallel"
)

const (
	// modelHeight is the height at which models are solved, whatever the
	// instance's, since solvers' tolerances are absolute.
	modelHeight = 100
	maxNonzeros = 100_000_000
)

// builder builds a formulation for some lengths. r is nil outside a solve.
type builder func(in *Instance, lengths []int, r *run) *formulations.Program[Solution]

// byLength completes a formulation that is exported whole and solved by length.
func byLength(f formulations.Formulation[*Instance, Solution], build builder) formulations.Formulation[*Instance, Solution] {
	f.Build = func(_ context.Context, in *Instance) (*formulations.Program[Solution], error) {
		lengths := in.spec().RingLengths()
		if err := checkSize(in, lengths); err != nil {
			return nil, err
		}
		return build(in, lengths, nil), nil
	}
	f.Search = func(ctx context.Context, in *Instance, r *run) error { return solveLengths(ctx, in, r, build) }
	return f
}

func checkSize(in *Instance, lengths []int) error {
	size := 0.0
	for _, length := range lengths {
		size += float64(length) * float64(len(in.Lengths)*(2*in.Harmonics+in.N))
	}
	if size > maxNonzeros {
		return fmt.Errorf("the model would have up to %.2g coefficients, past the limit of %.0g; fix one length, or use the method anneal", size, float64(maxNonzeros))
	}
	return nil
}

// solveLengths solves the lengths in parallel, under the run's one cutoff.
func solveLengths(ctx context.Context, in *Instance, r *run, build builder) error {
	lengths := in.spec().RingLengths()
	if len(lengths) == 0 {
		r.ProveInfeasible("no mix of pitches has the length asked for")
		return nil
	}
	if err := checkSize(in, lengths[:1]); err != nil {
		return err
	}
	scaled := *in
	scaled.Height = modelHeight
	single := r.As(r.Options.Method)
	single.Options.Threads = 1

	// The instance's bound is the least of the lengths', and no noise is negative.
	r.Prove(0)
	var mu sync.Mutex
	bounds := make([]float64, len(lengths))
	return parallel.Each(ctx, r.Options.Threads, len(lengths), func(ctx context.Context, i int) error {
		program := build(&scaled, lengths[i:i+1], single)
		program.Scale, program.Tuning = in.Height/modelHeight, tuning.Enumeration
		return single.SolveProgram(ctx, program, func(bound float64) {
			mu.Lock()
			defer mu.Unlock()
			bounds[i] = math.Max(bounds[i], bound)
			r.Prove(slices.Min(bounds))
		})
	})
}
