package mesh

import (
	"context"
	"slices"
	"time"

	"github.com/milp/milp/formulations/mesh/internal/grid"
	"github.com/milp/milp/internal/parallel"
	"github.com/milp/milp/model"
)

func levels() formulation {
	return byLevels(formulation{Name: "levels", Summary: "connectivity by levels, with the M* cut and the height bound"}, allParents)
}

func lazyLevels() formulation {
	return byLevels(formulation{Name: "lazy-levels", Summary: "the same rows, added as they are violated", Lazy: true}, lazyParents)
}

// ladder holds the binaries that put a cell at a level. It has the zero Var for a
// level that a cell cannot have.
type ladder [][]model.Var

// byLevels completes a formulation from its way of adding (13).
//
// With every level open to every cell, a solver seldom finds any region. So it first
// gets the model with the best cell as the root, and each other cell at its distance
// from there, or a short detour further. A region of M* cells in that is the proof.
func byLevels(f formulation, parents func(*selection, ladder)) formulation {
	whole := func(s *selection) {
		// From its centre, no cell of a region of M* cells is more than M*/2 steps away.
		parents(s, s.addLevels(s.most/2+1, func(_, _ int) bool { return true }))
	}
	lines := func(cells, most int) int { return cells * (most + 12) }
	return combine(f, lines, func(ctx context.Context, in *Instance, g *grid.Grid, r *run) error {
		if err := newTree(in, g, r, nil).search(ctx); err != nil || ctx.Err() != nil {
			return err
		}
		distance := g.Distances(g.Ranked[0])
		// A grid's paths between two cells are all odd or all even.
		for _, detour := range []int{0, 2, 6, 14} {
			err := searchPart(ctx, in, g, r, func(s *selection) {
				parents(s, s.addLevels(min(s.most, slices.Max(distance)+detour+1), func(v, h int) bool {
					extra := h - distance[v]
					return distance[v] >= 0 && extra >= 0 && extra <= detour && extra%2 == 0
				}))
			})
			if err != nil || ctx.Err() != nil {
				return err
			}
		}
		return newTree(in, g, r, whole).search(ctx)
	}, fractionalRatio, whole)
}

// searchPart briefly solves a model that has only some of the regions, and so proves nothing.
func searchPart(ctx context.Context, in *Instance, g *grid.Grid, r *run, link piece) error {
	ctx, cancel := parallel.Share(ctx, 0.25, 10*time.Second)
	defer cancel()
	t := newTree(in, g, r, link)
	t.onBound = nil
	return t.search(ctx)
}

// addLevels adds (11), (12) and (14), for the levels under a height that are open to a cell.
func (s *selection) addLevels(height int, open func(v, h int) bool) ladder {
	level := make(ladder, len(s.x))
	var roots model.Expr
	for v, cell := range s.g.Cells {
		var all model.Expr
		level[v] = make([]model.Var, height)
		for h := range height {
			if open(v, h) {
				level[v][h] = s.m.Binary("level", cell.Row, cell.Column, h)
				all = all.Plus(level[v][h])
			}
		}
		s.m.Add("one_level", model.EQ(all, s.x[v]), cell.Row, cell.Column)
		if level.has(v, 0) {
			roots = roots.Plus(level[v][0])
		}
	}
	s.m.Add("one_root", roots.EQ(1))
	return level
}

func (l ladder) has(v, h int) bool { return l[v][h] != model.Var{} }

// hasParent is (13).
func (s *selection) hasParent(level ladder, v, h int) model.Constraint {
	var parents model.Expr
	for _, u := range s.g.Neighbours[v] {
		if level.has(u, h-1) {
			parents = parents.Plus(level[u][h-1])
		}
	}
	return model.LE(level[v][h], parents)
}

func allParents(s *selection, level ladder) {
	for v := range level {
		for h := 1; h < len(level[v]); h++ {
			if level.has(v, h) {
				s.m.Add("parent", s.hasParent(level, v, h), s.g.Cells[v].Row, s.g.Cells[v].Column, h)
			}
		}
	}
}

func lazyParents(s *selection, level ladder) {
	s.lazy.Integer = func(point model.Point) (cuts []model.Constraint) {
		for v := range level {
			for h := 1; h < len(level[v]); h++ {
				if !level.has(v, h) || !point.Bool(level[v][h]) || point.Violation(s.hasParent(level, v, h)) < 0.5 {
					continue
				}
				// One level at a time, the cell would only move to the next.
				for other := 1; other < len(level[v]); other++ {
					if level.has(v, other) {
						cuts = append(cuts, s.hasParent(level, v, other))
					}
				}
			}
		}
		return cuts
	}
}
