package scip

import (
	"math"

	"github.com/milp/milp/backends/scip/internal/sciplib"
	"github.com/milp/milp/model"
)

func (s *search) addQuadRows() {
	for _, row := range s.a.QuadRows {
		if len(row.Cone) > 0 {
			s.addCone(row.Cone[0], row.Cone[1:])
		} else {
			s.addQuadRow(row)
		}
	}
}

func (s *search) addQuadRow(row model.QuadRow) {
	unit := rowUnit(row)
	var left, right []uintptr
	var coefs []float64
	for _, t := range row.Expr.Terms() {
		left = append(left, s.vars[t.X.Index()])
		right = append(right, s.vars[t.Y.Index()])
		coefs = append(coefs, unit*t.Coef)
	}
	index, values := flatten(row.Expr.Linear().Times(unit))
	s.addCons(func(cons *uintptr, name *byte) sciplib.Code {
		return s.api.CreateConsBasicQuadraticNonlinear(s.scip, cons, name, int32(len(index)), s.pick(index), values,
			int32(len(coefs)), left, right, coefs, clamp(unit*row.Lower), clamp(unit*row.Upper))
	})
}

// rowUnit returns the power of two that scales a row of small numbers up. SCIP's tolerance
// is absolute, and could exceed the whole of a limit on a variance.
func rowUnit(row model.QuadRow) float64 {
	size, furthest := 0.0, 1e12
	for _, t := range row.Expr.Terms() {
		size = max(size, math.Abs(t.Coef))
		if t.X != t.Y || t.Coef < 0 {
			furthest = 1e4 // terms may cancel, and their rounding errors must stay below the tolerance
		}
	}
	linear := row.Expr.Linear().Terms()
	for _, t := range linear {
		size = max(size, math.Abs(t.Coef))
	}
	if len(linear) == 0 && row.Upper > 0 {
		size = min(size, max(row.Upper, size/furthest))
	}
	if size == 0 || size >= 1 {
		return 1
	}
	return math.Exp2(math.Ceil(-math.Log2(size)))
}

// addCone states ‖xs‖ ≤ bound with the root taken, so that SCIP's tolerance applies to
// lengths. On their squares, it would allow a miss of its own square root near the tip.
func (s *search) addCone(bound model.Expr, xs []model.Expr) {
	var index []int32
	for _, x := range xs {
		index = append(index, s.varFor(x))
	}
	above := s.varFor(bound)
	s.addCons(func(cons *uintptr, name *byte) sciplib.Code {
		return s.api.CreateConsBasicSOCNonlinear(s.scip, cons, name, int32(len(index)), s.pick(index), nil, nil, 0, s.vars[above], 1, 0)
	})
}

// varFor returns the position of a variable that equals e, adding one if need be.
func (s *search) varFor(e model.Expr) int32 {
	index, values := flatten(e)
	if len(index) == 1 && values[0] == 1 && e.Constant() == 0 {
		return index[0]
	}
	return s.addSum(index, values, e.Constant())
}
