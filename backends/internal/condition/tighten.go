package condition

import (
	"context"
	"math"
	"slices"

	"github.com/milp/milp/model"
)

// bigM is the ratio, between an integer's coefficient and what it needs to be, from
// which the integrality tolerance lets a noticeable amount through.
const bigM = 1e3

// Tighten returns a model with the same integer points that are better than the
// cutoff. Fixed variables move into the rows' bounds, and big Ms shrink to what
// the other rows and the cutoff allow. The model has no semi-continuous variables.
func Tighten(ctx context.Context, a model.Arrays, cutoff float64) model.Arrays {
	a = WithoutFixed(a)
	b := box{slices.Clone(a.Lower), slices.Clone(a.Upper), a.Kind, true}
	var objective []int32
	var costs []float64
	for j, cost := range a.Cost {
		if cost != 0 && len(a.Quadratic) == 0 {
			objective, costs = append(objective, int32(j)), append(costs, cost)
		}
	}
	const passes = 6
	for pass := 0; pass < passes && b.moved && ctx.Err() == nil; pass++ {
		b.moved = false
		for i := range a.RowLower {
			index, value := a.Index[a.Start[i]:a.Start[i+1]], a.Value[a.Start[i]:a.Start[i+1]]
			b.narrow(index, value, 1, a.RowUpper[i])
			b.narrow(index, value, -1, -a.RowLower[i])
		}
		b.narrow(objective, costs, 1, cutoff-a.Constant+1e-5*(1+math.Abs(cutoff)))
	}
	for j, lower := range b.lower {
		if !(lower <= b.upper[j]) {
			return a
		}
	}
	a.Lower, a.Upper = slices.Clone(a.Lower), slices.Clone(a.Upper)
	for j, kind := range a.Kind {
		if size := max(-b.lower[j], b.upper[j]); kind.IsInteger() && size < large || size*bigM < reach(&a, int32(j)) && size < 1 {
			a.Lower[j], a.Upper[j] = b.lower[j], b.upper[j]
		}
	}
	written := box{lower: a.Lower, upper: a.Upper}
	for i := range a.RowLower {
		index, value := a.Index[a.Start[i]:a.Start[i+1]], a.Value[a.Start[i]:a.Start[i+1]]
		if written.implies(index, value, 1, a.RowUpper[i]) && written.implies(index, value, -1, -a.RowLower[i]) {
			a.RowLower[i], a.RowUpper[i] = math.Inf(-1), math.Inf(1)
			clear(value)
		}
		shrunk := false
		if math.IsInf(a.RowLower[i], 0) && !math.IsInf(a.RowUpper[i], 0) {
			shrunk = b.shrink(index, value, 1, &a.RowUpper[i])
		} else if math.IsInf(a.RowUpper[i], 0) && !math.IsInf(a.RowLower[i], 0) {
			shrunk = b.shrink(index, value, -1, &a.RowLower[i])
		}
		// The new coefficient is right only within the box, which the old one helped to imply.
		for k := 0; shrunk && k < len(index); k++ {
			a.Lower[index[k]], a.Upper[index[k]] = b.lower[index[k]], b.upper[index[k]]
		}
	}
	return WithoutFixed(a)
}

// WithoutFixed returns a with a copy of its rows, whose bounds have taken in its fixed variables.
func WithoutFixed(a model.Arrays) model.Arrays {
	old := a
	a.RowLower, a.RowUpper = slices.Clone(a.RowLower), slices.Clone(a.RowUpper)
	a.Start, a.Index, a.Value = make([]int32, 1, len(a.Start)), make([]int32, 0, len(a.Index)), make([]float64, 0, len(a.Value))
	for i := range a.RowLower {
		var fixed, size float64
		for k := old.Start[i]; k < old.Start[i+1]; k++ {
			if j := old.Index[k]; a.Lower[j] == a.Upper[j] {
				fixed, size = fixed+old.Value[k]*a.Lower[j], size+math.Abs(old.Value[k]*a.Lower[j])
			} else if old.Value[k] != 0 {
				a.Index, a.Value = append(a.Index, j), append(a.Value, old.Value[k])
			}
		}
		for _, bound := range []*float64{&a.RowLower[i], &a.RowUpper[i]} {
			// What is left of a cancellation must not be scaled up into a restriction.
			*bound -= fixed
			if math.Abs(*bound) <= 1e-15*size {
				*bound = 0
			}
		}
		a.Start = append(a.Start, int32(len(a.Index)))
	}
	return a
}

type box struct {
	lower, upper []float64
	kind         []model.Kind
	moved        bool
}

// least returns the least value of coef × variable j.
func (b *box) least(coef float64, j int32) float64 {
	if coef < 0 {
		return coef * b.upper[j]
	}
	return coef * b.lower[j]
}

// implies reports whether sign × row ≤ limit holds throughout the box.
func (b *box) implies(index []int32, value []float64, sign, limit float64) bool {
	var most, size float64
	for k, j := range index {
		term := -b.least(-sign*value[k], j)
		most, size = most+term, size+math.Abs(term)
	}
	return math.IsInf(limit, 1) || most+1e-14*size <= limit
}

// narrow applies sign × row ≤ limit to the box, with a margin for rounding.
func (b *box) narrow(index []int32, value []float64, sign, limit float64) {
	if math.IsInf(limit, 0) || math.IsNaN(limit) {
		return
	}
	open, size, largest := 0, math.Abs(limit), 0.0
	for k, j := range index {
		largest = max(largest, math.Abs(value[k]))
		if term := b.least(sign*value[k], j); math.IsInf(term, 0) {
			open++
		} else {
			limit, size = limit-term, size+math.Abs(term)
		}
	}
	for k := 0; open <= 1 && k < len(index); k++ {
		j, coef, room := index[k], sign*value[k], limit+1e-9*size+2e-6*min(largest, 1)
		if own := b.least(coef, j); !math.IsInf(own, 0) {
			if open > 0 {
				continue
			}
			room += own
		}
		// The bound is on the variable times the sign of its coefficient.
		bound := room / math.Abs(coef)
		if b.kind[j].IsInteger() {
			bound = math.Floor(bound + 1e-4)
		} else {
			bound += math.Abs(bound) / 16
		}
		if coef > 0 && bound < b.upper[j] {
			b.upper[j], b.moved = bound, true
		} else if coef < 0 && -bound > b.lower[j] {
			b.lower[j], b.moved = -bound, true
		}
	}
}

// shrink reduces the largest coefficient of an integer in sign × row ≤ sign × limit, if
// one step of that integer from its worst value already makes the row redundant.
func (b *box) shrink(index []int32, value []float64, sign float64, limit *float64) bool {
	top := -1
	for k, j := range index {
		if b.kind[j].IsInteger() && (top < 0 || math.Abs(value[k]) > math.Abs(value[top])) {
			top = k
		}
	}
	if top < 0 || len(index) == 1 {
		return false
	}
	var rest, size float64
	for k, j := range index {
		if term := -b.least(-sign*value[k], j); k != top {
			rest, size = rest+term, size+math.Abs(term)
		}
	}
	coef, worst := sign*value[top], b.upper[index[top]]
	if coef < 0 {
		worst = b.lower[index[top]]
	}
	room := sign**limit - coef*worst
	needed := max(rest-room, 0) + (size+math.Abs(room))/1024
	if !(needed*bigM < math.Abs(coef)) {
		return false
	}
	if needed > 0 {
		needed = math.Exp2(math.Ceil(math.Log2(needed)))
	}
	coef = math.Copysign(needed, coef)
	value[top], *limit = sign*coef, sign*(room+coef*worst)
	return true
}
