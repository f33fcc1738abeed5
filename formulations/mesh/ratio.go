package mesh

import (
	"github.com/milp/milp/formulations/mesh/internal/grid"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/linearize"
)

// fractionalRatio is the report's (5) to (10): y is one over the region's weight,
// and u = x × y.
func fractionalRatio(s *selection) {
	var ratio model.Expr
	for k, name := range [...][2]string{{"y", "u"}, {"z", "v"}} {
		bigM := 0.0
		for _, cell := range s.g.Cells {
			bigM = max(bigM, 1/cell.C[k])
		}
		inverse := s.m.Continuous(name[0], 0, bigM)
		share := make([]model.Var, len(s.x))
		for v, cell := range s.g.Cells {
			share[v] = linearize.Product(s.m, name[1], s.x[v], inverse, cell.Row, cell.Column)
		}
		s.m.Add(name[0]+"_inverts", s.weighted(share, func(c grid.Cell) float64 { return c.C[k] }).EQ(1))
		ratio = ratio.Plus(s.weighted(share, func(c grid.Cell) float64 { return c.H[k] * c.C[k] }))
	}
	s.m.Add("ratio", ratio.GE(s.g.Threshold))
}
