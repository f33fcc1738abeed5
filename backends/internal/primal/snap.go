// Package primal turns a solver's points and rays, which hold only within its
// tolerances, into ones that package certificate accepts. Nothing here is trusted.
package primal

import (
	"math"
	"slices"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/internal/tolerance"
	"github.com/milp/milp/model"
)

// Snap returns a copy of a point with its integers whole, its values within their
// bounds, and exact zeros where a set or a semi-continuous variable needs them. The
// copy has a's variables; raw may have more.
func Snap(a *model.Arrays, raw model.Point) model.Point {
	point := append(model.Point{}, raw[:len(a.Kind)]...)
	for j, kind := range a.Kind {
		x := point[j]
		lower, upper := Domain(a, j)
		inside := min(max(x, lower), upper)
		if kind.IsInteger() {
			inside = math.Round(inside)
		}
		if kind.IsSemi() && (lower > upper || math.Abs(x) < math.Abs(x-inside)) {
			inside = 0
		}
		point[j] = inside + 0 // not -0
	}
	for _, set := range a.Sets {
		for _, v := range outsideWindow(set, point) {
			point[v.Index()] = 0
		}
	}
	return point
}

// Domain returns a variable's bounds, which are whole for an integer.
func Domain(a *model.Arrays, j int) (lower, upper float64) {
	if a.Kind[j].IsInteger() {
		return math.Ceil(a.Lower[j] - tolerance.WholeBound), math.Floor(a.Upper[j] + tolerance.WholeBound)
	}
	return a.Lower[j], a.Upper[j]
}

// RoundBounds makes the bounds of a's integers whole, in slices of its own if any change.
// It reports whether the bounds of a variable or a row cross.
func RoundBounds(a *model.Arrays) (crossed bool) {
	shared := true
	for j, kind := range a.Kind {
		if kind == model.Continuous || a.Lower[j] == 0 && a.Upper[j] == 1 {
			crossed = crossed || a.Lower[j] > a.Upper[j]
			continue
		}
		lower, upper := Domain(a, j)
		if lower > upper && kind.IsSemi() {
			kind, lower, upper = model.Integer, 0, 0
		}
		crossed = crossed || lower > upper
		if kind == a.Kind[j] && lower == a.Lower[j] && upper == a.Upper[j] {
			continue
		}
		if shared {
			a.Kind, a.Lower, a.Upper = slices.Clone(a.Kind), slices.Clone(a.Lower), slices.Clone(a.Upper)
			shared = false
		}
		a.Kind[j], a.Lower[j], a.Upper[j] = kind, lower, upper
	}
	for i, lower := range a.RowLower {
		crossed = crossed || lower > a.RowUpper[i]
	}
	return crossed
}

// outsideWindow returns the members of a set that are not in its heaviest run of neighbours.
func outsideWindow(set model.SOS, point model.Point) []model.Var {
	if len(set.Vars) <= set.Type {
		return nil
	}
	first, heaviest := 0, -1.0
	for from := 0; from+set.Type <= len(set.Vars); from++ {
		weight := 0.0
		for _, v := range set.Vars[from : from+set.Type] {
			weight += math.Abs(point[v.Index()])
		}
		if weight > heaviest {
			first, heaviest = from, weight
		}
	}
	return slices.Concat(set.Vars[:first], set.Vars[first+set.Type:])
}

// Face returns the LP that is left when a snapped point decides which members of sets
// and which semi-continuous variables are 0, and which indicators apply. Integers are
// relaxed. The LP keeps a's objective, and has no quadratic rows.
func Face(a model.Arrays, point model.Point) model.Arrays {
	face := Relaxation(a)
	for j, kind := range a.Kind {
		lower, upper := Domain(&a, j)
		if kind.IsSemi() && !(point[j] >= lower && point[j] <= upper) {
			lower, upper = 0, 0
		}
		face.Lower[j], face.Upper[j] = lower, upper
	}
	for _, set := range a.Sets {
		for _, v := range outsideWindow(set, point) {
			j := v.Index()
			face.Lower[j], face.Upper[j] = max(face.Lower[j], 0), min(face.Upper[j], 0)
		}
	}
	for _, indicator := range a.Indicators {
		if point.Bool(indicator.If) != indicator.Is {
			continue
		}
		for _, term := range indicator.Then.Expr.Terms() {
			face.Index = append(face.Index, int32(term.Var.Index()))
			face.Value = append(face.Value, term.Coef)
		}
		face.Start = append(face.Start, int32(len(face.Index)))
		face.RowLower = append(face.RowLower, indicator.Then.Lower)
		face.RowUpper = append(face.RowUpper, indicator.Then.Upper)
	}
	return face
}

