package certfile

import (
	"bufio"
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"slices"

	"github.com/milp/milp/model"
)

// Fingerprint is a hash of what a model states, with its variables and constraints in
// their order. Names, and the order of the terms in a row, do not count.
type Fingerprint [sha256.Size]byte

// String returns the fingerprint in hexadecimal.
func (f Fingerprint) String() string { return hex.EncodeToString(f[:]) }

// FingerprintOf returns a model's fingerprint. It is the same in every release that
// reads the same version of the format.
func FingerprintOf(m *model.Model) Fingerprint {
	hash := sha256.New()
	h := hasher{encoder{bufio.NewWriter(hash)}}
	a := m.Arrays()
	h.objective(&a)
	h.linear(&a)
	h.count(len(a.Sets))
	for _, set := range a.Sets {
		h.count(set.Type)
		h.count(len(set.Vars))
		for _, v := range set.Vars {
			h.integer(v.Index())
		}
	}
	h.count(len(a.Indicators))
	for _, indicator := range a.Indicators {
		h.integer(indicator.If.Index())
		h.count(bitIf(indicator.Is, 1))
		h.constraint(indicator.Then)
	}
	h.generals(a.Generals)
	h.count(len(a.QuadRows))
	for _, row := range a.QuadRows {
		h.quadRow(row)
	}
	_ = h.w.Flush() // a hash takes everything
	return Fingerprint(hash.Sum(nil))
}

type hasher struct{ encoder }

// values writes -0 as 0.
func (h hasher) values(xs ...float64) {
	h.count(len(xs))
	for _, x := range xs {
		h.number(x + 0)
	}
}

func (h hasher) objective(a *model.Arrays) {
	h.count(bitIf(a.Maximize, 1))
	h.values(a.Constant)
	h.values(a.Cost...)
	h.count(len(a.Quadratic))
	for _, product := range a.Quadratic {
		h.integer(int(product.I))
		h.integer(int(product.J))
		h.values(product.Coef)
	}
}

func (h hasher) linear(a *model.Arrays) {
	for j, kind := range a.Kind {
		h.count(bitIf(kind.IsInteger(), 1) | bitIf(kind.IsSemi(), 2))
		h.values(a.Lower[j], a.Upper[j])
	}
	h.count(len(a.RowLower))
	var terms []term
	for i := range a.RowLower {
		terms = terms[:0]
		for k := a.Start[i]; k < a.Start[i+1]; k++ {
			terms = append(terms, term{int(a.Index[k]), a.Value[k]})
		}
		h.sum(terms)
		h.values(a.RowLower[i], a.RowUpper[i])
	}
}

type term struct {
	column int
	value  float64
}

func (h hasher) sum(terms []term) {
	slices.SortFunc(terms, func(a, b term) int { return cmp.Compare(a.column, b.column) })
	h.count(len(terms))
	for _, t := range terms {
		h.integer(t.column)
		h.number(t.value)
	}
}

func (h hasher) expression(e model.Expr) {
	var terms []term
	for _, t := range e.Terms() {
		terms = append(terms, term{t.Var.Index(), t.Coef})
	}
	h.sum(terms)
	h.values(e.Constant())
}

func (h hasher) constraint(c model.Constraint) {
	h.expression(c.Expr)
	h.values(c.Lower, c.Upper)
}

func (h hasher) quadRow(row model.QuadRow) {
	products := row.Expr.Terms()
	h.count(len(products))
	for _, product := range products {
		h.integer(product.X.Index())
		h.integer(product.Y.Index())
		h.values(product.Coef)
	}
	h.constraint(model.Constraint{Expr: row.Expr.Linear(), Lower: row.Lower, Upper: row.Upper})
}

func (h hasher) generals(generals []model.General) {
	h.count(len(generals))
	for _, g := range generals {
		h.text(string(g.Op))
		h.generals(g.Of)
		h.integer(g.Count)
		h.constraint(g.Row)
		h.integer(g.Var.Index())
		h.count(len(g.Args))
		for _, argument := range g.Args {
			h.expression(argument)
		}
		h.values(g.Lengths...)
		h.values(g.X...)
		h.values(g.Y...)
	}
}
