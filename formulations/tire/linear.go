package tire

import (
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/model"
)

func linear() formulations.Formulation[*Instance, Solution] {
	return byLength(formulations.Formulation[*Instance, Solution]{
		Name:    "linear",
		Summary: "the paper's program P: minimises the largest |a_k| or |b_k|, not the noise",
		Caveat: "the objective is the linear stand-in max(|a_k|, |b_k|), not the noise: " +
			"its optimum is in general not the quietest tire, which the formulation tangent finds",
		Objective: (*Instance).linearNoise,
	}, func(in *Instance, lengths []int, _ *run) *formulations.Program[Solution] {
		r := programP(in, lengths)
		return &formulations.Program[Solution]{Model: r.m, Decode: r.decode}
	})
}

// programP is (3) to (19). Rotating a ring changes a_k and b_k, so it keeps every
// rotation.
func programP(in *Instance, lengths []int) *rings {
	r := newRings(in, lengths, false)
	for k := 1; k <= in.Harmonics; k++ {
		a, b := r.harmonicVars(k)
		r.m.Add("a_below", model.LE(a, r.z), k)
		r.m.Add("a_above", a.Plus(r.z).GE(0), k)
		r.m.Add("b_below", model.LE(b, r.z), k)
		r.m.Add("b_above", b.Plus(r.z).GE(0), k)
	}
	return r
}
