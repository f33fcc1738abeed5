package lp

import (
	"errors"
	"math"

	"github.com/milp/milp/internal/textin"
)

// products reads "[ 2 x ^ 2 + 3 x * y ] / 2", which counts sign times.
func (p *parser) products(sign float64) error {
	p.next()
	for first := true; !p.is(']'); first = false {
		if !first && p.kind != signToken {
			return p.expected("+, - or ]")
		}
		if err := p.product(sign / 2); err != nil {
			return err
		}
	}
	// A slash is legal in names, so "/2" comes as one.
	if p.next(); p.kind == nameToken && p.text[0] == '/' {
		divisor, _ := textin.ParseNumber(p.text[1:])
		if len(p.text) == 1 {
			if p.next(); p.kind == numberToken {
				divisor = p.value
			}
		}
		if divisor == 2 {
			p.next()
			return nil
		}
	}
	return errors.New("the quadratic part of the objective must end in ] / 2, so double its coefficients")
}

func (p *parser) product(scale float64) error {
	coef := scale * p.signs()
	if p.kind == numberToken {
		coef *= p.value
		if err := p.afterCoefficient(); err != nil {
			return err
		}
	}
	if p.kind == nameToken {
		i := p.column()
		square, product := p.is('^'), p.is('*')
		if square || product {
			p.next()
		}
		switch {
		case square && p.kind == numberToken && p.value == 2:
			p.next()
			p.draft.AddProduct(i, i, coef)
			return nil
		case product && p.kind == nameToken:
			p.draft.AddProduct(i, p.column(), coef)
			return nil
		}
	}
	return errors.New("each term within [ ] is a square, such as 3 x ^ 2, or a product, such as 3 x * y")
}

func (w *writer) products() {
	if len(w.a.Quadratic) == 0 {
		return
	}
	w.wrap()
	w.word(" + [")
	for _, q := range w.a.Quadratic {
		w.sign(q.Coef)
		w.number(2 * math.Abs(q.Coef))
		if w.name(int(q.I)); q.I == q.J {
			w.word("^2")
		} else {
			w.word(" *")
			w.wrap()
			w.name(int(q.J))
		}
	}
	w.word(" ] / 2")
}
