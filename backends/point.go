package backends

import (
	"fmt"
	"math"
	"slices"

	"github.com/milp/milp/model"
)

const (
	// checkTolerance is a little above the solvers' own, which is at most 1e-6.
	checkTolerance  = 2e-6
	strictTolerance = 1e-9
)

// slack is how far an objective may be from its bound, and still be optimal.
func slack(objective, gap float64) float64 {
	return gap*math.Abs(objective) + 1e-6*max(1, math.Abs(objective))
}

// rounded returns a copy of a solver's point, with its integers whole, and with
// values that are just outside their bounds moved onto them.
func (p *problem) rounded(raw model.Point) model.Point {
	a, point := &p.arrays, append(model.Point{}, raw...)
	for j, kind := range a.Kind[:min(len(point), len(a.Kind))] {
		x := point[j]
		if kind.IsInteger() {
			x = math.Round(x)
		}
		inside := min(max(x, a.Lower[j]), a.Upper[j])
		if kind.IsSemi() && math.Abs(x) < math.Abs(x-inside) {
			inside = 0
		}
		if math.Abs(x-inside) <= checkTolerance*p.units.ColumnUnit(j) {
			x = inside
		}
		point[j] = x + 0 // not -0
	}
	return point
}

// miss returns by how much a point breaks row i, beyond what rounding explains. A
// row of tiny terms is measured in its own units.
func (p *problem) miss(point model.Point, i int) float64 {
	a := &p.arrays
	var sum, whole, continuous float64
	for k := a.Start[i]; k < a.Start[i+1]; k++ {
		j := a.Index[k]
		term := a.Value[k] * point[j]
		if sum += term; a.Kind[j].IsInteger() {
			whole += math.Abs(term)
		} else {
			continuous += math.Abs(term)
		}
	}
	excess := max(a.RowLower[i]-sum, sum-a.RowUpper[i]) - 1e-14*whole - 1e-12*continuous
	return excess / p.units.RowSize(i)
}

// checkWithin is stricter than [model.Model.Check], which lets a row with large
// terms miss by a whole unit.
func (p *problem) checkWithin(point model.Point, tolerance float64) error {
	a := &p.arrays
	if len(point) != len(a.Cost) {
		return fmt.Errorf("%w: it has %d values for %d variables", model.ErrViolated, len(point), len(a.Cost))
	}
	for j, x := range point {
		if !(x >= a.Lower[j] && x <= a.Upper[j] || x == 0 && a.Kind[j].IsSemi()) || math.IsInf(x, 0) {
			return fmt.Errorf("%w: %s = %v is outside [%v, %v]", model.ErrViolated, p.varName(j), x, a.Lower[j], a.Upper[j])
		}
	}
	for i := range a.RowLower {
		if miss := p.miss(point, i); !(miss <= tolerance) {
			return fmt.Errorf("%w: it misses row %s by %.3g", model.ErrViolated, p.rowName(i), miss*p.units.RowSize(i))
		}
	}
	if p.reference != nil && (p.special || p.reference != p.names) {
		return p.reference.Check(point[:p.reference.NumVars()], tolerance)
	}
	return nil
}

func (p *problem) check(point model.Point) error { return p.checkWithin(point, checkTolerance) }

// face returns the problem that is left when a point decides which variables of
// sets and minimum lots are 0, and which indicators apply. Its variables are
// continuous, and with fixed its integers keep their values.
func (p *problem) face(point model.Point, fixed bool) model.Arrays {
	a := p.arrays
	a.Lower, a.Upper, a.Kind, a.Sets, a.Indicators = slices.Clone(a.Lower), slices.Clone(a.Upper), make([]model.Kind, len(a.Kind)), nil, nil
	for j, kind := range p.arrays.Kind {
		if x := point[j]; kind.IsSemi() && math.Abs(x) < max(a.Lower[j]-x, x-a.Upper[j]) {
			a.Lower[j], a.Upper[j] = 0, 0
		} else if fixed && kind.IsInteger() {
			a.Lower[j], a.Upper[j] = max(a.Lower[j], x), min(a.Upper[j], x)
		}
	}
	for _, set := range p.arrays.Sets {
		first, heaviest := 0, -1.0
		for from := 0; from+set.Type <= len(set.Vars); from++ {
			if weight := math.Abs(point.Value(set.Vars[from])) + math.Abs(point.Value(set.Vars[from+set.Type-1])); weight > heaviest {
				first, heaviest = from, weight
			}
		}
		for k, v := range set.Vars {
			if j := v.Index(); k < first || k >= first+set.Type {
				a.Lower[j], a.Upper[j] = max(a.Lower[j], 0), min(a.Upper[j], 0)
			}
		}
	}
	a.Start, a.Index, a.Value = slices.Clip(a.Start), slices.Clip(a.Index), slices.Clip(a.Value)
	a.RowLower, a.RowUpper = slices.Clip(a.RowLower), slices.Clip(a.RowUpper)
	for _, c := range p.arrays.Indicators {
		if point.Bool(c.If) == c.Is {
			for _, t := range c.Then.Expr.Terms() {
				a.Index, a.Value = append(a.Index, int32(t.Var.Index())), append(a.Value, t.Coef)
			}
			a.Start, a.RowLower, a.RowUpper = append(a.Start, int32(len(a.Index))), append(a.RowLower, c.Then.Lower), append(a.RowUpper, c.Then.Upper)
		}
	}
	return a
}
