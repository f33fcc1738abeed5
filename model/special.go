package model

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// SOS is a special ordered set. In one of type 1 at most one variable is
// nonzero; in one of type 2 at most two are, and they are neighbours.
type SOS struct {
	Name string
	Type int
	Vars []Var
	// Weights order the variables and must differ. Nil means the order of Vars.
	Weights []float64
}

// Indicator is a constraint that holds whenever a binary has a given value.
type Indicator struct {
	Name string
	If   Var
	Is   bool
	Then Constraint
}

// AddSOS adds a special ordered set. Files keep it as one, and so does SCIP. For
// other solvers it becomes rows, with big Ms from its variables' bounds.
func (m *Model) AddSOS(s SOS) {
	if err := m.checkSOS(s); err != nil {
		m.Fail(fmt.Errorf("set %s: %w", s.Name, err))
		return
	}
	members := make([]Term, len(s.Vars))
	for i, v := range s.Vars {
		members[i] = Term{v, float64(i + 1)}
		if s.Weights != nil {
			members[i].Coef = s.Weights[i]
		}
	}
	slices.SortFunc(members, func(a, b Term) int { return cmp.Compare(a.Coef, b.Coef) })
	s.Vars = make([]Var, len(members))
	s.Weights = make([]float64, len(members))
	for i, t := range members {
		s.Vars[i], s.Weights[i] = t.Var, t.Coef
	}
	m.arrays.Sets = append(m.arrays.Sets, s)
}

func (m *Model) checkSOS(s SOS) error {
	if s.Type != 1 && s.Type != 2 {
		return fmt.Errorf("the type is %d, not 1 or 2", s.Type)
	}
	if s.Weights != nil && len(s.Weights) != len(s.Vars) {
		return fmt.Errorf("%d weights for %d variables", len(s.Weights), len(s.Vars))
	}
	members, weights := map[Var]bool{}, map[float64]bool{}
	for i, v := range s.Vars {
		weight := float64(i)
		if s.Weights != nil {
			weight = s.Weights[i]
		}
		if err := m.checkTerm(Term{v, weight}); err != nil {
			return err
		}
		if members[v] {
			return fmt.Errorf("%s is in it twice", m.VarName(v))
		}
		if weights[weight] {
			return fmt.Errorf("two variables have the weight %v, so their order is undefined", weight)
		}
		members[v], weights[weight] = true, true
	}
	return nil
}

// AddIndicator adds an indicator constraint. Files keep it as one, and so does
// SCIP. For other solvers it becomes rows, with big Ms from its variables' bounds.
func (m *Model) AddIndicator(c Indicator) {
	if err := m.checkIndicator(c); err != nil {
		m.Fail(fmt.Errorf("indicator %s: %w", c.Name, err))
		return
	}
	e := c.Then.Expr
	c.Then = Constraint{Expr{terms: slices.Clip(e.Terms())}, c.Then.Lower - e.constant, c.Then.Upper - e.constant}
	m.arrays.Indicators = append(m.arrays.Indicators, c)
}

func (m *Model) checkIndicator(c Indicator) error {
	if err := m.checkExpr(c.Then.Expr.Plus(c.If)); err != nil {
		return err
	}
	if !validBounds(c.Then.Lower, c.Then.Upper) {
		return boundsError(c.Then.Lower, c.Then.Upper)
	}
	if !m.IsBinary(c.If) {
		return errors.New(m.VarName(c.If) + " is not binary")
	}
	return nil
}

// IsBinary reports whether v is an integer variable with bounds within 0 and 1.
func (m *Model) IsBinary(v Var) bool {
	j := v.Index()
	return m.Kind(v) == Integer && m.arrays.Lower[j] >= 0 && m.arrays.Upper[j] <= 1
}

// Sets returns the special ordered sets, each sorted by weight. Do not change them.
func (m *Model) Sets() []SOS { return m.arrays.Sets }

// Indicators returns the indicator constraints. Do not change them.
func (m *Model) Indicators() []Indicator { return m.arrays.Indicators }

// DropSpecial removes every constraint that is not a linear row: the special
// ordered sets, indicators, general constraints and quadratic rows.
func (m *Model) DropSpecial() {
	a := &m.arrays
	a.Sets = nil
	a.Indicators = nil
	a.Generals = nil
	a.QuadRows = nil
}

// specialNames names, for each variable in a constraint other than a linear row,
// one such constraint.
func (m *Model) specialNames() map[Var]string {
	names := map[Var]string{}
	for _, s := range m.arrays.Sets {
		for _, v := range s.Vars {
			names[v] = "set " + s.Name
		}
	}
	for _, c := range m.arrays.Indicators {
		for _, t := range c.Then.Expr.Plus(c.If).terms {
			names[t.Var] = "indicator " + c.Name
		}
	}
	for _, g := range m.arrays.Generals {
		for v := range g.Vars() {
			names[v] = "constraint " + g.Name
		}
	}
	for _, r := range m.arrays.QuadRows {
		for _, t := range slices.Concat(r.Expr.pairs, r.Expr.linear.terms, Sum(r.Cone...).terms) {
			names[t.Var] = "quadratic row " + r.Name
		}
	}
	return names
}
