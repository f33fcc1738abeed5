// Package tangent approximates convex quadratic objectives and rows from outside, by
// tangents to a sum of squares (Duran and Grossmann, "An outer-approximation algorithm for
// a class of mixed-integer nonlinear programs"). It builds the linear master problem, and
// solves nothing.
//
// Each square has a variable of its own above it, which takes far fewer rounds than one
// variable above the whole sum.
package tangent

import (
	"math"
	"slices"

	"github.com/milp/milp/backends/internal/lower"
	"github.com/milp/milp/model"
)

// Master is a linear relaxation of a problem, which grows by tangents.
type Master struct {
	// Model is a minimisation, whose first variables are the problem's.
	Model *model.Model
	// Unit is the factor from the problem's objective to Model's.
	Unit float64

	terms []term
	rows  []lower.ConvexRow
}

// term is the constraint above × scale ≥ inside². The scale is 1, the right side of a cone,
// or a binary that switches inside off. That last gives the stronger cuts of Frangioni and
// Gentile ("Perspective cuts for a class of convex 0-1 mixed integer programs").
type term struct {
	inside model.Expr
	// short is inside, or a variable that equals it and keeps the cuts sparse.
	short, scale model.Expr
	above        model.Var
	// points are the values of inside / scale at which there are tangents.
	points []float64
}

// New returns the master problem, with a few first tangents.
func New(p *lower.Problem) *Master {
	m := &Master{Model: p.Model.Clone(), Unit: 1, rows: p.Rows}
	if p.Rows != nil {
		m.dropQuadRows()
	}
	for _, row := range p.Rows {
		m.addRow(row)
	}
	m.setObjective(p)
	return m
}

func (m *Master) dropQuadRows() {
	a := m.Model.Arrays()
	m.Model.DropSpecial()
	for _, set := range a.Sets {
		m.Model.AddSOS(set)
	}
	for _, indicator := range a.Indicators {
		m.Model.AddIndicator(indicator)
	}
	for _, general := range a.Generals {
		m.Model.Require(general.Name, general)
	}
}

// unitFor returns the power of two that makes a size about 1,000, or 1 if it is larger. A
// solver's tolerances are absolute, so small numbers are scaled up.
func unitFor(size float64) float64 {
	if size == 0 {
		return 1
	}
	return math.Exp2(max(math.Round(10-math.Log2(size)), 0))
}

func (m *Master) setObjective(p *lower.Problem) {
	a := &p.Arrays
	vars := make([]model.Var, len(a.Cost))
	for j := range vars {
		vars[j] = m.Model.Var(j)
	}
	if p.Objective == nil {
		m.Model.Minimize(model.Dot(a.Cost, vars).PlusConst(a.Constant))
		return
	}
	steepest := 0.0
	for _, q := range a.Quadratic {
		steepest = max(steepest, math.Abs(q.Coef))
	}
	m.Unit = unitFor(steepest)
	expansion := p.Objective.Expand(a)
	objective := model.Dot(expansion.Cost, vars).PlusConst(expansion.Constant).Times(m.Unit)
	for _, square := range expansion.Squares {
		scale := model.Const(1)
		binary, switched := expansion.Switches[square.Index[0]]
		if switched && len(square.Index) == 1 && square.Centre == 0 {
			scale = model.AsExpr(vars[binary])
		}
		objective = objective.Plus(m.addTerm(square.Inside(m.Model.Var).Times(math.Sqrt(m.Unit)), scale))
	}
	m.Model.Minimize(objective)
}

func (m *Master) addRow(row lower.ConvexRow) {
	size := math.Abs(row.Room.Constant())
	for _, t := range row.Room.Terms() {
		size = max(size, math.Abs(t.Coef))
	}
	isCone := len(row.Scale.Terms()) > 0
	unit, scale := unitFor(size), row.Scale
	root := math.Sqrt(unit)
	if isCone {
		root, scale = unit, scale.Times(unit)
		m.Model.Add("cone", scale.GE(0), len(m.terms))
	} else if scale.Constant() != 1 {
		root, scale = math.Sqrt(unit/scale.Constant()), model.Const(1)
	}
	var sum model.Expr
	for _, inside := range row.Squares {
		sum = sum.Plus(m.addTerm(inside.Times(root), scale))
		if isCone {
			// These keep the inside at 0 at the cone's tip, where no other tangent can be found.
			m.cut(len(m.terms)-1, 1)
			m.cut(len(m.terms)-1, -1)
		}
	}
	m.Model.Add("squares", model.LE(sum, row.Room.Times(unit)), len(m.terms))
}

