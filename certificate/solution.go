package certificate

import (
	"cmp"
	"fmt"
	"math"

	"github.com/milp/milp/internal/tolerance"
	"github.com/milp/milp/model"
)

// CheckSolution returns nil if p is a solution of m, and otherwise an error that wraps
// [model.ErrViolated] and names the constraint.
//
// It is stricter than [model.Model.Check]. Bounds, integers, sets and semi-continuous
// variables must be met exactly, since a big M turns any tolerance on them into a real
// amount. A row may miss by allowed, plus the rounding error of its terms. For a row
// whose terms are all below 1, allowed shrinks with them, and more so if its variables
// have large coefficients elsewhere.
func CheckSolution(m *model.Model, p model.Point, allowed float64) error {
	a := m.Arrays()
	if len(p) != len(a.Cost) {
		return violated("it has %d values for %d variables", len(p), len(a.Cost))
	}
	for j, x := range p {
		if !inDomain(&a, j, x) {
			return violated("%s cannot be %v", m.VarName(m.Var(j)), x)
		}
	}
	for _, set := range a.Sets {
		if !inSet(set, p, nil) {
			return violated("set %s has too many members that are not 0", set.Name)
		}
	}
	units := unitsOf(&a)
	for i := range a.RowLower {
		if miss, ok := meets(&a, units, modelRow(&a, i), p, allowed); !ok {
			return violated("it misses row %s by %.3g", m.RowName(m.Row(i)), miss)
		}
	}
	for _, indicator := range a.Indicators {
		if p.Bool(indicator.If) != indicator.Is {
			continue
		}
		if miss, ok := meets(&a, units, constraintRow(indicator.Then), p, allowed); !ok {
			return violated("it misses indicator %s by %.3g", indicator.Name, miss)
		}
	}
	if len(a.Generals)+len(a.QuadRows) > 0 {
		return m.Check(p, allowed)
	}
	return nil
}

func violated(format string, args ...any) error {
	return fmt.Errorf("%w: %s", model.ErrViolated, fmt.Sprintf(format, args...))
}

func inDomain(a *model.Arrays, j int, x float64) bool {
	switch kind := a.Kind[j]; {
	case !isFinite(x):
		return false
	case kind.IsSemi() && x == 0:
		return true
	case kind.IsInteger():
		return isWhole(x) && x >= a.Lower[j]-tolerance.WholeBound && x <= a.Upper[j]+tolerance.WholeBound
	}
	return x >= a.Lower[j] && x <= a.Upper[j]
}

// inSet reports whether the members that are not 0, in p or in ray, are few enough and
// neighbours. The ray may be nil.
func inSet(set model.SOS, p, ray model.Point) bool {
	first := -1
	for k, v := range set.Vars {
		j := v.Index()
		if p[j] == 0 && (ray == nil || ray[j] == 0) {
			continue
		}
		if first < 0 {
			first = k
		}
		if k-first >= set.Type {
			return false
		}
	}
	return true
}

// unitsOf returns the amount of each variable that is worth noticing. That is 1, unless the
// variable cannot reach it, or has a large coefficient: a weight of 4e-8 on a breakpoint
// at 1e9 is worth 40.
func unitsOf(a *model.Arrays) []float64 {
	const ordinary = 100
	units := make([]float64, len(a.Cost))
	for j, cost := range a.Cost {
		units[j] = min(1, reach(a, int32(j)), ordinary/math.Abs(cost))
	}
	shrink := func(index []int32, value []float64) {
		for k, j := range index {
			if size := math.Abs(value[k]); size > ordinary {
				units[j] = min(units[j], ordinary/size)
			}
		}
	}
	shrink(a.Index, a.Value)
	for _, indicator := range a.Indicators {
		row := constraintRow(indicator.Then)
		shrink(row.Index, row.Value)
	}
	return units
}

// meets reports whether a point satisfies a row, and by how much it misses.
func meets(a *model.Arrays, units []float64, row Row, p model.Point, allowed float64) (miss float64, ok bool) {
	var total sum
	// An integer at 0 is exact, and sets the row's unit only if nothing else does.
	var rounding, unit, idleUnit float64
	for k, j := range row.Index {
		total.add(row.Value[k], p[j])
		rounding += termError(a.Kind[j], row.Value[k], p[j])
		size := math.Abs(row.Value[k]) * max(math.Abs(p[j]), units[j])
		if a.Kind[j].IsInteger() && p[j] == 0 {
			idleUnit = max(idleUnit, size)
		} else {
			unit = max(unit, size)
		}
	}
	unit = min(cmp.Or(unit, idleUnit, 1), 1)
	miss = max(row.Lower-total.high-total.low, total.high-row.Upper+total.low)
	// A bound such as 1e12 + 0.1 has been rounded too.
	nearest := min(max(total.value(), row.Lower), row.Upper)
	return miss, miss <= allowed*unit+rounding+uncertainty(nearest)
}

// termError returns how much of a row's miss is put down to the rounding of one term.
func termError(kind model.Kind, coefficient, x float64) float64 {
	if kind.IsInteger() {
		return uncertainty(coefficient) * math.Abs(x)
	}
	// A solver's continuous values have lost some digits. The cap keeps values near a
	// huge bound from excusing a real miss.
	const lostDigits, mostLost = 1e-12, 1e-4
	term := math.Abs(coefficient * x)
	return decimalError*term + min(lostDigits*term, mostLost)
}
