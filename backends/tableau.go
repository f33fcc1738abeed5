package backends

import (
	"fmt"
	"math"
	"slices"

	"github.com/milp/milp/backends/internal/lu"
	"github.com/milp/milp/model"
)

// tableau is an optimal basis of A x - s = 0, where s holds the rows' sums. Its
// columns are the variables and then the rows.
type tableau struct {
	a      model.Arrays
	sign   float64
	status []BasisStatus
	// reduced is that of the minimisation.
	value, reduced, lower, upper []float64
	factors                      *lu.Factors
	// place is each basic column's position in a solution, and at the reverse.
	place, at []int
}

func newTableau(r *Result) (*tableau, error) {
	a := r.model.Arrays()
	vars, rows := len(a.Cost), len(a.RowLower)
	t := &tableau{
		a: a, sign: senseOf(r.model), status: r.basis, place: make([]int, vars+rows), at: make([]int, rows),
		value: slices.Concat(r.Point, make([]float64, rows)), reduced: slices.Concat(r.reduced, r.duals),
		lower: slices.Concat(a.Lower, a.RowLower), upper: slices.Concat(a.Upper, a.RowUpper),
	}
	crowd := make([]int, rows)
	for i := range rows {
		for k := a.Start[i]; k < a.Start[i+1]; k++ {
			if t.value[vars+i] += a.Value[k] * r.Point[a.Index[k]]; r.basis[a.Index[k]] == Basic {
				crowd[i]++
			}
		}
	}
	start, row, value := a.ByColumn()
	column := func(j int) ([]int32, []float64) {
		if j >= vars {
			return []int32{int32(j - vars)}, []float64{-1}
		}
		return row[start[j]:start[j+1]], value[start[j]:start[j+1]]
	}
	var basic []int
	for j, status := range r.basis {
		if t.reduced[j] *= t.sign; status == Basic {
			basic = append(basic, j)
		}
	}
	// Short columns go first, as they make no fill.
	slices.SortStableFunc(basic, func(x, y int) int {
		first, _ := column(x)
		second, _ := column(y)
		return len(first) - len(second)
	})
	t.factors = lu.New(crowd)
	for _, j := range basic {
		rows, values := column(j)
		if t.place[j] = t.factors.Add(rows, values, 1e-14); t.place[j] >= 0 {
			t.at[t.place[j]] = j
		}
	}
	if len(basic) != rows || t.factors.Rank() != rows {
		return nil, fmt.Errorf("%w: the solver's basis is singular", ErrNumerical)
	}
	return t, nil
}

// steps is the interval of changes that keep a basis.
type steps Range

// keep narrows the interval to where value + change × rate stays from lower to upper.
func (s *steps) keep(value, rate, lower, upper float64) {
	if math.Abs(rate) <= 1e-10 {
		return
	}
	down, up := min(lower-value, 0)/rate, max(upper-value, 0)/rate
	s.Lower, s.Upper = max(s.Lower, min(down, up)), min(s.Upper, max(down, up))
}

// keepOptimal narrows the interval to where a column that is not basic stays out.
func (t *tableau) keepOptimal(s *steps, j int, rate float64) {
	switch status := t.status[j]; {
	case status == Basic || t.lower[j] == t.upper[j]:
	case status == AtLower:
		s.keep(t.reduced[j], rate, 0, model.Inf)
	case status == AtUpper:
		s.keep(t.reduced[j], rate, -model.Inf, 0)
	default:
		s.keep(0, rate, 0, 0)
	}
}

func (t *tableau) costRange(j int) Range {
	a, s := &t.a, steps{-model.Inf, model.Inf}
	if t.keepOptimal(&s, j, t.sign); t.status[j] == Basic {
		y, rates := make([]float64, len(t.at)), map[int32]float64{}
		y[t.place[j]] = t.sign
		t.factors.SolveTransposed(y)
		for i, dual := range y {
			for k := a.Start[i]; dual != 0 && k < a.Start[i+1]; k++ {
				rates[a.Index[k]] -= dual * a.Value[k]
			}
			t.keepOptimal(&s, len(a.Cost)+i, dual)
		}
		for k, rate := range rates {
			t.keepOptimal(&s, int(k), rate)
		}
	}
	return Range{a.Cost[j] + s.Lower, a.Cost[j] + s.Upper}
}

func (t *tableau) rhsRange(i int) (float64, Range) {
	j := len(t.a.Cost) + i
	value, lower, upper := t.value[j], t.lower[j], t.upper[j]
	switch basic := t.status[j] == Basic; {
	case math.IsInf(lower, 0) && math.IsInf(upper, 0):
		return value, Range{lower, upper}
	case basic && lower == upper:
		return lower, Range{lower, upper}
	case basic && value-lower <= upper-value:
		return lower, Range{-model.Inf, max(value, lower)}
	case basic:
		return upper, Range{min(value, upper), model.Inf}
	}
	rhs, s := lower, steps{-model.Inf, model.Inf}
	if t.status[j] == AtUpper && lower < upper {
		rhs, s.Lower = upper, lower-upper
	} else if lower < upper {
		s.Upper = upper - lower
	}
	rates := make([]float64, len(t.at))
	rates[i] = 1
	t.factors.Solve(rates)
	for place, rate := range rates {
		k := t.at[place]
		s.keep(t.value[k], rate, t.lower[k], t.upper[k])
	}
	return rhs, Range{rhs + s.Lower, rhs + s.Upper}
}
