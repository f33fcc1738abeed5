package mesh

import (
	"context"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/model"
)

func border() formulation {
	var f formulation
	f = combine(formulation{
		Name: "border", Summary: "the size less alpha times the border: a heuristic", NoStart: true, Heuristic: true,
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

// borderCost is (15) to (18): it charges for each edge between a chosen cell and
// anything else, which favours compact regions and so often connected ones.
func borderCost(s *selection) {
	var length model.Expr
	for v, cell := range s.g.Cells {
		length = length.PlusTerm(float64(4-len(s.g.Neighbours[v])), s.x[v])
		for side, u := range s.g.Neighbours[v] {
			if u < v {
				continue
			}
			edge := s.m.Continuous("side", 0, 1, cell.Row, cell.Column, side)
			s.m.Add("leaves", model.GE(edge, s.x[v].Minus(s.x[u])), cell.Row, cell.Column, side)
			s.m.Add("joins", model.GE(edge, s.x[u].Minus(s.x[v])), cell.Row, cell.Column, side)
			length = length.Plus(edge)
		}
	}
	s.m.Maximize(model.Sum(s.x...).Minus(length.Times(s.in.Alpha)))
}
