package tire

import (
	"context"

	"github.com/milp/milp/formulations"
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
	return swept(formulation{
		Name: "tangent", Summary: "exact, with lazy tangent cuts and rotations broken by the cycle lemma", Lazy: true,
	}, buildTangent, planFor, func(ctx context.Context, in *Instance, r *run) lengthSolver {
		return newSweep(ctx, r, planFor(in)).solve
	})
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
