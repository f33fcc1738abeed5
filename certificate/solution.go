package certificate

import (
	"errors"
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
// whose terms are all below 1, allowed shrinks with them.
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
	for i := range a.RowLower {
		if miss, ok := meets(&a, modelRow(&a, i), p, allowed); !ok {
			return violated("it misses row %s by %.3g", m.RowName(m.Row(i)), miss)
		}
	}
	for _, indicator := range a.Indicators {
		if p.Bool(indicator.If) != indicator.Is {
			continue
		}
		if miss, ok := meets(&a, indicatorRow(indicator), p, allowed); !ok {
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

// meets reports whether a point satisfies a row, and by how much it misses.
func meets(a *model.Arrays, row Row, p model.Point, allowed float64) (miss float64, ok bool) {
	// Whole values are exact, while a solver's continuous ones have lost some digits.
	const wholeError, continuousError = decimalError, 1e-12
	var total sum
	var rounding, unit float64
	for k, j := range row.Index {
		total.add(row.Value[k], p[j])
		term := math.Abs(row.Value[k] * p[j])
		if a.Kind[j].IsInteger() {
			rounding += wholeError * term
		} else {
			rounding += continuousError * term
		}
		if unit < 1 {
			reach := min(max(math.Abs(a.Lower[j]), math.Abs(a.Upper[j])), 1)
			unit = max(unit, term, math.Abs(row.Value[k])*reach)
		}
	}
	if unit == 0 || unit > 1 {
		unit = 1
	}
	miss = max(row.Lower-total.value(), total.value()-row.Upper)
	return miss, miss <= allowed*unit+rounding
}

// checkRay returns nil if, from the solution p, every point far enough along the ray is
// a solution too, and the objective improves. Along the ray a row may drift towards its
// bound by the uncertainty of decimal coefficients, and no more.
func checkRay(a *model.Arrays, cuts []Row, p, ray model.Point) error {
	if len(p) != len(a.Cost) || len(ray) != len(a.Cost) {
		return fmt.Errorf("a ray needs a solution, and a value for each of %d variables", len(a.Cost))
	}
	var slope sum
	for j, rate := range ray {
		if !isFinite(rate) || stopped(rate, a.Lower[j], a.Upper[j]) {
			return fmt.Errorf("variable %d cannot follow the ray for ever", j)
		}
		slope.add(a.Cost[j], rate)
	}
	gain := -slope.value()
	if a.Maximize {
		gain = -gain
	}
	// The gain must dwarf what the rows' drift could be worth.
	const leastGain = 1e-9
	if !(gain > leastGain*slope.size) {
		return errors.New("the objective does not improve along the ray")
	}
	if movesProduct(a, ray) {
		return errors.New("the ray moves a variable of a quadratic term")
	}
	for _, set := range a.Sets {
		if !inSet(set, p, ray) {
			return fmt.Errorf("the ray leaves set %s", set.Name)
		}
	}
	rows := append([]Row{}, cuts...)
	for i := range a.RowLower {
		rows = append(rows, modelRow(a, i))
	}
	for _, indicator := range a.Indicators {
		if p.Bool(indicator.If) == indicator.Is {
			rows = append(rows, indicatorRow(indicator))
		}
	}
	for _, row := range rows {
		var drift sum
		for k, j := range row.Index {
			drift.add(row.Value[k], ray[j])
		}
		if !(math.Abs(drift.value()) <= decimalError*drift.size) && stopped(drift.value(), row.Lower, row.Upper) {
			return errors.New("a row stops the ray")
		}
	}
	return nil
}

// stopped reports whether a value that changes at a rate must reach one of its bounds.
func stopped(rate, lower, upper float64) bool {
	return !(rate <= 0) && upper < model.Inf || !(rate >= 0) && lower > -model.Inf
}

// movesProduct reports whether a ray moves a variable of the objective's products, or
// of a quadratic row.
func movesProduct(a *model.Arrays, ray model.Point) bool {
	moves := false
	for _, product := range a.Quadratic {
		moves = moves || ray[product.I] != 0 || ray[product.J] != 0
	}
	for _, row := range a.QuadRows {
		for _, product := range row.Expr.Terms() {
			moves = moves || ray.Value(product.X) != 0 || ray.Value(product.Y) != 0
		}
		moves = moves || stopped(ray.Value(row.Expr.Linear()), row.Lower, row.Upper)
	}
	return moves
}
