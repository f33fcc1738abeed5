// Package ranging finds how far an LP's costs and right-hand sides can move before its
// optimal basis changes.
package ranging

import (
	"errors"
	"math"
	"slices"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/lu"
	"github.com/milp/milp/model"
)

// ErrSingular reports a basis that is none.
var ErrSingular = errors.New("the solver's basis is singular")

// Interval is a range of values.
type Interval struct{ Lower, Upper float64 }

// Tableau is an optimal basis of A x - s = 0, where s holds the rows' sums. Its columns
// are the variables and then the rows.
//
// It works in units in which every coefficient is near 1, so that one threshold tells a
// rounding error from a true rate, whatever units the model is in.
type Tableau struct {
	a      model.Arrays
	status []driver.BasisStatus
	// unit is the amount of each column that counts as 1 in value, reduced, lower, upper and coefs.
	unit                         []float64
	value, reduced, lower, upper []float64
	coefs                        []float64

	factors *lu.Factors
	// place is each basic column's position in a solution, and at the reverse.
	place, at []int
}

// New factors the basis of a minimisation. reduced holds the reduced costs and then the duals.
func New(a model.Arrays, point model.Point, reduced []float64, basis []driver.BasisStatus) (*Tableau, error) {
	vars, rows := len(a.Cost), len(a.RowLower)
	t := &Tableau{
		a: a, status: basis, unit: equilibrate(&a), coefs: make([]float64, len(a.Value)),
		value: slices.Concat(point, make([]float64, rows)), reduced: slices.Clone(reduced),
		lower: slices.Concat(a.Lower, a.RowLower), upper: slices.Concat(a.Upper, a.RowUpper),
		place: make([]int, vars+rows), at: make([]int, rows),
	}
	for i := range rows {
		for k := a.Start[i]; k < a.Start[i+1]; k++ {
			t.value[vars+i] += a.Value[k] * point[a.Index[k]]
			t.coefs[k] = a.Value[k] * t.unit[a.Index[k]] / t.unit[vars+i]
		}
	}
	for j, unit := range t.unit {
		t.value[j] /= unit
		t.lower[j] /= unit
		t.upper[j] /= unit
		t.reduced[j] *= unit
	}
	return t, t.factor()
}

// equilibrate returns a power of two for each variable and row, by passes of geometric scaling.
func equilibrate(a *model.Arrays) []float64 {
	const passes = 30
	vars := len(a.Cost)
	exponent := make([]float64, vars+len(a.RowLower))
	logs := make([]float64, len(a.Value))
	for k, value := range a.Value {
		logs[k] = math.Log2(math.Abs(value))
	}
	sum, count := make([]float64, vars), make([]float64, vars)
	for range passes {
		clear(sum)
		clear(count)
		for i := range a.RowLower {
			from, to := a.Start[i], a.Start[i+1]
			mean := 0.0
			for k := from; k < to; k++ {
				mean += (logs[k] + exponent[a.Index[k]]) / float64(to-from)
			}
			exponent[vars+i] = mean
			for k := from; k < to; k++ {
				sum[a.Index[k]] += mean - logs[k]
				count[a.Index[k]]++
			}
		}
		for j := range vars {
			exponent[j] = sum[j] / max(count[j], 1)
		}
	}
	for j, e := range exponent {
		exponent[j] = math.Exp2(math.Round(e))
	}
	return exponent
}

func (t *Tableau) factor() error {
	vars, rows := len(t.a.Cost), len(t.a.RowLower)
	scaled := t.a
	scaled.Value = t.coefs
	start, row, value := scaled.ByColumn()
	column := func(j int) ([]int32, []float64) {
		if j >= vars {
			return []int32{int32(j - vars)}, []float64{-1}
		}
		return row[start[j]:start[j+1]], value[start[j]:start[j+1]]
	}
	var basic []int
	rowCounts := make([]int, rows)
	for j, status := range t.status {
		if status != driver.Basic {
			continue
		}
		basic = append(basic, j)
		within, _ := column(j)
		for _, i := range within {
			rowCounts[i]++
		}
	}
	// Short columns go first, as they make no fill.
	slices.SortStableFunc(basic, func(x, y int) int {
		first, _ := column(x)
		second, _ := column(y)
		return len(first) - len(second)
	})
	t.factors = lu.New(rowCounts)
	for _, j := range basic {
		within, values := column(j)
		t.place[j] = t.factors.Add(within, values, 1e-14)
		if t.place[j] >= 0 {
			t.at[t.place[j]] = j
		}
	}
	if len(basic) != rows || t.factors.Rank() != rows {
		return ErrSingular
	}
	return nil
}

