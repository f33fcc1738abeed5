package certificate

import (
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
// whose terms are all below 1, allowed shrinks with them. Nor may a variable owe its value
// to such a miss, if a large coefficient elsewhere makes that value count.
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
	s := solution{a: &a, p: p, allowed: allowed}
	for i := range a.RowLower {
		if miss, ok := s.meets(modelRow(&a, i)); !ok {
			return violated("it misses row %s by %.3g", m.RowName(m.Row(i)), miss)
		}
	}
	for _, indicator := range a.Indicators {
		if p.Bool(indicator.If) != indicator.Is {
			continue
		}
		if miss, ok := s.meets(constraintRow(indicator.Then)); !ok {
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

// solution is a point whose rows are being checked.
type solution struct {
	a       *model.Arrays
	p       model.Point
	allowed float64
	// leverage holds each variable's largest coefficient or cost, once it has been needed.
	leverage []float64
}

// meets reports whether the point satisfies a row, and by how much it misses.
func (s *solution) meets(row Row) (miss float64, ok bool) {
	a, p := s.a, s.p
	var total sum
	var rounding, unit float64
	for k, j := range row.Index {
		total.add(row.Value[k], p[j])
		rounding += termError(a.Kind[j], row.Value[k], p[j])
		if unit < 1 {
			unit = max(unit, math.Abs(row.Value[k])*max(math.Abs(p[j]), min(reach(a, j), 1)))
		}
	}
	if unit == 0 || unit > 1 {
		unit = 1
	}
	miss = max(row.Lower-total.high-total.low, total.high-row.Upper+total.low)
	// A bound such as 1e12 + 0.1 has been rounded too.
	nearest := min(max(total.value(), row.Lower), row.Upper)
	excess := miss - rounding - uncertainty(nearest)
	return miss, excess <= 0 || excess <= s.allowed*unit && !s.amplifies(row, excess)
}

// amplifies reports whether a row's small miss is worth a real amount elsewhere. A
// weight of 4e-8 that should be 0 buys 40 units, if its breakpoint is at 1e9.
func (s *solution) amplifies(row Row, miss float64) bool {
	const ordinaryLeverage = 100
	if s.leverage == nil {
		s.leverage = make([]float64, len(s.p))
		for j, cost := range s.a.Cost {
			s.leverage[j] = math.Abs(cost)
		}
		for _, other := range rowsAt(s.a, s.p) {
			for k, j := range other.Index {
				s.leverage[j] = max(s.leverage[j], math.Abs(other.Value[k]))
			}
		}
	}
	for k, j := range row.Index {
		value := math.Abs(s.p[j])
		owed := min(miss/math.Abs(row.Value[k]), value)
		if !s.a.Kind[j].IsInteger() && owed > s.allowed*value && owed*s.leverage[j] > ordinaryLeverage*s.allowed {
			return true
		}
	}
	return false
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
