package certificate

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/milp/milp/model"
)

// leastGain is the share of its terms by which the objective must improve along a ray.
// It dwarfs what the rows' drift could be worth.
const leastGain = 1e-9

// checkRay returns nil if, from the solution p, there are solutions ever further along
// the ray, and the objective improves. Along the ray a row may drift towards its bound
// by the rounding error of its terms, and no more.
func checkRay(a *model.Arrays, cuts []Row, p, ray model.Point) error {
	if len(p) != len(a.Cost) || len(ray) != len(a.Cost) {
		return fmt.Errorf("a ray needs a solution, and a value for each of %d variables", len(a.Cost))
	}
	var slope sum
	var fastest, dearest float64
	for j, rate := range ray {
		if !isFinite(rate) || stopped(rate, a.Lower[j], a.Upper[j]) {
			return fmt.Errorf("variable %d cannot follow the ray for ever", j)
		}
		if rate != 0 {
			slope.add(a.Cost[j], rate)
			fastest = max(fastest, math.Abs(rate))
			dearest = max(dearest, math.Abs(a.Cost[j]))
		}
	}
	gain := -slope.value()
	if a.Maximize {
		gain = -gain
	}
	if !(gain > leastGain*slope.size+slope.err) {
		return errors.New("the objective does not improve along the ray")
	}
	if movesProduct(a, ray) {
		return errors.New("the ray moves a variable of a quadratic row")
	}
	for _, set := range a.Sets {
		if !inSet(set, p, ray) {
			return fmt.Errorf("the ray leaves set %s", set.Name)
		}
	}

	// Huge rates that cancel could hide the whole gain in their rounding error.
	allowedDrift := 0.0
	if gain > leastGain*fastest*dearest {
		allowedDrift = decimalError
	}
	for _, row := range slices.Concat(cuts, rowsAt(a, p), gradientRows(a)) {
		if stopsRay(row, ray, allowedDrift) {
			return errors.New("a row stops the ray")
		}
	}
	return nil
}

// rowsAt returns the rows that a solution must meet. Of a quadratic row it gives the
// linear part.
func rowsAt(a *model.Arrays, p model.Point) (rows []Row) {
	for i := range a.RowLower {
		rows = append(rows, modelRow(a, i))
	}
	for _, indicator := range a.Indicators {
		if p.Bool(indicator.If) == indicator.Is {
			rows = append(rows, constraintRow(indicator.Then))
		}
	}
	for _, row := range a.QuadRows {
		rows = append(rows, constraintRow(model.Constraint{Expr: row.Expr.Linear(), Lower: row.Lower, Upper: row.Upper}))
	}
	return rows
}

// stopsRay reports whether a row's sum may move towards a bound by more than a share of its terms.
func stopsRay(row Row, ray model.Point, share float64) bool {
	var drift sum
	for k, j := range row.Index {
		drift.add(row.Value[k], ray[j])
	}
	if isFinite(drift.size) && math.Abs(drift.value())+drift.err <= share*drift.size {
		return false
	}
	least, most := drift.value()-drift.radius(), drift.value()+drift.radius()
	return stopped(least, row.Lower, row.Upper) || stopped(most, row.Lower, row.Upper)
}

// stopped reports whether a value that changes at a rate must reach one of its bounds.
func stopped(rate, lower, upper float64) bool {
	return !(rate <= 0) && upper < model.Inf || !(rate >= 0) && lower > -model.Inf
}

// gradientRows returns the gradient of the objective's products, as equalities. Along a ray
// that keeps it the same, the objective is linear.
func gradientRows(a *model.Arrays) []Row {
	rows := make([]Row, len(a.Cost))
	for _, product := range a.Quadratic {
		for _, pair := range [][2]int32{{product.I, product.J}, {product.J, product.I}} {
			row := &rows[pair[0]]
			row.Index, row.Value = append(row.Index, pair[1]), append(row.Value, product.Coef)
		}
	}
	return rows
}

// movesProduct reports whether a ray moves a variable of a product in a row.
func movesProduct(a *model.Arrays, ray model.Point) bool {
	for _, row := range a.QuadRows {
		for _, product := range row.Expr.Terms() {
			if ray[product.X.Index()] != 0 || ray[product.Y.Index()] != 0 {
				return true
			}
		}
	}
	return false
}
