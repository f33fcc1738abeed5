package auto

import (
	"slices"

	"github.com/milp/milp/backends/cpsat"
	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/backends/internal/convex"
	"github.com/milp/milp/backends/scip"
	"github.com/milp/milp/model"
)

// recommend returns the solver that suits a model best, installed or not.
func recommend(m *model.Model) driver.Choice {
	a := m.Arrays()
	switch {
	case len(a.QuadRows) > 0:
		return driver.Choice{Solver: scip.New(), Reason: "the model has quadratic rows"}
	case len(a.Quadratic) > 0 && !hasConvexObjective(a):
		return driver.Choice{Solver: scip.New(), Reason: "the objective is quadratic and not convex"}
	case len(a.Quadratic) > 0:
		return driver.Choice{Solver: highs.New(), Reason: "the objective is a convex quadratic"}
	case has(&a, model.OpNoOverlap):
		return driver.Choice{Solver: cpsat.New(), Reason: "the model has no-overlap constraints"}
	case has(&a, model.OpAllDifferent):
		return driver.Choice{Solver: cpsat.New(), Reason: "the model has all-different constraints"}
	case isCombinatorial(&a):
		return driver.Choice{Solver: cpsat.New(), Reason: "all variables are integers, and few have a cost"}
	}
	return driver.Choice{Solver: highs.New(), Reason: "the model suits a solver that is guided by LPs"}
}

func has(a *model.Arrays, op model.Op) bool {
	return slices.ContainsFunc(a.Generals, func(g model.General) bool { return g.Op == op })
}

func hasConvexObjective(a model.Arrays) bool {
	if a.Maximize {
		a.Quadratic = slices.Clone(a.Quadratic)
		for k := range a.Quadratic {
			a.Quadratic[k].Coef *= -1
		}
		a.Maximize = false
	}
	return convex.New(&a) != nil
}

// isCombinatorial reports whether the work lies in meeting the constraints, as in colouring or
// packing. The LP's bound then says little, and learning from conflicts does better.
func isCombinatorial(a *model.Arrays) bool {
	const fewerThanOneIn = 10
	costly := 0
	for j, kind := range a.Kind {
		if !kind.IsInteger() {
			return false
		}
		if a.Cost[j] != 0 {
			costly++
		}
	}
	return costly*fewerThanOneIn < len(a.Kind)
}
