package duality

import (
	"math"
	"slices"

	"github.com/milp/milp/model"
)

// Elastic returns the LP that minimises the violation of a's rows, each measured
// in its unit. It always has an optimum. Its first variables are a's, and if a has
// no point, its duals are a Farkas ray.
func Elastic(a model.Arrays, unit func(row int) float64) model.Arrays {
	e := model.Arrays{
		Cost: make([]float64, len(a.Cost)), Lower: slices.Clone(a.Lower), Upper: slices.Clone(a.Upper),
		RowLower: a.RowLower, RowUpper: a.RowUpper, Start: []int32{0},
	}
	for i := range a.RowLower {
		e.Index, e.Value = append(e.Index, a.Index[a.Start[i]:a.Start[i+1]]...), append(e.Value, a.Value[a.Start[i]:a.Start[i+1]]...)
		for _, sign := range []float64{1, -1} {
			if !math.IsInf(side(sign, a.RowLower[i], a.RowUpper[i]), 0) {
				e.Index, e.Value = append(e.Index, int32(len(e.Cost))), append(e.Value, sign*unit(i))
				e.Cost, e.Lower, e.Upper = append(e.Cost, 1), append(e.Lower, 0), append(e.Upper, model.Inf)
			}
		}
		e.Start = append(e.Start, int32(len(e.Index)))
	}
	e.Kind = make([]model.Kind, len(e.Cost))
	return e
}

// Recession returns the LP over the directions that nothing in a stops, and along
// which the objective falls by at most drop. Its optimum is below 0 if a has a [Ray].
// Variables with two bounds cannot move and are left out: columns gives the
// position in a of each of the others.
func Recession(a model.Arrays, drop float64) (r model.Arrays, columns []int) {
	limit := func(bound, open float64) float64 {
		if math.IsInf(bound, 0) {
			return open
		}
		return 0
	}
	position := make([]int32, len(a.Cost))
	for j, c := range a.Cost {
		position[j] = -1
		if lower, upper := limit(a.Lower[j], -model.Inf), limit(a.Upper[j], model.Inf); lower < upper {
			position[j], columns = int32(len(columns)), append(columns, j)
			r.Cost, r.Lower, r.Upper = append(r.Cost, c), append(r.Lower, lower), append(r.Upper, upper)
		}
	}
	r.Kind, r.Start = make([]model.Kind, len(columns)), []int32{0}
	for i := range a.RowLower {
		for k := a.Start[i]; k < a.Start[i+1]; k++ {
			if j := position[a.Index[k]]; j >= 0 {
				r.Index, r.Value = append(r.Index, j), append(r.Value, a.Value[k])
			}
		}
		if end := int32(len(r.Index)); end > r.Start[len(r.Start)-1] {
			r.Start = append(r.Start, end)
			r.RowLower, r.RowUpper = append(r.RowLower, limit(a.RowLower[i], -model.Inf)), append(r.RowUpper, limit(a.RowUpper[i], model.Inf))
		}
	}
	for j, c := range r.Cost {
		if c != 0 {
			r.Index, r.Value = append(r.Index, int32(j)), append(r.Value, c)
		}
	}
	r.Start, r.RowLower, r.RowUpper = append(r.Start, int32(len(r.Index))), append(r.RowLower, -drop), append(r.RowUpper, model.Inf)
	return r, columns
}

// Confined reports whether single rows already show that a has no [Ray], which
// saves solving the [Recession] LP for most models.
func Confined(a model.Arrays) bool {
	// free[0][j] and free[1][j] say whether variable j may yet fall, and rise.
	free := [2][]bool{make([]bool, len(a.Cost)), make([]bool, len(a.Cost))}
	for j := range a.Cost {
		free[0][j], free[1][j] = math.IsInf(a.Lower[j], 0), math.IsInf(a.Upper[j], 0)
	}
	rising := func(x float64) int { return int(1+math.Copysign(1, x)) / 2 }
	const passes = 4
	for pass := 0; ; pass++ {
		improving := false
		for j, c := range a.Cost {
			improving = improving || c != 0 && free[rising(-c)][j]
		}
		if !improving || pass == passes {
			return !improving
		}
		for i := range a.RowLower {
			for _, sign := range []float64{1, -1} {
				if !blocked(sign, a.RowLower[i], a.RowUpper[i]) {
					continue
				}
				// A term can push against the row's bound only if another can give way.
				yielding, last := 0, int32(-1)
				for k := a.Start[i]; k < a.Start[i+1]; k++ {
					if free[rising(-sign*a.Value[k])][a.Index[k]] {
						yielding, last = yielding+1, k
					}
				}
				for k := a.Start[i]; yielding <= 1 && k < a.Start[i+1]; k++ {
					if yielding == 0 || k == last {
						free[rising(sign*a.Value[k])][a.Index[k]] = false
					}
				}
			}
		}
	}
}
