package lpsolve

import (
	"math"
	"slices"

	"github.com/milp/milp/model"
)

// standard is a model in which every variable has a lower bound. lp_solve would
// rewrite the others itself, but then shows the rewritten values to callbacks, and
// gives no basis.
type standard struct {
	model.Arrays
	// sign is -1 for a variable that is negated. twin is the added column that is
	// subtracted from a free variable, or 0.
	sign []float64
	twin []int32
}

func standardize(a model.Arrays) standard {
	s := standard{a, slices.Repeat([]float64{1}, len(a.Cost)), make([]int32, len(a.Cost))}
	if !slices.ContainsFunc(a.Lower, func(lower float64) bool { return lower <= -infinity }) {
		return s
	}
	s.Cost = slices.Clone(a.Cost)
	s.Lower = slices.Clone(a.Lower)
	s.Upper = slices.Clone(a.Upper)
	s.Kind = slices.Clone(a.Kind)
	for j, lower := range a.Lower {
		switch {
		case lower > -infinity:
		case a.Upper[j] < infinity:
			s.sign[j] = -1
			s.Cost[j] = -a.Cost[j]
			s.Lower[j] = -a.Upper[j]
			s.Upper[j] = model.Inf
		default:
			s.twin[j] = int32(len(s.Cost))
			s.Lower[j] = 0
			s.Cost = append(s.Cost, -a.Cost[j])
			s.Lower = append(s.Lower, 0)
			s.Upper = append(s.Upper, model.Inf)
			s.Kind = append(s.Kind, a.Kind[j])
		}
	}
	s.Start, s.Index, s.Value = []int32{0}, nil, nil
	for i := range a.RowLower {
		for k := a.Start[i]; k < a.Start[i+1]; k++ {
			j := a.Index[k]
			s.Index = append(s.Index, j)
			s.Value = append(s.Value, s.sign[j]*a.Value[k])
			if s.twin[j] != 0 {
				s.Index = append(s.Index, s.twin[j])
				s.Value = append(s.Value, -a.Value[k])
			}
		}
		s.Start = append(s.Start, int32(len(s.Index)))
	}
	return s
}

// original returns a point in the model's own variables.
func (s *standard) original(values []float64) model.Point {
	point := make(model.Point, len(s.sign))
	for j, sign := range s.sign {
		point[j] = sign * values[j]
		if s.twin[j] != 0 {
			point[j] -= values[s.twin[j]]
		}
	}
	return point
}

// grain returns the greatest common divisor of whole coefficients on integers, or
// 0 if there is any other term.
func grain(a *model.Arrays, index []int32, value []float64) float64 {
	divisor := 0.0
	for k, j := range index {
		size := math.Abs(value[k])
		if a.Kind[j] != model.Integer || size != math.Trunc(size) || size > 1<<40 {
			return 0
		}
		for size > 0 {
			divisor, size = size, math.Mod(divisor, size)
		}
	}
	return divisor
}

// roundRows moves the bounds of rows of integers in to values that they can take.
// lp_solve has no such step, and on unbounded integers would branch for ever.
func roundRows(a model.Arrays) (rounded model.Arrays, crossed bool) {
	a.RowLower = slices.Clone(a.RowLower)
	a.RowUpper = slices.Clone(a.RowUpper)
	for i := range a.RowLower {
		if step := grain(&a, a.Index[a.Start[i]:a.Start[i+1]], a.Value[a.Start[i]:a.Start[i+1]]); step > 0 {
			a.RowLower[i] = step * math.Ceil((a.RowLower[i]-1e-6)/step)
			a.RowUpper[i] = step * math.Floor((a.RowUpper[i]+1e-6)/step)
			crossed = crossed || a.RowLower[i] > a.RowUpper[i]
		}
	}
	return a, crossed
}

// objectiveRow returns the nonzero costs.
func objectiveRow(a *model.Arrays) (index []int32, value []float64) {
	for j, cost := range a.Cost {
		if cost != 0 {
			index = append(index, int32(j))
			value = append(value, cost)
		}
	}
	return index, value
}
