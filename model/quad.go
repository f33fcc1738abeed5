package model

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// ErrQuadratic reports a quadratic objective where only a linear one will do.
var ErrQuadratic = errors.New("the objective is quadratic")

// Quad is a quadratic expression, for an objective or a row; the zero Quad is 0. It
// is immutable, and growing one in a loop takes constant time for each term.
type Quad struct {
	linear Expr
	// pairs holds two terms for each product: the first has its coefficient.
	pairs []Term
}

// QuadTerm is a coefficient times two variables, which may be the same one.
type QuadTerm struct {
	X, Y Var
	Coef float64
}

// QuadEntry adds Coef times variables I and J to an objective, where I ≤ J.
type QuadEntry struct {
	I, J int32
	Coef float64
}

// Mul returns x × y.
func Mul(x, y Linear) Quad {
	a, b := AsExpr(x), AsExpr(y)
	q := Quad{linear: Const(a.constant * b.constant)}
	if b.constant != 0 {
		q.linear = q.linear.plusScaled(b.constant, Expr{terms: a.terms})
	}
	if a.constant != 0 {
		q.linear = q.linear.plusScaled(a.constant, Expr{terms: b.terms})
	}
	q.linear.err = cmp.Or(a.err, b.err)
	q.pairs = make([]Term, 0, 2*len(a.terms)*len(b.terms))
	for _, s := range a.terms {
		for _, t := range b.terms {
			q.pairs = append(q.pairs, Term{s.Var, s.Coef * t.Coef}, Term{Var: t.Var})
		}
	}
	return q
}

// Square returns x².
func Square(x Linear) Quad { return Mul(x, x) }

// QuadForm returns xᵀ a x, for a square matrix such as gonum's mat.SymDense.
func QuadForm(a Matrix, x []Var) Quad {
	if rows, columns := a.Dims(); rows != len(x) || columns != len(x) {
		return Quad{linear: failed(fmt.Errorf("a quadratic form has a %d × %d matrix for %d variables", rows, columns, len(x)))}
	}
	var pairs []Term
	for i := range x {
		for j := i; j < len(x); j++ {
			coef := a.At(i, j)
			if j > i {
				coef += a.At(j, i)
			}
			if coef != 0 {
				pairs = append(reserve(pairs, 2), Term{x[i], coef}, Term{Var: x[j]})
			}
		}
	}
	return Quad{pairs: slices.Clip(pairs)}
}

// Plus returns q + other.
func (q Quad) Plus(other Quad) Quad { return q.plusScaled(1, other) }

// Minus returns q - other.
func (q Quad) Minus(other Quad) Quad { return q.plusScaled(-1, other) }

// Times returns c × q.
func (q Quad) Times(c float64) Quad { return Quad{}.plusScaled(c, q) }

// PlusLinear returns q + x.
func (q Quad) PlusLinear(x Linear) Quad { return Quad{q.linear.Plus(x), q.pairs} }

// PlusTerm returns q + coef × x × y.
func (q Quad) PlusTerm(coef float64, x, y Var) Quad {
	q.pairs = extended(q.pairs, 2)
	q.pairs[len(q.pairs)-2], q.pairs[len(q.pairs)-1] = Term{x, coef}, Term{Var: y}
	return q
}

func (q Quad) plusScaled(scale float64, other Quad) Quad {
	return Quad{q.linear.plusScaled(scale, other.linear), Expr{terms: q.pairs}.plusScaled(scale, Expr{terms: other.pairs}).terms}
}

// Linear returns the linear part of q, with its constant.
func (q Quad) Linear() Expr { return q.linear }

// Terms returns the products, in the order of their variables, with repeats
// merged and zeros dropped.
func (q Quad) Terms() []QuadTerm {
	terms := make([]QuadTerm, 0, len(q.pairs)/2)
	isMerged, previous := true, int64(-1)
	for pair := range slices.Chunk(q.pairs, 2) {
		x, y := pair[0].Var, pair[1].Var
		if x.Index() > y.Index() {
			x, y = y, x
		}
		place := int64(x.Index())<<32 | int64(y.Index())
		terms = append(terms, QuadTerm{x, y, pair[0].Coef})
		isMerged = isMerged && place > previous && pair[0].Coef != 0
		previous = place
	}
	if isMerged {
		return terms
	}
	slices.SortStableFunc(terms, func(a, b QuadTerm) int { return cmp.Or(a.X.Index()-b.X.Index(), a.Y.Index()-b.Y.Index()) })
	merged := terms[:0]
	for _, t := range terms {
		if last := len(merged) - 1; last >= 0 && merged[last].X == t.X && merged[last].Y == t.Y {
			merged[last].Coef += t.Coef
		} else {
			merged = append(merged, t)
		}
	}
	return slices.DeleteFunc(merged, func(t QuadTerm) bool { return t.Coef == 0 })
}

// Value returns the value of q in a solution, such as a [Point] or a solve's result.
func (q Quad) Value(s Solution) float64 {
	sum := s.Value(q.linear)
	for pair := range slices.Chunk(q.pairs, 2) {
		sum += pair[0].Coef * s.Value(pair[0].Var) * s.Value(pair[1].Var)
	}
	return sum
}

// MinimizeQuad replaces the objective with a quadratic one.
func (m *Model) MinimizeQuad(objective Quad) { m.setQuad(objective, false) }

// MaximizeQuad replaces the objective with a quadratic one.
func (m *Model) MaximizeQuad(objective Quad) { m.setQuad(objective, true) }

func (m *Model) setQuad(q Quad, maximize bool) {
	if err := m.checkExpr(Expr{terms: q.pairs}); err != nil {
		m.Fail(fmt.Errorf("objective: %w", err))
		return
	}
	m.setObjective(q.linear, maximize)
	terms := q.Terms()
	entries := slices.Grow([]QuadEntry(nil), len(terms))
	for _, t := range terms {
		if !finite(t.Coef) {
			m.Fail(fmt.Errorf("objective: the coefficient of %s * %s %w", m.VarName(t.X), m.VarName(t.Y), ErrNumber))
		}
		entries = append(entries, QuadEntry{int32(t.X.Index()), int32(t.Y.Index()), t.Coef})
	}
	m.arrays.Quadratic = entries
}

// QuadObjective returns the whole objective, be it quadratic or not.
func (m *Model) QuadObjective() Quad {
	q := Quad{m.linearObjective(), make([]Term, 0, 2*len(m.arrays.Quadratic))}
	for _, e := range m.arrays.Quadratic {
		q.pairs = append(q.pairs, Term{m.Var(int(e.I)), e.Coef}, Term{Var: m.Var(int(e.J))})
	}
	return q
}
