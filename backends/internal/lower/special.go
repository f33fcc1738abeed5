package lower

import (
	"errors"
	"math"
	"slices"

	"github.com/milp/milp/model"
	"github.com/milp/milp/model/linearize"
)

// rewriteSpecial turns sets, indicators and semi-continuous variables into big-M rows,
// unless the engine takes them.
func rewriteSpecial(m *model.Model, target Target) (*model.Model, error) {
	if target.Special && !target.Relax && !target.PreferRows {
		return withDerivedBounds(m), nil
	}
	rows, err := linearize.Lower(m)
	switch {
	case !errors.Is(err, linearize.ErrUnbounded):
		return rows, err
	case target.Relax:
		return WithoutSpecial(m), nil
	case target.Special:
		return m, nil
	case target.Derive != nil:
		return target.Derive(m)
	}
	return nil, err
}

// withDerivedBounds returns m, or a clone in which the variables of indicators have the bounds
// that the constraints imply. An unbounded relaxation can keep an engine branching for ever.
func withDerivedBounds(m *model.Model) *model.Model {
	unbounded := func(c model.Indicator) bool {
		lower, upper := m.Bounds(c.Then.Expr)
		return math.IsInf(lower, 0) || math.IsInf(upper, 0)
	}
	if !slices.ContainsFunc(m.Indicators(), unbounded) {
		return m
	}
	rows, err := linearize.Lower(m)
	if err != nil {
		return m
	}
	bounded := m.Clone()
	for _, c := range m.Indicators() {
		for _, t := range c.Then.Expr.Terms() {
			if !m.Kind(t.Var).IsSemi() {
				lower, upper := rows.Bounds(t.Var)
				bounded.SetBounds(t.Var, lower, upper)
			}
		}
	}
	return bounded
}

// WithoutSpecial returns a clone that lacks m's sets, indicators and general constraints,
// and whose semi-continuous variables may lie in their gaps.
func WithoutSpecial(m *model.Model) *model.Model {
	plain := m.Clone()
	plain.DropSpecial()
	a := m.Arrays()
	for _, row := range a.QuadRows {
		plain.AddQuad(row.Name, row)
	}
	for j, kind := range a.Kind {
		if !kind.IsSemi() {
			continue
		}
		v := m.Var(j)
		lower, upper := m.Bounds(v)
		plain.SetBounds(v, lower, upper)
		if kind.IsInteger() {
			plain.SetKind(v, model.Integer)
		} else {
			plain.SetKind(v, model.Continuous)
		}
	}
	return plain
}
