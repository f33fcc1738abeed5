package condition

import (
	"context"
	"math"
	"slices"

	"github.com/milp/milp/model"
)

// Scale holds powers of two. The solver sees row i times Row[i], variable j
// divided by Column[j], and the objective times Cost. A nil Scale changes nothing.
type Scale struct {
	Row, Column []float64
	Cost        float64
	// negligible marks the coefficients of each row that together move it by half a
	// solver's tolerance at most. They are left out, and the row's bounds give way by as much.
	negligible []bool
	strength   []float64
}

// negligible is half of a solver's tolerance.
const negligible = 5e-7

// roomiest keeps a scaled bound below Infinite.
const roomiest = 60

// NewScale fits a scale to a model. Integers keep theirs, and so do the variables
// of indicators. With everyBound, bounds of Infinite or more come into range too.
// Once ctx ends, the fit is cruder.
func NewScale(ctx context.Context, a *model.Arrays, everyBound bool) *Scale {
	s := &Scale{Row: make([]float64, len(a.RowLower)), Column: make([]float64, len(a.Cost)), Cost: 1}
	// size is the exponent of the larger bound that counts.
	size := func(lower, upper float64) float64 {
		largest := 0.0
		for _, bound := range []float64{math.Abs(lower), math.Abs(upper)} {
			if bound < Infinite || !math.IsInf(bound, 0) && (everyBound || lower > 0 && bound == lower || upper < 0 && bound == -upper) {
				largest = max(largest, bound)
			}
		}
		return math.Log2(largest)
	}
	f := newFit(a, size)
	s.negligible = make([]bool, len(a.Value))
	for j, exponent := range f.solve(ctx) {
		if !f.pinned[j] {
			exponent = max(exponent, size(a.Lower[j], a.Upper[j])-roomiest)
		}
		s.Column[j] = power(exponent)
	}
	for i := range s.Row {
		s.strength = append(s.strength, strongest(a, i, s.ColumnUnit))
		least, most, room := math.Inf(1), 0.0, negligible*s.strength[i]
		for k := a.Start[i]; k < a.Start[i+1]; k++ {
			s.negligible[k] = a.Value[k] == 0 || effect(a, k) <= room
			if s.negligible[k] {
				room -= effect(a, k)
				continue
			}
			size := math.Abs(a.Value[k]) * s.Column[a.Index[k]]
			least, most = min(least, size), max(most, size)
		}
		least, most = math.Log2(least), math.Log2(most)
		exponent, side := 0.0, size(a.RowLower[i], a.RowUpper[i])
		if least <= most {
			// A row is scaled up no further than it must be, as that tightens its tolerance,
			// and down only while its least term stays well above the solver's.
			exponent = min(-(least+most)/2, max(-most, -least-17, 0))
			exponent = min(max(exponent, min(-least-7, 0), -least-17), 46-most)
		} else if !math.IsInf(side, 0) {
			exponent = max(-side, 0)
		}
		s.Row[i] = power(min(exponent, roomiest-side))
	}
	steepest := 0.0
	for j, cost := range a.Cost {
		steepest = max(steepest, math.Abs(cost)*s.Column[j])
	}
	for _, q := range a.Quadratic {
		steepest = max(steepest, math.Abs(q.Coef)*s.Column[q.I]*s.Column[q.J])
	}
	if exponent := math.Log2(steepest); steepest > 0 {
		s.Cost = power(min(max(-exponent, 0), 46-exponent))
	}
	return s
}

func power(exponent float64) float64 {
	return math.Ldexp(1, int(math.Round(min(max(exponent, -300), 300))))
}

// RowUnit returns the amount of a row that the solver sees as 1.
func (s *Scale) RowUnit(i int) float64 {
	if s == nil {
		return 1
	}
	return 1 / s.Row[i]
}

// RowSize returns the amount of a row, up to 1, against which a violation is measured.
func (s *Scale) RowSize(i int) float64 {
	if s == nil {
		return 1
	}
	return min(max(s.RowUnit(i), s.strength[i]), 1)
}

// ColumnUnit returns the amount of a variable that the solver sees as 1.
func (s *Scale) ColumnUnit(j int) float64 {
	if s == nil {
		return 1
	}
	return s.Column[j]
}

// CostUnit returns the amount of the objective that the solver sees as 1.
func (s *Scale) CostUnit() float64 {
	if s == nil {
		return 1
	}
	return 1 / s.Cost
}

// Apply returns the model that the solver sees.
func (s *Scale) Apply(a model.Arrays) model.Arrays {
	if s == nil {
		return a
	}
	a.Constant *= s.Cost
	a.Cost, a.Lower, a.Upper = slices.Clone(a.Cost), s.ToSolver(a.Lower), s.ToSolver(a.Upper)
	for j := range a.Cost {
		a.Cost[j] *= s.Cost * s.Column[j]
	}
	a.RowLower, a.RowUpper = slices.Clone(a.RowLower), slices.Clone(a.RowUpper)
	old := a
	a.Start, a.Index, a.Value = make([]int32, 1, len(a.Start)), make([]int32, 0, len(a.Index)), make([]float64, 0, len(a.Value))
	for i, factor := range s.Row {
		a.RowLower[i] *= factor
		a.RowUpper[i] *= factor
		for k := old.Start[i]; k < old.Start[i+1]; k++ {
			j := old.Index[k]
			if value := old.Value[k] * factor * s.Column[j]; !s.negligible[k] {
				a.Index, a.Value = append(a.Index, j), append(a.Value, value)
			} else if value != 0 {
				lower, upper := min(a.Lower[j], 0)*value, max(a.Upper[j], 0)*value
				a.RowLower[i], a.RowUpper[i] = a.RowLower[i]-max(lower, upper), a.RowUpper[i]-min(lower, upper)
			}
		}
		a.Start = append(a.Start, int32(len(a.Index)))
	}
	a.Quadratic = slices.Clone(a.Quadratic)
	for k, q := range a.Quadratic {
		a.Quadratic[k].Coef *= s.Cost * s.Column[q.I] * s.Column[q.J]
	}
	return a
}

// ToSolver returns a point in the solver's units.
func (s *Scale) ToSolver(p model.Point) model.Point {
	if s == nil {
		return p
	}
	p = slices.Clone(p)
	for j := range p {
		p[j] /= s.Column[j]
	}
	return p
}

// FromSolver returns a solver's point in the model's units.
func (s *Scale) FromSolver(p model.Point) model.Point {
	if s == nil {
		return p
	}
	p = slices.Clone(p)
	for j := range p {
		p[j] *= s.Column[j]
	}
	return p
}

// Duals turns a solver's duals, or its Farkas ray, into the model's, in place.
func (s *Scale) Duals(y []float64) {
	for i := 0; s != nil && i < len(y); i++ {
		y[i] *= s.Row[i] / s.Cost
	}
}
