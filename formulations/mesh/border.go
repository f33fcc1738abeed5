package mesh

import (
	"context"
	"errors"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/mesh/internal/grid"
	"github.com/milp/milp/internal/parallel"
	"github.com/milp/milp/model"
)

func border() formulation {
	return combine(formulation{
		Name: "border", Summary: "the size less alpha times the border: a heuristic", NoStart: true, Heuristic: true,
		Caveat: "border is a heuristic: its answer counts only if it is connected, and it proves nothing",
	}, perCell(15), solveBorder, fractionalRatio, borderCost)
}

func solveBorder(ctx context.Context, in *Instance, g *grid.Grid, r *run) error {
	// Without its deadline, the bound keeps to a fixed amount of work.
	program, ok := parallel.Await(ctx, func() *formulations.Program[Solution] {
		return newSelection(in, g, 1, g.SizeBound(context.WithoutCancel(ctx)), fractionalRatio, borderCost).program()
	})
	if !ok {
		return nil
	}
	res, err := backends.Solve(ctx, r.Options.Solver, program.Model, r.SolverOptions()...)
	switch {
	case errors.Is(err, backends.ErrNumerical):
		r.Note("its big Ms are too much for the solver: " + err.Error())
		return nil
	case err != nil:
		return err
	}
	r.Account(res)
	if res.Status == backends.Infeasible {
		// The big Ms may have misled the solver, so the boxes have to agree.
		t := newTree(in, g, r, nil)
		t.onBound = func(float64) {}
		return t.search(ctx)
	}
	if s, err := program.Decode(res.Point); err == nil {
		r.Offer(s)
	} else if res.HasSolution() {
		r.Note("its answer does not count: " + err.Error())
	}
	return nil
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
