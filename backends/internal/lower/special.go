package lower

import (
	"errors"

	"github.com/milp/milp/model"
	"github.com/milp/milp/model/linearize"
)

// rewriteSpecial turns sets, indicators and semi-continuous variables into big-M rows,
// unless the engine takes them.
func rewriteSpecial(m *model.Model, target Target) (*model.Model, error) {
	if target.Special && !target.Relax && !target.PreferRows {
		return m, nil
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
