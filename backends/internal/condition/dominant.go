package condition

import (
	"context"
	"iter"
	"math"

	"github.com/milp/milp/model"
)

// dominance is the ratio from which a variable's tolerance is worth a whole unit of
// another term in its row.
const dominance = 1e6

// Dominant is a variable whose term dwarfs another that matters.
type Dominant struct {
	Row, Column int
	// Lower and Upper enclose the values at which the other terms decide the row.
	Lower, Upper float64
}

// Dominants lists the variables, once each, that still dominate a row after
// [Tighten]. Solvers' claims about such rows are often wrong. If there are none, faint
// lists the integers of few values whose terms are dwarfed instead. feasible is false if
// bounds alone show that no point is better than the cutoff.
func Dominants(ctx context.Context, a model.Arrays, units *Scale, cutoff float64) (found, faint []Dominant, feasible bool) {
	a, feasible = tighten(ctx, a, cutoff)
	seen := make([]bool, len(a.Cost))
	for i := 0; feasible && (i%1024 > 0 || ctx.Err() == nil) && i < len(a.RowLower); i++ {
		for d := range dominantsOf(&a, units, i) {
			if !seen[d.Column] {
				seen[d.Column], found = true, append(found, d)
			}
		}
	}
	for i := 0; feasible && (i%1024 > 0 || ctx.Err() == nil) && found == nil && i < len(a.RowLower); i++ {
		size := strongest(&a, i, units.ColumnUnit)
		for k := a.Start[i]; k < a.Start[i+1]; k++ {
			const fewValues = 16
			if j := a.Index[k]; a.Kind[j] == model.Integer && !seen[j] && a.Upper[j]-a.Lower[j] < fewValues && math.Abs(a.Value[k])*dominance <= 10*size && effect(&a, k) > negligible*size {
				middle := math.Round((a.Lower[j] + a.Upper[j]) / 2)
				seen[j], faint = true, append(faint, Dominant{i, int(j), middle, middle})
			}
		}
	}
	return found, faint, feasible
}

func dominantsOf(a *model.Arrays, units *Scale, i int) iter.Seq[Dominant] {
	from, to := a.Start[i], a.Start[i+1]
	bound := a.RowUpper[i]
	if math.IsInf(bound, 0) {
		bound = a.RowLower[i]
	}
	most, top := 0.0, from
	for k := from; k < to; k++ {
		if most = max(most, math.Abs(a.Value[k])); effect(a, k) > effect(a, top) {
			top = k
		}
	}
	least, leastInUnits, rest := math.Inf(1), math.Inf(1), 0.0
	for k := from; k < to; k++ {
		if size := math.Abs(a.Value[k]); effect(a, k) >= small*min(most, 1) {
			least, leastInUnits = min(least, size), min(leastInUnits, size*units.ColumnUnit(int(a.Index[k])))
		}
		if k != top {
			rest += effect(a, k)
		}
	}
	return func(yield func(Dominant) bool) {
		for k := from; k < to && !math.IsInf(bound, 0); k++ {
			j, size := int(a.Index[k]), math.Abs(a.Value[k])
			d := Dominant{Row: i, Column: j}
			if a.Kind[j] == model.Integer && (size >= dominance*leastInUnits || size >= dominance*max(least, 1)) {
				d.Lower = min(max(math.Round(bound/a.Value[k]), a.Lower[j]), a.Upper[j])
				d.Upper = d.Lower
			} else if width := 2 * (rest + math.Abs(bound)) / size; a.Kind[j] == model.Continuous && k == top && rest > 0 && !math.IsInf(effect(a, k), 0) &&
				width*dominance <= reach(a, int32(j)) && a.Lower[j] < width && a.Upper[j] > -width {
				d.Lower, d.Upper = -width, width
			} else {
				continue
			}
			if !yield(d) {
				return
			}
		}
	}
}