// FixedFace is like [Face], with the integers fixed at the point's values.
func FixedFace(a model.Arrays, point model.Point) model.Arrays {
	face := Face(a, point)
	for j, kind := range a.Kind {
		if kind.IsInteger() {
			face.Lower[j], face.Upper[j] = point[j], point[j]
		}
	}
	return face
}

// Relaxation returns a's linear rows and its objective over continuous variables, with
// semi-continuous ones free to lie in their gaps. Its bounds are its own to change, and
// rows may be appended to it.
func Relaxation(a model.Arrays) model.Arrays {
	relaxed := model.Arrays{
		Maximize: a.Maximize, Constant: a.Constant, Cost: a.Cost, Quadratic: a.Quadratic,
		Lower: slices.Clone(a.Lower), Upper: slices.Clone(a.Upper), Kind: make([]model.Kind, len(a.Kind)),
		RowLower: slices.Clip(a.RowLower), RowUpper: slices.Clip(a.RowUpper),
		Start: slices.Clip(a.Start), Index: slices.Clip(a.Index), Value: slices.Clip(a.Value),
	}
	for j, kind := range a.Kind {
		if kind.IsSemi() {
			relaxed.Lower[j], relaxed.Upper[j] = min(a.Lower[j], 0), max(a.Upper[j], 0)
		}
	}
	return relaxed
}

// WithRows returns a with more rows, and leaves a's own slices as they are.
func WithRows(a model.Arrays, rows []driver.Cut) model.Arrays {
	a.Index, a.Value, a.Start = slices.Clip(a.Index), slices.Clip(a.Value), slices.Clip(a.Start)
	a.RowLower, a.RowUpper = slices.Clip(a.RowLower), slices.Clip(a.RowUpper)
	for _, row := range rows {
		a.Index = append(a.Index, row.Index...)
		a.Value = append(a.Value, row.Value...)
		a.Start = append(a.Start, int32(len(a.Index)))
		a.RowLower = append(a.RowLower, row.Lower)
		a.RowUpper = append(a.RowUpper, row.Upper)
	}
	return a
}

// Minimization returns a with its objective negated, if it is a maximisation.
func Minimization(a model.Arrays) model.Arrays {
	if !a.Maximize {
		return a
	}
	a.Maximize, a.Constant = false, -a.Constant
	a.Cost, a.Quadratic = slices.Clone(a.Cost), slices.Clone(a.Quadratic)
	for j := range a.Cost {
		a.Cost[j] = -a.Cost[j]
	}
	for k := range a.Quadratic {
		a.Quadratic[k].Coef *= -1
	}
	return a
}

// Sign returns the factor that makes a model's objective a minimisation.
func Sign(m *model.Model) float64 {
	if m.Arrays().Maximize {
		return -1
	}
	return 1
}

// HasSpecial reports whether a has sets, indicators or semi-continuous variables.
func HasSpecial(a *model.Arrays) bool {
	return len(a.Sets)+len(a.Indicators) > 0 || slices.ContainsFunc(a.Kind, model.Kind.IsSemi)
}

// IsDiscrete reports whether a has choices to make, and so needs a tree search.
func IsDiscrete(a *model.Arrays) bool {
	notContinuous := func(kind model.Kind) bool { return kind != model.Continuous }
	return len(a.Sets)+len(a.Indicators)+len(a.Generals) > 0 || slices.ContainsFunc(a.Kind, notContinuous)
}
