package mesh

import (
	"context"

	"github.com/milp/milp/formulations/mesh/internal/grid"
	"github.com/milp/milp/model"
)

func cuts() formulation {
	return combine(formulation{
		Name: "cuts", Summary: "lazy separator cuts, and branching on intervals of the ratio", Lazy: true,
	}, perCell(14), func(ctx context.Context, in *Instance, g *grid.Grid, r *run) error {
		return newCutTree(in, g, r).search(ctx)
	}, func(s *selection) {
		s.addIntervalRatio(wholeBox(s.g))
		s.addSeparators(context.Background(), s.addRoot(), func(grid.Cut) {})
	}, exactThreshold)
}

// addSeparators makes connectivity lazy, after Fischetti et al., "Thinning out
// Steiner trees": a chosen cell has the root on its side of any wall of cells, or
// a chosen cell in the wall. It tells found of each cut, and returns what turns
// one into a row. Once ctx ends, it seeks no more cuts than it takes to reject a point.
func (s *selection) addSeparators(ctx context.Context, root []model.Var, found func(grid.Cut)) func(grid.Cut) model.Constraint {
	row := func(cut grid.Cut) model.Constraint {
		var reached model.Expr
		for _, v := range cut.Wall {
			reached = reached.Plus(s.x[v])
		}
		for _, v := range cut.Roots {
			reached = reached.Plus(root[v])
		}
		return model.LE(s.x[cut.Cell], reached)
	}
	for v, cell := range s.g.Cells {
		s.m.Add("neighbour", row(grid.Cut{Cell: v, Wall: s.g.Neighbours[v], Roots: []int{v}}), cell.Row, cell.Column)
	}
	separator := grid.NewSeparator(s.g)
	separate := func(point model.Point) (rows []model.Constraint) {
		x, y := make([]float64, len(s.x)), make([]float64, len(s.x))
		for v := range x {
			x[v], y[v] = point.Value(s.x[v]), point.Value(root[v])
		}
		for _, cut := range separator.Separate(ctx, x, y) {
			found(cut)
			rows = append(rows, row(cut))
		}
		return rows
	}
	s.lazy.Integer, s.lazy.Fractional = separate, separate
	return row
}
