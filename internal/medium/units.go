package medium

import "github.com/milp/milp/model"

// mixedUnits is a model of ordinary numbers, with each row and each continuous variable
// measured in a unit of its own.
func mixedUnits(d dice) draft {
	builders := []func(dice) draft{fixedCharge, facility, lotsIn(bigMForm), scheduleByPairs}
	build := builders[d.IntN(len(builders))]
	plain := build(d)
	for plain.hard {
		plain = build(d)
	}
	m := model.New("mixed-units")
	restated := make([]model.Expr, plain.model.NumVars())
	for j := range restated {
		v := plain.model.Var(j)
		kind, unit := plain.model.Kind(v), 1.0
		if kind == model.Continuous {
			unit = d.power(-4, 3)
		}
		lower, upper := plain.model.Bounds(v)
		restated[j] = m.NewVar("x", kind, lower/unit, upper/unit, j).Times(unit)
	}
	restate := func(e model.Expr) (sum model.Expr) {
		for _, term := range e.Terms() {
			sum = sum.Plus(restated[term.Var.Index()].Times(term.Coef))
		}
		return sum
	}
	for i := range plain.model.NumRows() {
		row := plain.model.Constraint(plain.model.Row(i))
		unit := d.power(-1, 4)
		m.Add("row", restate(row.Expr).Times(unit).Between(row.Lower*unit, row.Upper*unit), i)
	}
	m.Minimize(restate(plain.model.Objective()))
	return draft{m, plain.least, true}
}
