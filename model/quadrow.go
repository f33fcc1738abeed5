package model

import (
	"errors"
	"fmt"
	"slices"
)

// QuadRow is the constraint Lower ≤ Expr ≤ Upper, which need not be convex. It has
// no effect until [Model.AddQuad] adds it. In a model, Expr has no constant.
type QuadRow struct {
	// Name is given by AddQuad.
	Name         string
	Expr         Quad
	Lower, Upper float64
	// Cone is set by [AddCone]. The row is then the square of ‖Cone[1:]‖ ≤ Cone[0].
	Cone []Expr
}

// LE returns the constraint q ≤ rhs.
func (q Quad) LE(rhs float64) QuadRow { return QuadRow{Expr: q, Lower: -Inf, Upper: rhs} }

// GE returns the constraint q ≥ rhs.
func (q Quad) GE(rhs float64) QuadRow { return QuadRow{Expr: q, Lower: rhs, Upper: Inf} }

// EQ returns the constraint q = rhs.
func (q Quad) EQ(rhs float64) QuadRow { return QuadRow{Expr: q, Lower: rhs, Upper: rhs} }

// AddQuad adds a quadratic row. Indices become part of its name. Repeated terms
// merge, and the constant moves into the bounds.
func (m *Model) AddQuad(name string, r QuadRow, index ...int) {
	if name == "" {
		name = fmt.Sprintf("q%d", len(m.arrays.QuadRows))
	}
	name = string(appendIndexed(nil, name, index))
	if err := m.checkQuadRow(r); err != nil {
		m.Fail(fmt.Errorf("row %s: %w", name, err))
		return
	}
	r = r.withVars(sameVar)
	r.Name = name
	m.arrays.QuadRows = append(m.arrays.QuadRows, r)
}

// AddCone adds the second-order cone ‖xs‖ ≤ bound, with the Euclidean norm. It is
// kept as the quadratic row Σ xs² ≤ bound² and the linear row name_sign, bound ≥ 0.
func AddCone[T Linear](m *Model, name string, bound Linear, xs ...T) {
	cone := append([]Expr{AsExpr(bound)}, asExprs(xs)...)
	squares := Square(bound).Times(-1)
	for _, x := range xs {
		squares = squares.Plus(Square(x))
	}
	m.AddQuad(name, QuadRow{Expr: squares, Lower: -Inf, Upper: 0, Cone: cone})
	m.Add(name+"_sign", cone[0].GE(0))
}

func (m *Model) checkQuadRow(r QuadRow) error {
	if !validBounds(r.Lower, r.Upper) {
		return boundsError(r.Lower, r.Upper)
	}
	if len(r.Cone) == 1 {
		return errors.New("the cone has a bound, and nothing to take the norm of")
	}
	for _, e := range append(slices.Clip(r.Cone), r.Expr.linear) {
		if err := m.checkOperand(e); err != nil {
			return err
		}
	}
	if err := m.checkExpr(Expr{terms: r.Expr.pairs}); err != nil {
		return err
	}
	for _, t := range r.Expr.Terms() {
		if !finite(t.Coef) {
			return fmt.Errorf("the coefficient of %s * %s %w", m.VarName(t.X), m.VarName(t.Y), ErrNumber)
		}
	}
	return nil
}

// withVars is like [General.withVars].
func (r QuadRow) withVars(replace func(Var) Var) QuadRow {
	linear := Constraint{r.Expr.linear, r.Lower, r.Upper}.withVars(replace)
	c := QuadRow{Expr: Quad{linear: linear.Expr}, Lower: linear.Lower, Upper: linear.Upper}
	for _, t := range r.Expr.Terms() {
		c.Expr = c.Expr.PlusTerm(t.Coef, replace(t.X), replace(t.Y))
	}
	for _, e := range r.Cone {
		c.Cone = append(c.Cone, e.withVars(replace))
	}
	return c
}
