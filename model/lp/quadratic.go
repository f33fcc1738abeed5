package lp

import (
	"errors"
	"math"

	"github.com/milp/milp/internal/textin"
	"github.com/milp/milp/model"
)

// bracket reads "[ 2 x ^ 2 + 3 x * y ]" and the "/ 2" that may follow, and adds factor
// times that to the expression. Solvers disagree on whether an objective's bracket is
// halved when nothing says so, so there it needs the "/ 2" or a number before it.
func (p *parser) bracket(factor float64, hasNumber bool) error {
	from := len(p.products)
	p.next()
	for first := true; !p.is(']'); first = false {
		if !first && p.kind != signToken {
			return p.expected("+, - or ]")
		}
		if err := p.product(); err != nil {
			return err
		}
	}
	p.next()
	divisor, hasDivisor := p.divisor()
	switch {
	case hasDivisor && divisor == 2:
		factor /= 2
	case p.inObjective && (hasDivisor || !hasNumber):
		return errors.New("the quadratic part of the objective must end in ] / 2, so double its coefficients")
	case hasDivisor:
		return errors.New("the quadratic part of a row can be divided only by 2")
	}
	for k := range p.products[from:] {
		p.products[from+k].Coef *= factor
	}
	return nil
}

// divisor reads "/ number". A slash is legal in names, so "/2" comes as one.
func (p *parser) divisor() (value float64, found bool) {
	if p.kind != nameToken || p.text[0] != '/' {
		return 0, false
	}
	value, _ = textin.ParseNumber(p.text[1:])
	if len(p.text) == 1 {
		p.next()
		if p.kind == numberToken {
			value = p.value
		}
	}
	if value == 2 {
		p.next()
	}
	return value, true
}

var errProduct = errors.New("each term within [ ] is a square, such as 3 x ^ 2, or a product, such as 3 x * y")

func (p *parser) product() error {
	coef := p.signs()
	if p.kind == numberToken {
		coef *= p.value
		if err := p.afterCoefficient(); err != nil {
			return err
		}
	}
	if p.kind != nameToken {
		return errProduct
	}
	i := p.column()
	j := i
	isSquare, isProduct := p.is('^'), p.is('*')
	if isSquare || isProduct {
		p.next()
	}
	switch {
	case isSquare && p.kind == numberToken && p.value == 2:
		p.next()
	case isProduct && p.kind == nameToken:
		j = p.column()
	default:
		return errProduct
	}
	p.products = append(p.products, model.QuadEntry{I: int32(i), J: int32(j), Coef: coef})
	return nil
}

func (w *writer) product(coef float64, i, j int) {
	w.sign(coef)
	w.number(math.Abs(coef))
	w.name(i)
	if i == j {
		w.word("^2")
		return
	}
	w.word(" *")
	w.wrap()
	w.name(j)
}

func (w *writer) objectiveProducts() {
	if len(w.a.Quadratic) == 0 {
		return
	}
	w.wrap()
	w.word(" + [")
	for _, q := range w.a.Quadratic {
		w.product(2*q.Coef, int(q.I), int(q.J))
	}
	w.word(" ] / 2")
}

func (w *writer) quadRows() {
	for k, r := range w.a.QuadRows {
		w.begin(w.rows.QuadRow(k))
		linear, products := r.Expr.Linear().Terms(), r.Expr.Terms()
		for _, t := range linear {
			w.term(t.Coef, t.Var.Index())
		}
		if len(products) > 0 {
			w.wrap()
			w.word(" + [")
			for _, t := range products {
				w.product(t.Coef, t.X.Index(), t.Y.Index())
			}
			w.word(" ]")
		}
		w.relation(len(linear)+len(products) == 0, r.Lower, r.Upper)
	}
}
