// Package duality judges, in plain floating point, whether a solver's duals and rays for
// a linear program are fit to show to the user, and builds the LPs that find missing
// ones. Models are minimisations, and their kinds are ignored.
//
// A sum counts as 0 here if it is within a tolerance of the sizes of its own terms. So
// nothing here is a proof: that is for package certificate.
package duality

import (
	"math"
	"slices"

	"github.com/milp/milp/model"
)

// Tolerance is the relative error that a ray may have.
const Tolerance = 1e-9

// noise is the size below which a term may be a solver's rounding error. Zeroing
// such terms only proposes another ray, which is checked in its turn.
const noise = 1e-7

// Bound returns the lower bound that the duals y prove, or -Inf. x is the point
// that they came with.
func Bound(a model.Arrays, x model.Point, y []float64, tolerance float64) float64 {
	sizes := make([]float64, len(a.Cost))
	for j, c := range a.Cost {
		sizes[j] = math.Abs(c)
	}
	bound, _, _ := lagrangian{&a, a.Cost, sizes, x, tolerance}.value(y)
	return bound + a.Constant
}

// Farkas returns y, cleaned of noise, if it proves that a has no point: the rows
// times y add up to one that the variables' bounds cannot meet. Otherwise it returns nil.
func Farkas(a model.Arrays, y []float64) []float64 {
	if len(y) != len(a.RowLower) {
		return nil
	}
	zero := make([]float64, len(a.Cost))
	if excess, size, cleaned := (lagrangian{&a, zero, zero, nil, Tolerance}).value(y); excess > 1e-13*size {
		return cleaned
	}
	return nil
}

// Reduced returns minus the rows times y, with 0 for each sum that counts as 0.
func Reduced(a model.Arrays, y []float64) []float64 {
	zero := make([]float64, len(a.Cost))
	reduced, sizes := lagrangian{a: &a, cost: zero, sizes: zero}.reduced(y)
	for j, d := range reduced {
		if math.Abs(d) <= Tolerance*sizes[j] {
			reduced[j] = 0
		}
	}
	return reduced
}

type lagrangian struct {
	a *model.Arrays
	// sizes holds the magnitude of the terms behind each cost.
	cost, sizes []float64
	x           model.Point
	tolerance   float64
}

func (l lagrangian) reduced(y []float64) (reduced, sizes []float64) {
	reduced, sizes = slices.Clone(l.cost), slices.Clone(l.sizes)
	for i, dual := range y {
		for k := l.a.Start[i]; dual != 0 && k < l.a.Start[i+1]; k++ {
			j, term := l.a.Index[k], dual*l.a.Value[k]
			reduced[j], sizes[j] = reduced[j]-term, sizes[j]+math.Abs(term)
		}
	}
	return reduced, sizes
}

// value returns the least value of the Lagrangian within the variables' bounds,
// the size of its terms, and the multipliers that it used.
func (l lagrangian) value(y []float64) (sum, size float64, used []float64) {
	a, y := l.a, slices.Clone(y)
	for i, dual := range y {
		if math.IsNaN(dual) || math.IsInf(side(dual, a.RowLower[i], a.RowUpper[i]), 0) {
			y[i] = 0
		}
	}
	const passes = 8
	for range passes {
		sum, size = 0, 0
		add := func(term float64) { sum, size = sum+term, size+math.Abs(term) }
		for i, dual := range y {
			add(dual * side(dual, a.RowLower[i], a.RowUpper[i]))
		}
		reduced, sizes := l.reduced(y)
		open := map[int32]bool{}
		for j, d := range reduced {
			switch bound := side(d, a.Lower[j], a.Upper[j]); {
			case math.Abs(d) <= l.tolerance*sizes[j] && l.x != nil:
				add(d * l.x[j])
			case math.Abs(d) <= l.tolerance*sizes[j] && (math.IsInf(bound, 0) || math.Abs(d) <= 1e-14*sizes[j]):
			case math.IsInf(bound, 0):
				open[int32(j)] = true
			default:
				add(d * bound)
			}
		}
		if len(open) == 0 {
			return sum, size, y
		}
		if !dropNoise(a, y, open) {
			break
		}
	}
	return math.Inf(-1), 0, nil
}

// side returns the bound at which multiplier × value is least.
func side(multiplier, lower, upper float64) float64 {
	switch {
	case multiplier > 0:
		return lower
	case multiplier < 0:
		return upper
	}
	return 0
}

func dropNoise(a *model.Arrays, y []float64, columns map[int32]bool) (dropped bool) {
	for i := range y {
		for k := a.Start[i]; y[i] != 0 && k < a.Start[i+1]; k++ {
			if math.Abs(y[i]*a.Value[k]) <= noise && columns[a.Index[k]] {
				y[i], dropped = 0, true
			}
		}
	}
	return dropped
}

// Ray returns d, cleaned of noise, if the objective falls along it for ever and
// no bound or row ever stops it. Otherwise it returns nil.
func Ray(a model.Arrays, d model.Point) model.Point {
	largest := 0.0
	for _, x := range d {
		largest = max(largest, math.Abs(x))
	}
	for _, floor := range []float64{0, 1e-12, noise} {
		ray := slices.Clone(d)
		for j, x := range ray {
			if math.Abs(x) <= floor*largest || blocked(x, a.Lower[j], a.Upper[j]) {
				ray[j] = 0
			}
		}
		if recedes(&a, ray) {
			return ray
		}
	}
	return nil
}

func blocked(step, lower, upper float64) bool {
	return step > 0 && !math.IsInf(upper, 0) || step < 0 && !math.IsInf(lower, 0)
}

func recedes(a *model.Arrays, d model.Point) bool {
	var slope, size float64
	for j, c := range a.Cost {
		slope, size = slope+c*d[j], size+math.Abs(c*d[j])
	}
	if !(slope < -1000*Tolerance*size) {
		return false
	}
	for i := range a.RowLower {
		slope, size = 0, 0
		for k := a.Start[i]; k < a.Start[i+1]; k++ {
			term := a.Value[k] * d[a.Index[k]]
			slope, size = slope+term, size+math.Abs(term)
		}
		if math.Abs(slope) > Tolerance*size && blocked(slope, a.RowLower[i], a.RowUpper[i]) {
			return false
		}
	}
	return true
}
