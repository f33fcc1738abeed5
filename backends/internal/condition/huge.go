package condition

import (
	"math"
	"slices"

	"github.com/milp/milp/model"
)

// People write math.MaxInt32 or 1e12 for "no limit". From these sizes on, the bounds of a
// variable and of a row make solvers hang, crash, and call feasible models infeasible.
const (
	hugeBound = 1e9
	hugeSide  = 1e12
)

// Bounds says what becomes of huge bounds.
type Bounds int

const (
	// AsWritten passes them to the solver.
	AsWritten Bounds = iota
	// Dropped leaves them out, which is right unless the answer leans on one.
	Dropped
	// Continuous keeps them, and relaxes the integers that have one, on which solvers hang.
	Continuous
)

// standsForNone reports whether an upper bound is huge, and not infinite already.
func standsForNone(upper, limit float64) bool { return upper >= limit && !math.IsInf(upper, 0) }

func (b Bounds) apply(a model.Arrays) model.Arrays {
	switch b {
	case Dropped:
		a.Lower, a.Upper = withoutHuge(a.Lower, a.Upper, hugeBound)
		a.RowLower, a.RowUpper = withoutHuge(a.RowLower, a.RowUpper, hugeSide)
	case Continuous:
		a.Kind = slices.Clone(a.Kind)
		for j, kind := range a.Kind {
			if kind == model.Integer && (standsForNone(a.Upper[j], hugeBound) || standsForNone(-a.Lower[j], hugeBound)) {
				a.Kind[j] = model.Continuous
			}
		}
	}
	return a
}

// withoutHuge keeps a huge bound if the other one is near it, as in an equality.
func withoutHuge(lower, upper []float64, limit float64) (newLower, newUpper []float64) {
	newLower, newUpper = slices.Clone(lower), slices.Clone(upper)
	for k := range lower {
		if upper[k] >= limit && lower[k] < upper[k]/16 {
			newUpper[k] = model.Inf
		}
		if lower[k] <= -limit && upper[k] > lower[k]/16 {
			newLower[k] = -model.Inf
		}
	}
	return newLower, newUpper
}

// Modest reports whether a point is far from every huge bound.
func Modest(point model.Point) bool {
	return !slices.ContainsFunc(point, func(x float64) bool { return !(math.Abs(x) < hugeBound/16) })
}
