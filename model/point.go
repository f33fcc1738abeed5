package model

import (
	"math"

	"github.com/milp/milp/internal/exactsum"
)

// Point holds a value for each variable of a model, by [Var.Index].
type Point []float64

// Value returns the value of x, or NaN if the point is too short for one of its
// variables. A point does not know its model, so a variable of another model gets
// the value at the same position; a result's Value method tells them apart.
func (p Point) Value(x Linear) float64 {
	if v, ok := x.(Var); ok {
		return p.at(v)
	}
	e := AsExpr(x)
	if e.err != nil {
		return math.NaN()
	}
	sum := e.constant
	for _, t := range e.terms {
		sum += t.Coef * p.at(t.Var)
	}
	return sum
}

func (p Point) at(v Var) float64 {
	if v == (Var{}) || v.Index() >= len(p) {
		return math.NaN()
	}
	return p[v.Index()]
}

// Bool reports whether the binary v is 1.
func (p Point) Bool(v Var) bool { return p.at(v) > 0.5 }

// Violation returns by how much the point misses c: 0 if it satisfies it.
func (p Point) Violation(c Constraint) float64 {
	return excess(p.Value(c.Expr), c.Lower, c.Upper)
}

func excess(x, lower, upper float64) float64 { return max(lower-x, x-upper, 0) }

// Objective returns the objective's value at p.
func (a Arrays) Objective(p Point) float64 {
	if len(a.Quadratic) > 0 {
		return a.quadraticObjective(p)
	}
	sum := a.Constant
	for j, c := range a.Cost {
		sum += c * p[j]
	}
	return sum
}

func (a *Arrays) quadraticObjective(p Point) float64 {
	var sum exactsum.Sum
	sum.Add(a.Constant, 1, 1)
	for j, c := range a.Cost {
		sum.Add(c, p[j], 1)
	}
	for _, q := range a.Quadratic {
		sum.Add(q.Coef, p[q.I], p[q.J])
	}
	return sum.Value()
}
