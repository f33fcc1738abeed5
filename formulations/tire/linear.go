package tire

import (
	"context"
	"math"

	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/internal/tuning"
	"github.com/milp/milp/model"
)

func linear() formulation {
	return byLength(withPieces(formulation{
		Name:    "linear",
		Summary: "the paper's program P: minimises the largest |a_k| or |b_k|, not the noise",
		Caveat: "the objective is the linear stand-in max(|a_k|, |b_k|), not the noise: " +
			"its optimum is in general not the quietest tire, which the formulation tangent finds",
		Objective: (*Instance).linearNoise,
	}, linearPiece), func(in *Instance, lengths []int) *formulations.Program[Solution] {
		r := programP(in, lengths)
		return &formulations.Program[Solution]{Model: r.m, Decode: r.decode}
	}, planLinear)
}

// planLinear keeps every |a_k| and |b_k| under the cutoff, in every rotation.
//
// If one rotation has that, the ring's amplitudes are under √2 times the cutoff. So it
// is enough to find one rotation of each such ring, which is several times quicker. But
// there are hundreds of those, too many for a solver that starts again at each.
func planLinear(ctx context.Context, in *Instance, r *run) lengthSolver {
	p := planForAmplitudes(in)
	if !r.Options.KeepCertificate && !tuning.ProverServes(r.Options) && !tuning.TakesCuts(r.Options.Solver) {
		p.shape, p.stretch = square, 1
	}
	return newSweep(ctx, r, p).solve
}

// linearPiece is the model of a sweep that keeps its certificate.
func linearPiece(in *Instance, length int, level float64) *formulations.Program[Solution] {
	_, program := planForAmplitudes(in).piece(length, level)
	program.Lazy.Integer = func(model.Point) []model.Constraint { return nil } // the certificate lists the cuts
	return program
}

func planForAmplitudes(in *Instance) plan {
	p := planFor(in)
	p.linear, p.stretch = true, math.Sqrt2
	p.loud += 2
	return p
}

// programP is (3) to (19). Rotating a ring changes a_k and b_k, so it keeps every
// rotation.
func programP(in *Instance, lengths []int) *rings {
	r := newRings(in, lengths)
	for k := 1; k <= in.Harmonics; k++ {
		a, b := r.harmonicVars(k)
		r.m.Add("a_below", model.LE(a, r.z), k)
		r.m.Add("a_above", a.Plus(r.z).GE(0), k)
		r.m.Add("b_below", model.LE(b, r.z), k)
		r.m.Add("b_above", b.Plus(r.z).GE(0), k)
	}
	return r
}
