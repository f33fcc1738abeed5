package linearize

import (
	"cmp"
	"slices"

	"github.com/milp/milp/model"
)

// Lower returns a model like m in which general constraints, special ordered sets,
// indicators and semi-continuous variables have become big-M rows. Quadratic rows
// stay. It is m itself if there is nothing to rewrite, and otherwise a clone with
// more rows and variables after those of m.
//
// A bound that a variable lacks is derived if a row implies one, or if each case of
// a choice among indicators does. Otherwise the error wraps [ErrUnbounded].
func Lower(m *model.Model) (*model.Model, error) {
	a := m.Arrays()
	isPlain := len(a.Generals)+len(a.Sets)+len(a.Indicators) == 0 && !slices.ContainsFunc(a.Kind, model.Kind.IsSemi)
	if err := m.Err(); err != nil || isPlain {
		return m, err
	}
	low, _, err := m.Expand(nil)
	if err != nil {
		return m, err
	}
	indicators := low.Indicators()
	low.DropSpecial()
	for _, r := range a.QuadRows {
		low.AddQuad(r.Name, r)
	}

	widenSemis(low)
	deriveBounds(low, indicators)
	for j, kind := range a.Kind {
		if kind.IsSemi() {
			semiContinuous(low, m.Var(j), a.Lower[j], a.Upper[j])
		}
	}
	for _, s := range a.Sets {
		window(low, cmp.Or(s.Name, "set"), s.Type, s.Vars)
	}
	for _, c := range indicators {
		Indicator(low, cmp.Or(c.Name, "indicator"), c.If, c.Is, c.Then)
	}
	return low, low.Err()
}
