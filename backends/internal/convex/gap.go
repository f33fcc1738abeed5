package convex

import (
	"math"

	"github.com/milp/milp/internal/exactsum"
	"github.com/milp/milp/model"
)

// Gap returns how much better than x any point of a can be, by the duals y. What is
// left of the gradient gains at most what the bounds, or else the curvature, allow.
// The search for the better of those two ends at a gap of enough.
func (f *Form) Gap(a *model.Arrays, x model.Point, y []float64, enough float64) float64 {
	reduced, sizes, rows := gradient(a, x), make([]float64, len(x)), 0.0
	for i, dual := range y {
		side := a.RowLower[i]
		if dual < 0 {
			side = a.RowUpper[i]
		}
		if dual == 0 || math.IsInf(side, 0) {
			continue
		}
		var excess exactsum.Sum
		excess.Add(-side, 1, 1)
		for k := a.Start[i]; k < a.Start[i+1]; k++ {
			j := a.Index[k]
			reduced[j], sizes[j] = reduced[j]-dual*a.Value[k], sizes[j]+math.Abs(dual*a.Value[k])
			excess.Add(a.Value[k], x[j], 1)
		}
		rows += dual * excess.Value()
	}
	// gain is the most that a slope can gain within variable j's bounds. Where nothing
	// else bounds that, a slope counts as 0 if it is the rounding error of its terms.
	gain := func(j int, slope, noise float64) float64 {
		switch {
		case math.Abs(slope) <= noise*(sizes[j]+math.Abs(a.Cost[j])):
			return 0
		case slope > 0:
			return slope * (x[j] - a.Lower[j])
		}
		return slope * (x[j] - a.Upper[j])
	}
	byBounds, byCurvature := rows, rows
	for j, slope := range reduced {
		most := gain(j, slope, 0)
		byBounds += most
		if most == 0 {
			reduced[j] = 0 // it pushes into a bound
		}
	}
	if byBounds <= enough {
		return byBounds
	}
	for _, b := range f.blocks {
		for _, weight := range absorb(b.squares(nil), reduced) {
			byCurvature += weight * weight / 4
		}
	}
	for j, slope := range reduced {
		byCurvature += gain(j, slope, 1e-11)
	}
	return min(byBounds, byCurvature)
}
