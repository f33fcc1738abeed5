package mesh

import "github.com/milp/milp/model"

func levels() formulation {
	return combine(formulation{Name: "levels", Summary: "connectivity by levels, with the M* cut and the height bound"},
		levelLines, linkedBy(allParents), fractionalRatio, allParents)
}

func lazyLevels() formulation {
	return combine(formulation{Name: "lazy-levels", Summary: "the same rows, added as they are violated", Lazy: true},
		levelLines, linkedBy(lazyParents), fractionalRatio, lazyParents)
}

func levelLines(cells, most int) int { return cells * (most + 12) }

func allParents(s *selection) {
	level := s.addLevels()
	for v := range level {
		for h := 1; h < len(level[v]); h++ {
			s.m.Add("parent", s.hasParent(level, v, h), s.g.Cells[v].Row, s.g.Cells[v].Column, h)
		}
	}
}

func lazyParents(s *selection) {
	level := s.addLevels()
	s.lazy.Integer = func(point model.Point) (cuts []model.Constraint) {
		for v := range level {
			for h := 1; h < len(level[v]); h++ {
				if !point.Bool(level[v][h]) || point.Violation(s.hasParent(level, v, h)) < 0.5 {
					continue
				}
				// One level at a time, the cell would only move to the next.
				for other := 1; other < len(level[v]); other++ {
					cuts = append(cuts, s.hasParent(level, v, other))
				}
			}
		}
		return cuts
	}
}

// addLevels adds (11), (12) and (14). From its centre, no cell of a region of M*
// cells is more than M*/2 steps away.
func (s *selection) addLevels() [][]model.Var {
	height := s.most/2 + 1
	level := make([][]model.Var, len(s.x))
	for v, cell := range s.g.Cells {
		for h := range height {
			level[v] = append(level[v], s.m.Binary("level", cell.Row, cell.Column, h))
		}
		s.m.Add("one_level", model.EQ(model.Sum(level[v]...), s.x[v]), cell.Row, cell.Column)
	}
	s.m.Add("one_root", model.Sum(model.Column(level, 0)...).EQ(1))
	return level
}

// hasParent is (13).
func (s *selection) hasParent(level [][]model.Var, v, h int) model.Constraint {
	return model.LE(level[v][h], s.around(v, func(u int) model.Var { return level[u][h-1] }))
}
