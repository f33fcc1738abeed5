package search

import (
	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/internal/tolerance"
	"github.com/milp/milp/model"
)

// WithoutVariables returns the claim about a problem that has none, which no engine takes.
// Its Farkas ray uses every row that 0 violates, as column generation needs.
func WithoutVariables(a model.Arrays) driver.Outcome {
	multipliers := make([]float64, len(a.RowLower))
	feasible := true
	for i := range multipliers {
		if a.RowLower[i] > tolerance.Feasibility {
			multipliers[i], feasible = 1, false
		} else if a.RowUpper[i] < -tolerance.Feasibility {
			multipliers[i], feasible = -1, false
		}
	}
	if !feasible {
		return driver.Outcome{Status: driver.Infeasible, Bound: model.Inf, Farkas: multipliers}
	}
	return driver.Outcome{Status: driver.Optimal, Point: model.Point{}, Bound: a.Constant, Duals: multipliers}
}
