package condition

import (
	"fmt"
	"math"

	"github.com/milp/milp/internal/tolerance"
	"github.com/milp/milp/model"
)

// The limits of HiGHS, which SCIP and lp_solve meet or exceed: it drops a
// coefficient of Smallest or less, refuses one of Largest or more, and takes a
// bound or cost from Infinite on for infinite.
const (
	Smallest = 1e-9
	Largest  = 1e15
	Infinite = 1e20
)

// Past these, solvers' absolute tolerances start to change answers.
const (
	small = 1e-4
	large = 1e6
)

// Place is the sort of number that a [Fault] is about.
type Place int

// The places.
const (
	Coefficient Place = iota
	Cost
	VarBound
	RowBound
)

// Fault is a number that a solver cannot take as it is.
type Fault struct {
	Place       Place
	Row, Column int
	Value       float64
}

// Error describes the number by its position. It makes a Fault an error of [Apply].
func (f *Fault) Error() string {
	return fmt.Sprintf("the number %v, at row %d and variable %d, is out of the solver's range", f.Value, f.Row, f.Column)
}

// Survey is what a model's numbers call for.
type Survey struct {
	// Hard says that the model should be scaled.
	Hard bool
	// Huge says that some bound is so large that it likely stands for "no limit".
	Huge bool
	// Fault is the first number that is out of range, or nil.
	Fault *Fault
	// Ignored is the first bound that a solver would take for absent, or nil. That
	// relaxes the model, which matters only if the answer leans on the bound.
	Ignored *Fault
}

// roundoff is the share of its row below which a term is a rounding error, such as
// the sine of π. Scaling for its sake would ruin the row.
const roundoff = 1e-13

// strongest returns the size of a row's largest term near 0, or 1 if that is less.
func strongest(a *model.Arrays, row int, unit func(j int) float64) (size float64) {
	for k := a.Start[row]; k < a.Start[row+1] && size < 1; k++ {
		size = max(size, math.Abs(a.Value[k])*min(reach(a, a.Index[k]), unit(int(a.Index[k]))))
	}
	return min(size, 1)
}

// effect returns the most that a coefficient can move its row.
func effect(a *model.Arrays, k int32) float64 { return math.Abs(a.Value[k]) * reach(a, a.Index[k]) }

func reach(a *model.Arrays, j int32) float64 { return max(math.Abs(a.Lower[j]), math.Abs(a.Upper[j])) }

// Examine surveys a model.
func Examine(a *model.Arrays) Survey {
	var s Survey
	if !within(a.Value, large) {
		for i := range a.RowLower {
			if !within(a.Value[a.Start[i]:a.Start[i+1]], large) {
				s.row(a, i)
			}
		}
	}
	for place, sides := range [][2][]float64{{a.Lower, a.Upper}, {a.RowLower, a.RowUpper}} {
		limit := [...]float64{hugeBound, hugeSide}[place]
		if within(sides[0], limit/2) && within(sides[1], limit/2) {
			continue
		}
		for k, lower := range sides[0] {
			upper := sides[1][k]
			s.bounds(lower, upper, Fault{Place: VarBound + Place(place), Row: k, Column: k})
			s.Huge = s.Huge || standsForNone(upper, limit) || standsForNone(-lower, limit)
		}
	}
	steepest := 0.0
	for j, cost := range a.Cost {
		size := math.Abs(cost)
		if size > steepest {
			steepest = size
		}
		if size >= Infinite {
			s.fail(Fault{Place: Cost, Column: j, Value: cost})
		} else if size < small*small && size > 0 && size*reach(a, int32(j)) > 1e-7 {
			s.Hard = true
		}
	}
	for _, q := range a.Quadratic {
		steepest = max(steepest, math.Abs(q.Coef))
	}
	s.Hard = s.Hard || steepest > 0 && steepest < 10*small || steepest >= Largest
	return s
}

// within reports whether every number is 0, infinite, or of a size from small to most.
// It compares bits, as it reads every number of every model.
func within(numbers []float64, most float64) bool {
	const infinite = 0x7ff << 53
	low := math.Float64bits(small) << 1
	width := math.Float64bits(most)<<1 - low
	for _, x := range numbers {
		if size := math.Float64bits(x) << 1; size-low > width && size != 0 && size != infinite {
			return false
		}
	}
	return true
}

func ordinary(bound float64) bool {
	size := math.Abs(bound)
	return size >= small && size < Infinite || size == 0 || size > math.MaxFloat64
}

func (s *Survey) fail(f Fault) {
	s.Hard = true
	if s.Fault == nil {
		s.Fault = new(f)
	}
}

func (s *Survey) row(a *model.Arrays, i int) {
	noise := roundoff * strongest(a, i, (*Scale)(nil).ColumnUnit)
	for k := a.Start[i]; k < a.Start[i+1]; k++ {
		switch size := math.Abs(a.Value[k]); {
		case size >= small && size <= large, size == 0, size < small && effect(a, k) <= noise:
		case size <= Smallest || size >= Largest:
			s.fail(Fault{Coefficient, i, int(a.Index[k]), a.Value[k]})
		default:
			s.Hard = true
		}
	}
}

func (s *Survey) bounds(lower, upper float64, f Fault) {
	for side, bound := range [2]float64{lower, upper} {
		switch f.Value = bound; {
		case ordinary(bound):
		case math.Abs(bound) < small:
			s.Hard = true
		case bound > 0 == (side == 0):
			s.fail(f)
		case s.Ignored == nil:
			s.Ignored = new(f)
		}
	}
}

// Delicate reports whether a model has the numbers on which solvers are known to make
// false claims: those that need scaling, a big M, or a huge bound.
func Delicate(a *model.Arrays) bool {
	if survey := Examine(a); survey.Hard || survey.Huge {
		return true
	}
	_, spread := WidestRow(a)
	return spread >= tolerance.BigM
}

// WidestRow returns the row whose coefficients differ by the largest factor, and that
// factor. Without any coefficient it returns -1 and 0.
func WidestRow(a *model.Arrays) (row int, spread float64) {
	row = -1
	for i := range a.RowLower {
		least, most := model.Inf, 0.0
		for _, value := range a.Value[a.Start[i]:a.Start[i+1]] {
			least, most = min(least, math.Abs(value)), max(most, math.Abs(value))
		}
		if most/least > spread {
			row, spread = i, most/least
		}
	}
	return row, spread
}
