package mesh

import (
	"context"

	"github.com/milp/milp/backends"
)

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

func border() formulation {
	var f formulation
	f = combine(formulation{
		Name: "border", Summary: "the size less alpha times the border: a heuristic", NoStart: true,
		Caveat: "border is a heuristic: its answer counts only if it is connected, and it proves nothing",
		Search: func(ctx context.Context, in *Instance, r *run) error {
			program, err := f.Build(ctx, in)
			if err != nil {
				return err
			}
			res, err := backends.Solve(ctx, r.Options.Solver, program.Model, r.SolverOptions()...)
			if err != nil {
				return err
			}
			if r.Account(res); res.Status == backends.Infeasible {
				r.ProveInfeasible(noRegion)
			} else if s, err := program.Decode(res.Point); err == nil {
				r.Offer(s)
			} else if res.HasSolution() {
				r.Note("its answer does not count: " + err.Error())
			}
			return nil
		},
	}, fractionalRatio, borderCost)
	return f
}
