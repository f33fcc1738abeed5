package lower

import (
	"slices"

	"github.com/milp/milp/internal/tolerance"
	"github.com/milp/milp/model"
)

// ExpandLogic turns general constraints into rows and indicators, except those that kept
// reports. It may be nil. extend gives a solution of m the values of the new variables.
func ExpandLogic(m *model.Model, kept func(model.General) bool) (expanded *model.Model, extend func(model.Point) model.Point, err error) {
	selected := func(constraint model.General) bool { return kept == nil || !kept(constraint) }
	if !slices.ContainsFunc(m.Arrays().Generals, selected) {
		return m, func(p model.Point) model.Point { return p }, nil
	}
	expanded, extendWithin, err := m.Expand(selected)
	return expanded, func(p model.Point) model.Point { return extendWithin(p, tolerance.Feasibility) }, err
}
