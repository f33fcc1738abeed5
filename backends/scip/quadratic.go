package scip

import (
	"math"

	"github.com/milp/milp/backends/scip/internal/sciplib"
	"github.com/milp/milp/model"
)

// addQuadratic adds variables above the objective's products, as SCIP's own
// objective is linear. A convex form goes in as a sum of squares, which
// SCIP cuts one by one, and by perspective where a binary switches a variable off.
func (s *search) addQuadratic() {
	if len(s.a.Quadratic) == 0 {
		return
	}
	unit := s.unit
	if s.convex == nil {
		s.addAbove(s.a.Quadratic, unit)
		return
	}
	for _, square := range s.convex.Squares {
		if j := square.Index[0]; len(square.Index) == 1 && square.Centre == 0 {
			s.addAbove([]model.QuadEntry{{I: j, J: j, Coef: square.Value[0] * square.Value[0]}}, unit)
			continue
		}
		var values []float64
		for _, value := range square.Value {
			values = append(values, math.Sqrt(unit)*value)
		}
		root := s.addSum(square.Index, values, -math.Sqrt(unit)*square.Centre)
		s.addAbove([]model.QuadEntry{{I: root, J: root, Coef: 1}}, 1)
	}
}

// addSum adds a variable that equals a sum to be squared, and returns its position.
func (s *search) addSum(index []int32, values []float64, constant float64) int32 {
	sum := s.addOwn(-infinity, 0, func(p model.Point) float64 { return dot(index, values, p) + constant })
	// Presolving would put the terms back in its place, and expand the square.
	s.ok(s.api.MarkDoNotAggrVar(s.scip, s.vars[sum]))
	s.ok(s.api.MarkDoNotMultaggrVar(s.scip, s.vars[sum]))
	s.addCons(func(cons *uintptr, name *byte) sciplib.Code {
		vars, coefs := s.pick(append([]int32{sum}, index...)), append([]float64{-1}, values...)
		return s.api.CreateConsBasicLinear(s.scip, cons, name, int32(len(vars)), vars, coefs, -constant, -constant)
	})
	return sum
}

// addOwn adds a variable that is not the model's, and returns its position.
func (s *search) addOwn(lower, cost float64, value func(model.Point) float64) int32 {
	s.vars = append(s.vars, s.addVar(lower, infinity, cost, continuousVar))
	s.added = append(s.added, value)
	return int32(len(s.vars) - 1)
}

// addAbove adds a variable to the objective, which is at least factor times some products.
func (s *search) addAbove(products []model.QuadEntry, factor float64) {
	var left, right []uintptr
	var coefs []float64
	for _, q := range products {
		left = append(left, s.vars[q.I])
		right = append(right, s.vars[q.J])
		coefs = append(coefs, factor*q.Coef)
	}
	lower := -infinity
	if s.convex != nil {
		lower = 0
	}
	above := s.addOwn(lower, 1, func(p model.Point) float64 { return factor * model.Arrays{Quadratic: products}.Objective(p) })
	s.addCons(func(cons *uintptr, name *byte) sciplib.Code {
		return s.api.CreateConsBasicQuadraticNonlinear(s.scip, cons, name, 1, s.pick([]int32{above}), []float64{-1}, int32(len(coefs)), left, right, coefs, -infinity, 0)
	})
}

// objectiveUnit scales a quadratic objective up, as SCIP's tolerance on its rows is absolute.
func objectiveUnit(a *model.Arrays) float64 {
	if len(a.Quadratic) == 0 {
		return 1
	}
	steepest := 0.0
	for _, q := range a.Quadratic {
		steepest = max(steepest, math.Abs(q.Coef))
	}
	for _, cost := range a.Cost {
		steepest = max(steepest, math.Abs(cost)/1e6)
	}
	return math.Exp2(max(math.Round(10-math.Log2(steepest)), 0))
}
