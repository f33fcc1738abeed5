package model

import (
	"fmt"
	"math"
	"strings"
)

// String returns the whole model in algebraic form, for people to read.
func (m *Model) String() string {
	var b strings.Builder
	sense := "minimize"
	if m.arrays.Maximize {
		sense = "maximize"
	}
	fmt.Fprintf(&b, "%s %s\nsubject to\n", sense, format(m.QuadObjective(), m.VarName))
	for i := range m.NumRows() {
		if m.removedRow(i) {
			continue
		}
		fmt.Fprintf(&b, "  %s: %s\n", m.RowName(m.Row(i)), m.FormatConstraint(m.Constraint(m.Row(i))))
	}
	for _, r := range m.arrays.QuadRows {
		fmt.Fprintf(&b, "  %s: %s\n", r.Name, formatQuadRow(r, m.VarName))
	}
	for _, g := range m.arrays.Generals {
		fmt.Fprintf(&b, "  %s: %s\n", g.Name, formatGeneral(g, m.VarName))
	}
	for _, c := range m.arrays.Indicators {
		state := "0"
		if c.Is {
			state = "1"
		}
		fmt.Fprintf(&b, "  %s: %s = %s -> %s\n", c.Name, m.VarName(c.If), state, m.FormatConstraint(c.Then))
	}
	for _, s := range m.arrays.Sets {
		members := make([]string, len(s.Vars))
		for i, v := range s.Vars {
			members[i] = m.VarName(v)
		}
		fmt.Fprintf(&b, "  %s: SOS%d(%s)\n", s.Name, s.Type, strings.Join(members, ", "))
	}
	b.WriteString("where\n")
	suffix := [...]string{"", ", integer", ", or 0", ", integer, or 0"}
	for j, kind := range m.arrays.Kind {
		if m.removedVar(j) {
			continue
		}
		name, lower, upper := m.VarName(m.Var(j)), m.arrays.Lower[j], m.arrays.Upper[j]
		if kind == Integer && lower == 0 && upper == 1 {
			fmt.Fprintf(&b, "  %s binary\n", name)
			continue
		}
		fmt.Fprintf(&b, "  %s%s\n", bounded(name, lower, upper), suffix[min(kind, SemiInteger)])
	}
	return b.String()
}

// Format returns x with the names that m gives its variables, as in "2 x - y + 1".
func (m *Model) Format(x Linear) string { return format(Quad{linear: AsExpr(x)}, m.VarName) }

// String returns e as in "2 x - y + 1", with the names that [Var.String] gives.
func (e Expr) String() string { return Quad{linear: e}.String() }

// String returns q as in "x^2 - 2 x*y + 1".
func (q Quad) String() string { return format(q, Var.String) }

// String returns c as in "x + y <= 4".
func (c Constraint) String() string { return bounded(c.Expr.String(), c.Lower, c.Upper) }

func format(q Quad, nameOf func(Var) string) string {
	return notation{nameOf, func(x float64) string { return fmt.Sprint(x) }, " ", "*"}.sum(q)
}

// notation says how to write variables and numbers, and what goes after a
// coefficient and between two variables.
type notation struct {
	variable           func(Var) string
	number             func(float64) string
	afterCoef, between string
}

func (n notation) sum(q Quad) string {
	e := q.linear
	if e.err != nil {
		return "(" + (*e.err).Error() + ")"
	}
	var b strings.Builder
	write := func(coef float64, name string) {
		switch {
		case b.Len() > 0 && coef < 0:
			b.WriteString(" - ")
		case b.Len() > 0:
			b.WriteString(" + ")
		case coef < 0:
			b.WriteString("-")
		}
		switch size := math.Abs(coef); {
		case name == "":
			b.WriteString(n.number(size))
		case size != 1:
			b.WriteString(n.number(size) + n.afterCoef)
		}
		b.WriteString(name)
	}
	for _, t := range q.Terms() {
		if t.X == t.Y {
			write(t.Coef, n.variable(t.X)+"^2")
		} else {
			write(t.Coef, n.variable(t.X)+n.between+n.variable(t.Y))
		}
	}
	for _, t := range e.Terms() {
		write(t.Coef, n.variable(t.Var))
	}
	if e.constant != 0 || b.Len() == 0 {
		write(e.constant, "")
	}
	return b.String()
}

// FormatConstraint returns c in the manner of [Model.Format], as in "x + y <= 4".
func (m *Model) FormatConstraint(c Constraint) string {
	return bounded(m.Format(c.Expr), c.Lower, c.Upper)
}

func bounded(body string, lower, upper float64) string {
	switch {
	case lower == upper:
		return fmt.Sprintf("%s = %v", body, lower)
	case finite(lower) && finite(upper):
		return fmt.Sprintf("%v <= %s <= %v", lower, body, upper)
	case finite(lower):
		return fmt.Sprintf("%s >= %v", body, lower)
	case finite(upper):
		return fmt.Sprintf("%s <= %v", body, upper)
	}
	return body + " free"
}
