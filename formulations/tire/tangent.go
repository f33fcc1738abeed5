package tire

import (
	"math"

	"github.com/milp/milp/formulations"
	"github.com/milp/milp/model"
)

// noiseTolerance is a little above the solvers' own, so that every cut bites.
const noiseTolerance = 2e-6

const (
	// The harmonics nearest N are the loud ones. This many start with a polygon of
	// tangents; more would slow every node by more than they prune.
	loudHarmonics = 9
	polygonSides  = 16
)

// tangent is exact: √(a_k² + b_k²) ≤ z is a_k cos θ + b_k sin θ ≤ z for every θ,
// and the separator adds the θ that a point violates.
func tangent() formulations.Formulation[*Instance, Solution] {
	return byLength(formulations.Formulation[*Instance, Solution]{
		Name: "tangent", Summary: "exact, with lazy tangent cuts and rotations broken by the cycle lemma", Lazy: true,
	}, buildTangent)
}

func buildTangent(in *Instance, lengths []int, _ *run) *formulations.Program[Solution] {
	r := newRings(in, lengths, true)
	a, b := make([]model.Expr, in.Harmonics+1), make([]model.Expr, in.Harmonics+1)
	tangentAt := func(k int, angle float64) model.Constraint {
		sin, cos := math.Sincos(angle)
		return model.LE(a[k].Times(cos*one(math.Abs(cos) > 1e-12)).Plus(b[k].Times(sin*one(math.Abs(sin) > 1e-12))), r.z)
	}
	for rank, k := range in.spec().ByLoudness() {
		if rank >= loudHarmonics {
			a[k], b[k] = r.harmonic(k)
			continue
		}
		varA, varB := r.harmonicVars(k)
		a[k], b[k] = model.AsExpr(varA), model.AsExpr(varB)
		for side := range polygonSides {
			r.m.Add("tangent", tangentAt(k, 2*math.Pi*float64(side)/float64(polygonSides)), k, side)
		}
	}
	program := &formulations.Program[Solution]{Model: r.m, Decode: r.decode}
	program.Lazy.Integer = func(point model.Point) []model.Constraint {
		var cuts []model.Constraint
		for k := 1; k <= in.Harmonics; k++ {
			if x, y := point.Value(a[k]), point.Value(b[k]); math.Hypot(x, y) > point.Value(r.z)+noiseTolerance {
				cuts = append(cuts, tangentAt(k, math.Atan2(y, x)))
			}
		}
		return cuts
	}
	return program
}
