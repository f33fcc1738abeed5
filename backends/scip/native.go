package scip

import (
	"fmt"
	"maps"
	"slices"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/setting"
)

// misleading says, of each switch after which SCIP's status or point would not be about
// the model, what turning it on does.
var misleading = map[string]string{
	"constraints/countsols/active":           "counts solutions and rejects them all, so that any model seems infeasible",
	"constraints/nonlinear/assumeconvex":     "passes off a local optimum as the global one",
	"constraints/indicator/generatebilinear": "turns indicators into products, which hold only to a tolerance",
	"constraints/benders/active":             "needs a decomposition, and the model has none",
	"constraints/benderslp/active":           "needs a decomposition, and the model has none",
	"reoptimization/enable":                  "keeps the tree of one model for the next",
	"exact/enable":                           "needs the model in rational numbers",
}

// checkNative refuses the parameters that change what a status means.
func checkNative(native map[string]any) error {
	for _, name := range slices.Sorted(maps.Keys(native)) {
		on, _ := setting.Bool(native[name])
		if effect := misleading[name]; on && effect != "" {
			return fmt.Errorf("%w: SCIP's %s is refused: it %s", driver.ErrOption, name, effect)
		}
	}
	if limit, given := setting.Float(native["numerics/infinity"]); given && limit != infinity {
		return fmt.Errorf("%w: SCIP's numerics/infinity is refused: it changes which bounds are infinite", driver.ErrOption)
	}
	return nil
}
