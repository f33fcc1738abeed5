package model

import (
	"errors"
	"fmt"
	"sync/atomic"
)

// Linear is a [Var] or an [Expr].
type Linear interface{ linear() }

func (Var) linear()  {}
func (Expr) linear() {}

// Term is a coefficient times a variable.
type Term struct {
	Var  Var
	Coef float64
}

// Expr is a linear expression; the zero Expr is 0. It is immutable, so it can be
// kept, reused and shared between goroutines. Growing one in a loop, as in
// e = e.Plus(x), takes constant time for each term.
type Expr struct {
	terms    []Term
	constant float64
	err      *error // a pointer keeps the struct small enough for registers
}

var errNotLinear = errors.New("an operand is neither a Var nor an Expr")

// failed returns an expression that is an error when a model is given it.
func failed(err error) Expr { return Expr{err: &err} }

// AsExpr returns x as an expression.
func AsExpr(x Linear) Expr {
	switch x := x.(type) {
	case Expr:
		return x
	case Var:
		return x.Times(1)
	}
	return Expr{err: &errNotLinear}
}

// Const returns the constant expression c.
func Const(c float64) Expr { return Expr{constant: c} }

// Sum returns the sum of variables, or of expressions.
func Sum[T Linear](xs ...T) Expr {
	e := Expr{terms: make([]Term, 0, len(xs)+1)}
	if vars, ok := any(xs).([]Var); ok {
		for _, v := range vars {
			e.terms = append(e.terms, Term{v, 1})
		}
		return e
	}
	for _, x := range xs {
		e = e.Plus(x)
	}
	return e
}

// SumOver returns f(0) + f(1) + … + f(n-1).
func SumOver[T Linear](n int, f func(i int) T) Expr {
	e := Expr{terms: make([]Term, 0, max(n, 0)+1)}
	if variable, ok := any(f).(func(int) Var); ok {
		for i := range n {
			e.terms = append(e.terms, Term{variable(i), 1})
		}
		return e
	}
	for i := range n {
		e = e.Plus(f(i))
	}
	return e
}

// Dot returns the sum of coefs[i] × vars[i]. Unequal lengths are an error, which
// the model reports when it is given the expression.
func Dot[N ~int | ~int32 | ~int64 | ~float32 | ~float64](coefs []N, vars []Var) Expr {
	if len(coefs) != len(vars) {
		return failed(fmt.Errorf("a dot product has %d coefficients for %d variables", len(coefs), len(vars)))
	}
	terms := make([]Term, len(vars))
	for i, v := range vars {
		terms[i] = Term{v, float64(coefs[i])}
	}
	return Expr{terms: terms}
}

// extended returns terms with n more slots, which the caller must fill. Spare
// capacity goes to the first expression that claims it and any other copies:
// that is how expressions stay immutable and still grow in place.
func extended(terms []Term, n int) []Term {
	size := len(terms)
	if size+n < cap(terms) && atomic.CompareAndSwapUint64(claimed(terms), uint64(size), uint64(size+n)) {
		return terms[:size+n]
	}
	terms = regrow(terms, n)[:size+n]
	if len(terms) < cap(terms) {
		*claimed(terms) = uint64(len(terms))
	}
	return terms
}

// claimed is the count of slots in use, for terms with spare capacity. It is kept
// in the last slot, which no expression holds and so none reads.
func claimed(terms []Term) *uint64 { return &terms[:cap(terms)][cap(terms)-1].Var.key }

// PlusTerm returns e + coef × v.
func (e Expr) PlusTerm(coef float64, v Var) Expr {
	e.terms = extended(e.terms, 1)
	e.terms[len(e.terms)-1] = Term{v, coef}
	return e
}

// Plus returns e + x.
func (e Expr) Plus(x Linear) Expr { return e.plusScaled(1, x) }

// Minus returns e - x.
func (e Expr) Minus(x Linear) Expr { return e.plusScaled(-1, x) }

func (e Expr) plusScaled(scale float64, x Linear) Expr {
	if v, ok := x.(Var); ok {
		return e.PlusTerm(scale, v)
	}
	other, ok := x.(Expr)
	if !ok {
		other.err = &errNotLinear
	}
	if len(other.terms) > 0 {
		size := len(e.terms)
		e.terms = extended(e.terms, len(other.terms))
		for i, t := range other.terms {
			e.terms[size+i] = Term{t.Var, scale * t.Coef}
		}
	}
	e.constant += scale * other.constant
	if e.err == nil {
		e.err = other.err
	}
	return e
}

// PlusConst returns e + c.
func (e Expr) PlusConst(c float64) Expr {
	e.constant += c
	return e
}

// Times returns c × e.
func (e Expr) Times(c float64) Expr { return Expr{}.plusScaled(c, e) }

// Constant returns the constant part of e.
func (e Expr) Constant() float64 { return e.constant }

// Terms returns a copy of the terms, with repeats merged and zeros dropped.
func (e Expr) Terms() []Term {
	tidy := true
	for k := 0; k < len(e.terms) && tidy; k++ {
		tidy = e.terms[k].Coef != 0 && (k == 0 || e.terms[k].Var.key > e.terms[k-1].Var.key)
	}
	if tidy {
		return append(make([]Term, 0, len(e.terms)), e.terms...)
	}
	merged := make([]Term, 0, len(e.terms))
	at := make(map[Var]int, len(e.terms))
	for _, t := range e.terms {
		if k, seen := at[t.Var]; seen {
			merged[k].Coef += t.Coef
			continue
		}
		at[t.Var] = len(merged)
		merged = append(merged, t)
	}
	kept := merged[:0]
	for _, t := range merged {
		if t.Coef != 0 {
			kept = append(kept, t)
		}
	}
	return kept
}

// Times returns c × v.
func (v Var) Times(c float64) Expr { return Expr{terms: []Term{{v, c}}} }

// Plus returns v + x.
func (v Var) Plus(x Linear) Expr { return v.join(new([2]Term), 1, x) }

// Minus returns v - x.
func (v Var) Minus(x Linear) Expr { return v.join(new([2]Term), -1, x) }

// PlusTerm returns v + coef × w.
func (v Var) PlusTerm(coef float64, w Var) Expr { return Expr{terms: []Term{{v, 1}, {w, coef}}} }

// PlusConst returns v + c.
func (v Var) PlusConst(c float64) Expr { return v.Times(1).PlusConst(c) }

// join takes its room from the caller, so that once Plus is inlined a short row
// needs no allocation.
func (v Var) join(room *[2]Term, scale float64, x Linear) Expr {
	if w, ok := x.(Var); ok {
		room[0], room[1] = Term{v, 1}, Term{w, scale}
		return Expr{terms: room[:]}
	}
	return v.Times(1).plusScaled(scale, x)
}
