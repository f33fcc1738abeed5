package tire

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/milp/milp/certificate"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/internal/limit"
	"github.com/milp/milp/formulations/internal/tuning"
	"github.com/milp/milp/formulations/tire/internal/search"
	"github.com/milp/milp/internal/parallel"
)

// modelHeight is the height at which models are solved, whatever the instance's,
// since solvers' tolerances are absolute.
const modelHeight = 100

// builder builds a formulation for some lengths, as one model.
type builder func(in *Instance, lengths []int) *formulations.Program[Solution]

// planner prepares the solves of a run.
type planner func(ctx context.Context, in *Instance, r *run) lengthSolver

// lengthSolver solves one length, with a view of the run that has one thread.
type lengthSolver func(ctx context.Context, r *run, length int, onBound func(float64)) error

type formulation = formulations.Formulation[*Instance, Solution]

// byLength completes a formulation that is exported whole and solved by length.
func byLength(f formulation, build builder, plan planner) formulation {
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
		if err := checkSize(in, lengths[0]); err != nil {
			return err
		}
		bounds := parsevalBounds(&f, in, lengths)
		r.As("parseval").Prove(slices.Min(bounds))
		if !r.Options.NoStart {
			anneal := search.Anneal
			if f.Objective != nil {
				anneal = search.AnnealLinear
			}
			annealBriefly(ctx, anneal, in, r.As("start"), startWalks)
		}

		all := &lengthSweep{run: r, solve: plan(ctx, in, r), lengths: lengths, bounds: bounds}
		// A solver's tree cannot wait for its turn, and a sweep's has no bound until it ends.
		inTurns := f.BuildPiece != nil && f.Objective == nil && tuning.ProverServes(r.Options)
		return all.solveAll(ctx, inTurns)
	}
	return f
}

// pieceBuilder returns the model of the rings of one length that might beat a level.
type pieceBuilder func(in *Instance, length int, level float64) *formulations.Program[Solution]

// withPieces gives a formulation a certificate that has a piece for each length.
func withPieces(f formulation, build pieceBuilder) formulation {
	f.Pieces = func(_ context.Context, in *Instance, cutoff float64) (names []string, err error) {
		lengths := in.spec().RingLengths()
		for i, bound := range parsevalBounds(&f, in, lengths) {
			if bound < cutoff {
				names = append(names, pieceName(lengths[i]))
			}
		}
		return names, nil
	}
	f.BuildPiece = func(_ context.Context, in *Instance, piece formulations.Piece) (*formulations.Program[Solution], error) {
		lengths := in.spec().RingLengths()
		i := slices.IndexFunc(lengths, func(length int) bool { return pieceName(length) == piece.Name })
		if i < 0 {
			return nil, fmt.Errorf("%w: the instance has no piece %.40q", certificate.ErrInvalid, piece.Name)
		}
		if err := checkSize(in, lengths[0]); err != nil {
			return nil, err
		}
		return build(in, lengths[i], piece.Cutoff), nil
	}
	return f
}

func pieceName(length int) string { return fmt.Sprint("length ", length) }

// parsevalBounds returns, for each length, the bound that needs no search.
func parsevalBounds(f *formulation, in *Instance, lengths []int) []float64 {
	bounds := in.spec().LowerBounds(lengths)
	if f.Objective == nil {
		return bounds
	}
	// The larger of |a_k| and |b_k| is at least this share of the amplitude.
	for i := range bounds {
		bounds[i] /= math.Sqrt2
	}
	return bounds
}

func checkSize(in *Instance, shortest int) error {
	const advice = "use the method anneal"
	return cmp.Or(sizeOf(in, shortest).Check(advice), layeredSize(in).Check(advice))
}

func sizeOf(in *Instance, lengths ...int) (size limit.Size) {
	for _, length := range lengths {
		size.Coefficients += float64(length) * float64(len(in.Lengths)*(2*in.Harmonics+in.N))
		size.Lines += float64(length) * float64(len(in.Lengths))
	}
	return size
}

// lengthSweep solves the lengths in parallel, under the run's one cutoff. The instance's
// bound is the least of theirs.
type lengthSweep struct {
	run     *run
	solve   lengthSolver
	lengths []int

	mu       sync.Mutex
	bounds   []float64
	finished int
}

// mostInTurns limits the lengths whose trees are in memory at once.
const mostInTurns = 64

// solveAll solves each length that may beat the cutoff. In turns, the lengths give way to
// whichever has the least bound, so that the instance's bound rises all along.
func (s *lengthSweep) solveAll(ctx context.Context, inTurns bool) error {
	r := s.run
	single := r.As(r.Options.Method)
	single.Options.Threads = 1
	turns, begun := parallel.NewTurns(r.Options.Threads), r.Options.Threads
	if inTurns {
		begun = max(begun, mostInTurns)
	}
	s.advance(0)
	return parallel.Each(ctx, begun, len(s.lengths), func(ctx context.Context, i int) (err error) {
		turns.Take(s.bounds[i])
		defer turns.Leave()
		if s.bounds[i] < r.Cutoff() && ctx.Err() == nil {
			err = s.solve(ctx, single, s.lengths[i], func(bound float64) {
				s.raise(i, bound)
				if bound < r.Cutoff() {
					turns.GiveWay(bound)
				}
			})
		}
		if err == nil && ctx.Err() == nil && settles(r, s.bounds[i]) {
			s.advance(1)
		}
		return err
	})
}

// settles reports whether a length's bound leaves no room for a better ring.
func settles(r *run, bound float64) bool {
	const nearly = 0.999
	return bound >= nearly*(1-r.Options.Gap)*r.Cutoff()
}

func (s *lengthSweep) advance(by int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.finished += by
	s.run.Stage(fmt.Sprintf("%d of %d lengths finished", s.finished, len(s.lengths)))
}

func (s *lengthSweep) raise(i int, bound float64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	// A ring that was cut off after it lowered the cutoff is not in the solver's bound.
	s.bounds[i] = max(s.bounds[i], min(bound, s.run.Cutoff()))
	s.run.Prove(slices.Min(s.bounds))
}
