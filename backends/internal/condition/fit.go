package condition

import (
	"context"
	"math"
	"slices"

	"github.com/milp/milp/model"
)

// fit finds each variable's natural unit. Like Curtis and Reid ("On the automatic
// scaling of matrices for Gaussian elimination") it brings the coefficients'
// logarithms near 0 by least squares. Bounds and right-hand sides count too, as
// solvers' tolerances are absolute, and outliers such as big Ms are weighted down.
type fit struct {
	a *model.Arrays
	// entry holds each coefficient's exponent, or NaN if it is a rounding error.
	entry []float64
	// side and span hold the exponent of each row's and variable's bound, or -Inf.
	side, span []float64
	pinned     []bool
	// rows are those that have a variable to scale.
	rows []int
}

func newFit(a *model.Arrays, size func(lower, upper float64) float64) *fit {
	f := &fit{a: a, entry: make([]float64, len(a.Value))}
	for j, kind := range a.Kind {
		f.span, f.pinned = append(f.span, size(a.Lower[j], a.Upper[j])), append(f.pinned, kind.IsInteger())
	}
	for _, c := range a.Indicators {
		for _, t := range c.Then.Expr.Terms() {
			f.pinned[t.Var.Index()] = true
		}
	}
	for i := range a.RowLower {
		f.side = append(f.side, math.Inf(-1))
		if !slices.ContainsFunc(a.Index[a.Start[i]:a.Start[i+1]], func(j int32) bool { return !f.pinned[j] }) {
			continue
		}
		f.rows = append(f.rows, i)
		noise := roundoff * strongest(a, i, (*Scale)(nil).ColumnUnit)
		for k := a.Start[i]; k < a.Start[i+1]; k++ {
			f.entry[k] = math.Log2(math.Abs(a.Value[k]))
			if effect(a, k) <= noise {
				f.entry[k] = math.NaN()
			}
		}
		if side := size(a.RowLower[i], a.RowUpper[i]); side > math.Log2(noise) {
			f.side[i] = side
		}
	}
	return f
}

// mean gathers the values that one exponent is pulled towards.
type mean struct{ sum, weight float64 }

// pull weighs a target by its distance from the present value, if spread is finite.
func (m *mean) pull(target, present, spread, weight float64) {
	if math.IsNaN(target) || math.IsInf(target, 0) {
		return
	}
	miss := (target - present) / spread
	weight /= 1 + miss*miss
	m.sum, m.weight = m.sum+weight*target, m.weight+weight
}

func (m mean) or(present float64) float64 {
	if m.weight == 0 {
		return present
	}
	return m.sum / m.weight
}

// weight is small for an integer's coefficient that is likely a big M, or a tie-break.
func (f *fit) weight(k int32) float64 {
	if f.pinned[f.a.Index[k]] && math.Abs(f.entry[k]) > 13 {
		return 0.02
	}
	return 1
}

// solve returns the exponent of each variable's unit.
func (f *fit) solve(ctx context.Context) []float64 {
	a := f.a
	row, column := make([]float64, len(f.side)), make([]float64, len(f.span))
	sweeps := min(max(20_000_000/(len(a.Value)+len(column)), 10), 60)
	means := make([]mean, len(column))
	for sweep := range sweeps {
		if ctx.Err() != nil {
			break
		}
		spread := math.Inf(1)
		if sweep >= sweeps/2 {
			spread = 4
		}
		clear(means)
		for _, i := range f.rows {
			var m mean
			m.pull(-f.side[i], row[i], spread, 1)
			for k := a.Start[i]; k < a.Start[i+1]; k++ {
				m.pull(-f.entry[k]-column[a.Index[k]], row[i], spread, f.weight(k))
			}
			row[i] = m.or(row[i])
			for k := a.Start[i]; k < a.Start[i+1]; k++ {
				means[a.Index[k]].pull(-f.entry[k]-row[i], column[a.Index[k]], spread, 1)
			}
		}
		for j := range column {
			if !f.pinned[j] {
				means[j].pull(f.span[j], column[j], spread, 2)
				// Without a bound or a row to go by, the cost gives the unit.
				means[j].pull(-math.Log2(math.Abs(a.Cost[j])), column[j], spread, 0.01)
				// The user's own unit is likely a sound one.
				means[j].pull(0, column[j], spread, 0.1)
				column[j] = means[j].or(column[j])
			}
		}
	}
	for j := range column {
		// Ordinary variables stay as they are, and none shrinks into the tolerance.
		if math.Abs(column[j]) < 5 {
			column[j] = 0
		}
		if !f.pinned[j] && !math.IsInf(reach(a, int32(j)), 0) && !math.IsInf(f.span[j], 0) {
			column[j] = min(column[j], f.span[j]+3)
		}
	}
	return column
}
