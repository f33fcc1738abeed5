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

type interval struct{ lower, upper float64 }

func (i interval) width() float64 { return i.upper - i.lower }

// box confines the three quantities whose products make the ratio nonlinear.
type box [3]interval

// The sides of a box: the region's two weights, and the part of the threshold
// that the slope has to reach. The altitude has to reach the rest.
const (
	slopeWeight = iota
	altitudeWeight
	slopeShare
)

func wholeBox(g *grid.Grid) (b box) {
	for _, cell := range g.Cells {
		b[slopeWeight].upper += cell.C[0]
		b[altitudeWeight].upper += cell.C[1]
	}
	b[slopeShare].lower, b[slopeShare].upper = g.ShareRange()
	return b
}

// addIntervalRatio relaxes the ratio within a box, and returns the box's variables.
//
// A region is valid when some share ρ has Σ Hp·Cp·x ≥ ρ·Σ Cp·x and
// Σ Ha·Ca·x ≥ (threshold - ρ)·Σ Ca·x. Each product is replaced by its two McCormick
// underestimates. With ρ alone confined to [s, t], they come to Σ (Hp - s)·Cp·x ≥ 0
// and Σ (Ha - threshold + t)·Ca·x ≥ 0; confining the weights too makes the error
// shrink with the square of the box.
func (s *selection) addIntervalRatio(b box) (sides [3]model.Expr) {
	share := s.m.Continuous("share", b[slopeShare].lower, b[slopeShare].upper)
	sides[slopeShare] = model.AsExpr(share)
	for k, need := range [...]model.Expr{model.AsExpr(share), model.Const(s.g.Threshold).Minus(share)} {
		sides[k] = s.weighted(s.x, func(c grid.Cell) float64 { return c.C[k] })
		s.m.Add("weight", sides[k].Between(b[k].lower, b[k].upper), k)
		least, most := s.m.Bounds(need)
		for corner, at := range [...][2]float64{{least, b[k].lower}, {most, b[k].upper}} {
			surplus := s.weighted(s.x, func(c grid.Cell) float64 { return (c.H[k] - at[0]) * c.C[k] })
			s.m.Add("mean", model.GE(surplus, need.PlusConst(-at[0]).Times(at[1])), k, corner)
		}
	}
	return sides
}