// keep narrows an interval of changes to where value + change × rate stays from lower to upper.
func (s *Interval) keep(value, rate, lower, upper float64) {
	const noise = 1e-11
	if math.Abs(rate) <= noise {
		return
	}
	down, up := min(lower-value, 0)/rate, max(upper-value, 0)/rate
	s.Lower = max(s.Lower, min(down, up))
	s.Upper = min(s.Upper, max(down, up))
}

// keepOptimal narrows an interval of changes to where a column that is not basic stays out.
func (t *Tableau) keepOptimal(s *Interval, j int, rate float64) {
	switch status := t.status[j]; {
	case status == driver.Basic || t.lower[j] == t.upper[j]:
	case status == driver.AtLower:
		s.keep(t.reduced[j], rate, 0, model.Inf)
	case status == driver.AtUpper:
		s.keep(t.reduced[j], rate, -model.Inf, 0)
	default:
		s.keep(0, rate, 0, 0)
	}
}

// Cost returns the costs of a variable at which the basis stays optimal.
func (t *Tableau) Cost(j int) Interval {
	a, changes := &t.a, Interval{-model.Inf, model.Inf}
	t.keepOptimal(&changes, j, 1)
	if t.status[j] == driver.Basic {
		duals, rates := make([]float64, len(t.at)), map[int32]float64{}
		duals[t.place[j]] = 1
		t.factors.SolveTransposed(duals)
		for i, dual := range duals {
			for k := a.Start[i]; dual != 0 && k < a.Start[i+1]; k++ {
				rates[a.Index[k]] -= dual * t.coefs[k]
			}
			t.keepOptimal(&changes, len(a.Cost)+i, dual)
		}
		for k, rate := range rates {
			t.keepOptimal(&changes, int(k), rate)
		}
	}
	return Interval{a.Cost[j] + changes.Lower/t.unit[j], a.Cost[j] + changes.Upper/t.unit[j]}
}

// Side returns a row's sum, the bound that binds or else the nearer one, and the values of
// that bound at which the basis stays feasible.
func (t *Tableau) Side(i int) (sum, side float64, values Interval) {
	j := len(t.a.Cost) + i
	side, values = t.scaledSide(i)
	unit := t.unit[j]
	return t.value[j] * unit, side * unit, Interval{values.Lower * unit, values.Upper * unit}
}

func (t *Tableau) scaledSide(i int) (float64, Interval) {
	j := len(t.a.Cost) + i
	value, lower, upper := t.value[j], t.lower[j], t.upper[j]
	switch basic := t.status[j] == driver.Basic; {
	case math.IsInf(lower, 0) && math.IsInf(upper, 0):
		return value, Interval{lower, upper}
	case basic && lower == upper:
		return lower, Interval{lower, upper}
	case basic && value-lower <= upper-value:
		return lower, Interval{-model.Inf, max(value, lower)}
	case basic:
		return upper, Interval{min(value, upper), model.Inf}
	}
	side, changes := lower, Interval{-model.Inf, model.Inf}
	if t.status[j] == driver.AtUpper && lower < upper {
		side, changes.Lower = upper, lower-upper
	} else if lower < upper {
		changes.Upper = upper - lower
	}
	rates := make([]float64, len(t.at))
	rates[i] = 1
	t.factors.Solve(rates)
	for place, rate := range rates {
		k := t.at[place]
		changes.keep(t.value[k], rate, t.lower[k], t.upper[k])
	}
	return side, Interval{side + changes.Lower, side + changes.Upper}
}
