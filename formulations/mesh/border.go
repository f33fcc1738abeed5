package mesh

import "github.com/milp/milp/model"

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
