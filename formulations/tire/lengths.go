package tire

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/milp/milp/certificate"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/internal/limit"
	"github.com/milp/milp/formulations/internal/tuning"
	"github.com/milp/milp/formulations/tire/internal/search"
	"github.com/milp/milp/internal/parallel"
	"github.com/milp/milp/model"
)

// modelHeight is the height at which models are solved, whatever the instance's,
// since solvers' tolerances are absolute.
const modelHeight = 100

// builder builds a formulation for some lengths, as one model.
type builder func(in *Instance, lengths []int) *formulations.Program[Solution]

// planner prepares the solves of a run.
type planner func(ctx context.Context, in *Instance, r *run) lengthSolver

// lengthSolver solves one length, with a view of the run that has one thread. It looks only
// for rings below a ceiling, which is +Inf unless the formulation has pieces.
type lengthSolver func(ctx context.Context, r *run, length int, ceiling float64, onBound func(float64)) error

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
		if f.BuildPiece != nil && tuning.ProverServes(r.Options) {
			if err := all.raiseBound(ctx); err != nil {
				return err
			}
		}
		return all.pass(ctx, model.Inf)
	}
	return f
}

// swept completes a formulation whose search is a [sweep], and whose certificate has a piece
// for each length.
func swept(f formulation, build builder, certified func(*Instance) plan, planned planner) formulation {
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
		_, program := certified(in).piece(lengths[i], piece.Cutoff)
		program.Lazy.Integer = func(model.Point) []model.Constraint { return nil } // the certificate lists the cuts
		return program, nil
	}
	return byLength(f, build, planned)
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

	mu     sync.Mutex
	bounds []float64
}

// raiseBound shows that no ring is below some shares of the cutoff. A length's bound says
// nothing until every length has one, and a tree grows so steeply with its level that these
// passes cost little beside the last.
func (s *lengthSweep) raiseBound(ctx context.Context) error {
	for _, share := range shares() {
		if s.run.Cutoff() == model.Inf || ctx.Err() != nil {
			break
		}
		if err := s.pass(ctx, share*s.run.Cutoff()); err != nil {
			return err
		}
	}
	return nil
}

func shares() (s []float64) {
	for _, f := range strings.Fields(os.Getenv("SHARES")) {
		x, _ := strconv.ParseFloat(f, 64)
		s = append(s, x)
	}
	return s
}

// pass solves every length that may have a ring below a ceiling.
func (s *lengthSweep) pass(ctx context.Context, ceiling float64) error {
	r := s.run
	single := r.As(r.Options.Method)
	single.Options.Threads = 1

	finished := 0
	advance := func(by int) {
		s.mu.Lock()
		defer s.mu.Unlock()
		finished += by
		text := fmt.Sprintf("%d of %d lengths finished", finished, len(s.lengths))
		if ceiling < model.Inf {
			text += fmt.Sprintf(" up to %.4g", ceiling)
		}
		r.Stage(text)
	}
	advance(0)
	return parallel.Each(ctx, r.Options.Threads, len(s.lengths), func(ctx context.Context, i int) (err error) {
		if s.bounds[i] < min(ceiling, r.Cutoff()) {
			err = s.solve(ctx, single, s.lengths[i], ceiling, func(bound float64) { s.raise(i, bound) })
		}
		if err == nil && ctx.Err() == nil {
			advance(1)
		}
		return err
	})
}

func (s *lengthSweep) raise(i int, bound float64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	// A ring that was cut off after it lowered the cutoff is not in the solver's bound.
	s.bounds[i] = max(s.bounds[i], min(bound, s.run.Cutoff()))
	s.run.Prove(slices.Min(s.bounds))
}
