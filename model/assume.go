package model

import (
	"errors"
	"fmt"
)

// ErrWidened is wrapped by [Model.Err] while a variable's bounds are wider than a
// big M took them to be.
var ErrWidened = errors.New("a bound was widened after a big M was derived from it")

// assumption holds the tightest bounds that any row leans on, and the rows' names.
type assumption struct {
	lower, upper     float64
	lowerBy, upperBy string
}

// Assume records that the rows called name are right only while v stays within
// lower and upper, as with a big M. While its bounds are wider, the model has an
// error. The functions of package linearize call it.
func (m *Model) Assume(name string, v Var, lower, upper float64) {
	if err := m.checkTerm(Term{Var: v}); err != nil {
		m.Fail(fmt.Errorf("%s: %w", name, err))
		return
	}
	j := v.Index()
	m.assumed = appendRepeated(m.assumed, assumption{lower: -Inf, upper: Inf}, max(j+1-len(m.assumed), 0))
	if s := &m.assumed[j]; lower > s.lower {
		s.lower, s.lowerBy = lower, name
	}
	if s := &m.assumed[j]; upper < s.upper {
		s.upper, s.upperBy = upper, name
	}
	m.suspect = m.suspect || m.outside(j)
}

// setDomain is the one way that a variable's bounds or kind change.
func (m *Model) setDomain(v Var, d domain) {
	a, j := &m.arrays, v.Index()
	wasBinary := a.Kind[j] == Integer && a.Lower[j] >= 0 && a.Upper[j] <= 1
	outgrewBinary := wasBinary && (d.lower < 0 || d.upper > 1)
	changedKind := a.Kind[j] != d.kind
	a.Kind[j], a.Lower[j], a.Upper[j] = d.kind, d.lower, d.upper
	a.Edits++

	mayBreakIndicator := len(a.Indicators) > 0 && outgrewBinary
	mayBreakLogic := len(a.Generals) > 0 && (outgrewBinary || changedKind)
	if m.outside(j) || mayBreakIndicator || mayBreakLogic {
		m.suspect = true
	}
}

// outside reports whether variable j's bounds are wider than was assumed.
func (m *Model) outside(j int) bool {
	if j >= len(m.assumed) || m.removedVar(j) {
		return false
	}
	lower, upper := m.span(j)
	return lower < m.assumed[j].lower || upper > m.assumed[j].upper
}

func (m *Model) checkAssumptions() error {
	for j := range m.assumed {
		s := &m.assumed[j]
		lower, upper := m.span(j)
		switch {
		case !m.outside(j):
		case lower < s.lower:
			return fmt.Errorf("%w: %s needs %s >= %v, and its lower bound is now %v", ErrWidened, s.lowerBy, m.VarName(m.Var(j)), s.lower, lower)
		default:
			return fmt.Errorf("%w: %s needs %s <= %v, and its upper bound is now %v", ErrWidened, s.upperBy, m.VarName(m.Var(j)), s.upper, upper)
		}
	}
	for _, c := range m.arrays.Indicators {
		if j := c.If.Index(); m.arrays.Lower[j] < 0 || m.arrays.Upper[j] > 1 {
			return fmt.Errorf("indicator %s: %s is no longer binary", c.Name, m.VarName(c.If))
		}
	}
	for _, g := range m.arrays.Generals {
		if err := m.checkGeneral(g, asWritten); err != nil {
			return fmt.Errorf("constraint %s: %w", g.Name, err)
		}
	}
	return nil
}
