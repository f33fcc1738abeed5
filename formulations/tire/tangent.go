package tire

import (
	"context"
	"time"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/internal/tuning"
	"github.com/milp/milp/internal/parallel"
	"github.com/milp/milp/model"
)

// noiseTolerance is a little above the solvers' own, so that every cut bites.
const noiseTolerance = 2e-6

// loudHarmonics is how many start with a polygon of tangents. Those nearest N are the
// loud ones, and more would slow every node by more than they prune.
func loudHarmonics(in *Instance) int { return min(max(in.N/2, 7), 12) }

// tangent is exact: √(a_k² + b_k²) ≤ z is a_k cos θ + b_k sin θ ≤ z for every θ,
// and the separator adds the θ that a point violates.
func tangent() formulation {
	f := formulation{Name: "tangent", Summary: "exact, with lazy tangent cuts and rotations broken by the cycle lemma", Lazy: true}
	return byLength(withPieces(f, tangentPiece), buildTangent, planTangent)
}

// planTangent gives each length to the prover. A solver's own tree does better on a sweep,
// which also takes over a length whose proof has outgrown its memory.
func planTangent(ctx context.Context, in *Instance, whole *run) lengthSolver {
	bySweep := newSweep(ctx, whole, planFor(in))
	bySweep.bySolver = true
	byProver := tuning.ProverServes(whole.Options)
	if !byProver && !whole.Options.KeepCertificate {
		return bySweep.solve
	}
	return func(ctx context.Context, r *run, length int, onBound func(float64)) error {
		program, built := parallel.Await(ctx, func() *formulations.Program[Solution] { return tangentPiece(in, length, model.Inf) })
		if !built {
			return nil
		}
		program.Tuning = tuning.Enumeration
		if byProver {
			program.Tuning = tuning.Prover
		}
		separate, proved := program.Lazy.Integer, 0.0
		program.Lazy.Integer = func(point model.Point) []model.Constraint {
			found, _ := program.Decode(point) // a whole point is a ring
			r.Offer(found)
			return separate(point)
		}
		err := r.SolveProgram(ctx, program, func(bound float64) {
			proved = bound
			onBound(bound)
		})
		timeLeft := ctx.Err() == nil && parallel.Remaining(ctx, time.Hour) > time.Minute
		if err != nil || settles(r, proved) || !timeLeft || r.Options.Checking == backends.CheckToCertificate {
			return err
		}
		return bySweep.solve(ctx, r, length, onBound)
	}
}

func tangentPiece(in *Instance, length int, _ float64) *formulations.Program[Solution] {
	p := planFor(in)
	program := buildTangent(p.in, []int{length})
	program.Scale, program.Piece = p.scale, &formulations.Piece{Name: pieceName(length), Cutoff: model.Inf}
	return program
}

func buildTangent(in *Instance, lengths []int) *formulations.Program[Solution] {
	l := newLayers(in, lengths, true)
	for _, k := range l.spec.ByLoudness()[:min(loudHarmonics(in), in.Harmonics)] {
		l.addPolygon(k)
	}
	program := &formulations.Program[Solution]{Model: l.m, Decode: l.decode}
	program.Lazy.Integer = func(point model.Point) (cuts []model.Constraint) {
		found, _ := l.decode(point) // a whole point is a ring
		for _, e := range l.loudest(found.Sequence, circle, point.Value(l.z)+noiseTolerance) {
			cuts = append(cuts, model.LE(e, l.z))
		}
		return cuts
	}
	return program
}