// addTerm returns the variable that lies above a new square.
func (m *Master) addTerm(inside, scale model.Expr) model.Var {
	k := len(m.terms)
	t := term{inside: inside, short: inside, scale: scale, above: m.Model.Continuous("square", 0, model.Inf, k)}
	if len(inside.Terms()) > 1 || inside.Constant() != 0 {
		t.short = model.AsExpr(m.Model.Continuous("root", -model.Inf, model.Inf, k))
		// A far centre takes the digits that a row's tolerance would need.
		const farthest = 1 << 20
		m.Model.Add("root", inside.Minus(t.short).Times(min(farthest/math.Abs(inside.Constant()), 1)).EQ(0), k)
	}
	m.terms = append(m.terms, t)

	// A grid of tangents pays for itself where the variable is often near a bound.
	const grid, widest = 8, 1e6
	least, most := m.Model.Bounds(t.short)
	_, largestScale := m.Model.Bounds(scale)
	for i := 0; i <= grid && most-least < widest && largestScale == 1; i++ {
		m.cut(k, least+(most-least)*float64(i)/grid)
	}
	return t.above
}

// cut adds the tangent of term k at a point, and reports whether it had none there.
func (m *Master) cut(k int, at float64) bool {
	t := &m.terms[k]
	isNear := func(x float64) bool { return math.Abs(x-at) <= 1e-5*max(1, math.Abs(at)) }
	if math.Abs(at) < 1e-4 || slices.ContainsFunc(t.points, isNear) {
		return false
	}
	t.points = append(t.points, at)
	m.Model.Add("tangent", t.above.Minus(t.short.Times(2*at)).Plus(t.scale.Times(at*at)).GE(0), k, len(t.points))
	return true
}

// Separate cuts off a point of the master's, and reports whether it could.
func (m *Master) Separate(p model.Point) (added bool) {
	for k, t := range m.terms {
		inside, scale := p.Value(t.short), p.Value(t.scale)
		if scale > 1e-6 && inside*inside/scale > p.Value(t.above)+1e-7 {
			added = m.cut(k, t.withinReach(inside/scale)) || added
		}
	}
	return added
}

// withinReach limits how far beyond the others a tangent is put. A nearer one cuts off a far
// point as well, with numbers that a solver can take.
func (t *term) withinReach(at float64) float64 {
	const growth = 1e4
	reach := growth
	for _, point := range t.points {
		reach = max(reach, growth*math.Abs(point))
	}
	return min(max(at, -reach), reach)
}

// Touch adds the tangents at a point of the problem's, and reports whether any is new.
func (m *Master) Touch(p model.Point) (added bool) {
	for k, t := range m.terms {
		if scale := p.Value(t.scale); scale > 1e-6 {
			added = m.cut(k, p.Value(t.inside)/scale) || added
		}
	}
	return added
}

// MeetsRows reports whether a point meets the quadratic rows to about eight digits.
func (m *Master) MeetsRows(p model.Point) bool {
	for _, row := range m.rows {
		sum := 0.0
		for _, inside := range row.Squares {
			sum += p.Value(inside) * p.Value(inside)
		}
		if !(sum <= p.Value(row.Scale)*p.Value(row.Room)+1e-8*min(sum, 10)+1e-14) {
			return false
		}
	}
	return true
}

// CutRay adds tangents at a distance along a ray of the master's. It reports whether some
// square grows along the ray, so that tangents far enough out will stop it.
func (m *Master) CutRay(ray model.Point, distance float64) (curves bool) {
	for k, t := range m.terms {
		slope, size := 0.0, 0.0
		for _, part := range t.inside.Terms() {
			rate := part.Coef * ray.Value(part.Var)
			slope += rate
			size += math.Abs(rate)
		}
		if math.Abs(slope) <= 1e-8*size {
			continue
		}
		if widening := ray.Value(t.scale) - t.scale.Constant(); widening > 0 {
			curves = m.cut(k, slope/widening) || curves
			continue
		}
		m.cut(k, math.Copysign(distance, slope))
		curves = true
	}
	return curves
}
