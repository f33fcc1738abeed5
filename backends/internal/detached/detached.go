// Package detached copies a model for an engine that reads it while it runs.
package detached

import (
	"slices"

	"github.com/milp/milp/model"
)

// Copy copies the parts of a that a model changes in place, as it may do under a
// run that was left behind. The rest only grows, or is replaced whole.
func Copy(a model.Arrays) model.Arrays {
	a.Cost, a.Lower, a.Upper, a.Kind = slices.Clone(a.Cost), slices.Clone(a.Lower), slices.Clone(a.Upper), slices.Clone(a.Kind)
	a.RowLower, a.RowUpper = slices.Clone(a.RowLower), slices.Clone(a.RowUpper)
	return a
}
