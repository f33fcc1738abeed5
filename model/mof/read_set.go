package mof

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/milp/milp/model"
	"github.com/milp/milp/model/internal/modeltext"
)

// stage says when a constraint is read.
type stage int

const (
	kindStage stage = iota
	boundStage
	otherStage
)

func (c constraint) stage() stage {
	if c.Function.Type != "Variable" {
		return otherStage
	}
	switch c.Set.Type {
	case "Integer", "Semicontinuous", "Semiinteger":
		return kindStage
	}
	return boundStage
}

func (b *builder) constraint(c constraint) error {
	if c.Function.isVector() {
		rows, err := b.vector(c.Function)
		if err != nil {
			return err
		}
		return b.vectorConstraint(c.Name, rows, c.Set)
	}
	q, err := b.scalar(c.Function)
	if err != nil {
		return err
	}
	if c.Function.Type == "Variable" {
		return b.restrict(c.Name, b.vars[c.Function.Name], c.Set)
	}
	lower, upper, err := c.Set.interval()
	if err != nil {
		return err
	}
	modeltext.AddRow(b.model, c.Name, q, lower, upper)
	return nil
}

// interval returns the ends of a scalar set that is an interval.
func (s set) interval() (lower, upper float64, err error) {
	switch s.Type {
	case "LessThan":
		return s.ends(-model.Inf, s.Upper)
	case "GreaterThan":
		return s.ends(s.Lower, model.Inf)
	case "EqualTo", "Parameter":
		return s.ends(s.Value, s.Value)
	case "Interval":
		return s.ends(s.Lower, s.Upper)
	}
	return 0, 0, fmt.Errorf("the set type %q is not supported here", s.Type)
}

func (s set) ends(from, to any) (lower, upper float64, err error) {
	lower, hasLower := from.(float64)
	upper, hasUpper := to.(float64)
	if !hasLower || !hasUpper {
		return 0, 0, fmt.Errorf("the set %s lacks a number that it needs", s.Type)
	}
	return modeltext.Bound(lower), modeltext.Bound(upper), nil
}

// restrict confines a variable to a set, besides the sets that it is in already.
func (b *builder) restrict(name string, v model.Var, s set) error {
	m, kind := b.model, b.model.Kind(v)
	switch s.Type {
	case "Integer":
		m.SetKind(v, modeltext.KindOf(true, kind.IsSemi()))
		return nil
	case "ZeroOne":
		m.SetKind(v, modeltext.KindOf(true, kind.IsSemi()))
		b.narrow(name, v, 0, 1)
		return nil
	case "Semicontinuous", "Semiinteger":
		if kind.IsSemi() {
			return fmt.Errorf("%s is in a second semi-continuous set", m.VarName(v))
		}
		lower, upper, err := s.ends(s.Lower, s.Upper)
		m.SetKind(v, modeltext.KindOf(kind.IsInteger() || s.Type == "Semiinteger", true))
		m.SetBounds(v, lower, upper)
		return err
	}
	lower, upper, err := s.interval()
	b.narrow(name, v, lower, upper)
	return err
}

// narrow uses a row for a semi-continuous variable, whose bounds leave 0 allowed.
func (b *builder) narrow(name string, v model.Var, lower, upper float64) {
	m := b.model
	if m.Kind(v).IsSemi() {
		m.Add(name, v.Between(lower, upper))
		return
	}
	oldLower, oldUpper := m.Bounds(v)
	m.SetBounds(v, max(lower, oldLower), min(upper, oldUpper))
}

func (b *builder) vectorConstraint(name string, rows []model.Expr, s set) error {
	if s.Dimension != 0 && s.Dimension != len(rows) {
		return fmt.Errorf("the function has %d rows, and the set has the dimension %d", len(rows), s.Dimension)
	}
	switch s.Type {
	case "Reals", "Zeros", "Nonnegatives", "Nonpositives", "HyperRectangle":
		return b.box(name, rows, s)
	case "SOS1", "SOS2":
		return b.specialSet(name, rows, s)
	case "Indicator", "Reified":
		return b.conditional(name, rows, s)
	case "SecondOrderCone", "RotatedSecondOrderCone":
		return b.cone(name, rows, s)
	case "AllDifferent":
		b.model.Require(name, model.AllDifferent(rows...))
		return nil
	}
	return fmt.Errorf("the set type %q is not supported", s.Type)
}

func (b *builder) box(name string, rows []model.Expr, s set) (err error) {
	lowers, _ := s.Lower.([]any)
	uppers, _ := s.Upper.([]any)
	if s.Type == "HyperRectangle" && (len(lowers) != len(rows) || len(uppers) != len(rows)) {
		return fmt.Errorf("the HyperRectangle needs %d lower and upper bounds", len(rows))
	}
	for i, row := range rows {
		lower, upper := -model.Inf, model.Inf
		switch s.Type {
		case "Zeros":
			lower, upper = 0, 0
		case "Nonnegatives":
			lower = 0
		case "Nonpositives":
			upper = 0
		case "HyperRectangle":
			if lower, upper, err = s.ends(lowers[i], uppers[i]); err != nil {
				return err
			}
		}
		b.model.Add(name, row.Between(lower, upper), i+1)
	}
	return nil
}

func plainVariable(e model.Expr) (model.Var, error) {
	terms := e.Terms()
	if len(terms) != 1 || terms[0].Coef != 1 || e.Constant() != 0 {
		return model.Var{}, fmt.Errorf("%v stands where the set needs a variable", e)
	}
	return terms[0].Var, nil
}

func (b *builder) specialSet(name string, rows []model.Expr, s set) (err error) {
	sos := model.SOS{Name: name, Type: 1, Vars: make([]model.Var, len(rows)), Weights: s.Weights}
	if s.Type == "SOS2" {
		sos.Type = 2
	}
	for i, row := range rows {
		if sos.Vars[i], err = plainVariable(row); err != nil {
			return err
		}
	}
	b.model.AddSOS(sos)
	return nil
}

func (b *builder) conditional(name string, rows []model.Expr, s set) error {
	if len(rows) != 2 || s.Set.set == nil {
		return fmt.Errorf("%s is supported for a binary and one row in a scalar set", s.Type)
	}
	binary, err := plainVariable(rows[0])
	if err != nil {
		return err
	}
	lower, upper, err := s.Set.interval()
	if err != nil {
		return err
	}
	row := rows[1].Between(lower, upper)
	switch {
	case s.Type == "Reified":
		b.model.Require(name, model.Iff(binary, row))
	case s.ActivateOn == "one" || s.ActivateOn == "zero":
		b.model.AddIndicator(model.Indicator{Name: name, If: binary, Is: s.ActivateOn == "one", Then: row})
	default:
		return fmt.Errorf("activate_on is %q, not one or zero", s.ActivateOn)
	}
	return nil
}

func (b *builder) cone(name string, rows []model.Expr, s set) error {
	if len(rows) < 2 {
		return errors.New("a cone needs at least two rows")
	}
	bound, rest := rows[0], rows[1:]
	if s.Type == "RotatedSecondOrderCone" {
		// 2tu ≥ ‖x‖² with t and u not negative is t + u ≥ ‖(t - u, √2 x)‖.
		t, u := rows[0], rows[1]
		bound = t.Plus(u)
		rest = []model.Expr{t.Minus(u)}
		for _, x := range rows[2:] {
			rest = append(rest, x.Times(math.Sqrt2))
		}
	}
	model.AddCone(b.model, cmp.Or(name, fmt.Sprint("cone", len(b.model.Arrays().QuadRows))), bound, rest...)
	return nil
}
