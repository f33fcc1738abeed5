package mesh

import "context"

func relaxed() formulation {
	return combine(formulation{
		Name: "relaxed", Summary: "the linearised ratio without connectivity: a bound", NoStart: true,
		Caveat: "relaxed leaves connectivity out, so its answer is a bound; it gives a region only if one happens to be connected",
		Search: func(ctx context.Context, in *Instance, r *run) error {
			g := in.territory()
			s := newSelection(in, g, 1, g.SizeBound(ctx), fractionalRatio, exactThreshold)
			return r.SolveProgram(ctx, s.program(), r.Prove)
		},
	}, fractionalRatio)
}
