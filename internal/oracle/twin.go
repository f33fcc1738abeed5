package oracle

import (
	"math/rand/v2"
	"slices"

	"github.com/milp/milp/model"
)

// twin is a model with the same problem beside it as plain Go functions. Its optimum thus
// owes nothing to the way that package model checks or expands a constraint.
type twin struct {
	dice
	m *model.Model
	// vars come first in m. Some optimum has them whole, and within lower and upper.
	vars         []model.Var
	lower, upper []float64
	// sign is 1 in a minimisation, and -1 in a maximisation.
	sign float64

	// cost is to be minimised, and is the sum of costs.
	cost  model.Expr
	costs []func(model.Point) float64
	rules []func(model.Point) bool
}

// enumerated makes a family of twins, whose variables are of a kind.
func enumerated(kind model.Kind, build func(*twin)) func(*rand.Rand) (*model.Model, float64) {
	return func(rng *rand.Rand) (*model.Model, float64) {
		t := &twin{dice: dice{rng}, m: model.New("twin"), sign: float64(1 - 2*rng.IntN(2))}
		for range 3 + t.IntN(2) {
			t.addVar(kind)
		}
		linear := t.sum(t.vars, -4, 4)
		t.pay(1, linear, valueOf(linear))
		build(t)
		if t.sign > 0 {
			t.m.Minimize(t.cost)
		} else {
			t.m.Maximize(t.cost.Times(-1))
		}
		return t.m, t.sign * t.leastCost(nil)
	}
}

// addVar adds a variable, whose range is now and then stated only by a row.
func (t *twin) addVar(kind model.Kind) {
	lower := t.whole(-3, 1)
	upper := lower + t.whole(2, 6)
	v := t.m.NewVar("x", kind, lower, upper, len(t.vars))
	if t.IntN(4) == 0 {
		t.m.SetBounds(v, -model.Inf, model.Inf)
		t.m.Add("range", v.Between(lower, upper), len(t.vars))
	}
	t.track(v, lower, upper)
}

func (t *twin) track(v model.Var, lower, upper float64) {
	t.vars = append(t.vars, v)
	t.lower = append(t.lower, lower)
	t.upper = append(t.upper, upper)
}

func (t *twin) pick() model.Var { return t.vars[t.IntN(len(t.vars))] }

// affine returns a short expression with whole coefficients.
func (t *twin) affine() model.Expr {
	return t.pick().Times(t.whole(1, 2)).PlusTerm(t.whole(-2, 1), t.pick()).PlusConst(t.whole(-2, 2))
}

// pay adds a multiple of x to the cost, where value says what x is at a point.
func (t *twin) pay(coef float64, x model.Linear, value func(model.Point) float64) {
	t.cost = t.cost.Plus(model.AsExpr(x).Times(coef))
	t.costs = append(t.costs, func(p model.Point) float64 { return coef * value(p) })
}

func (t *twin) require(f formula) {
	t.m.Require("rule", f.condition, len(t.rules))
	t.rules = append(t.rules, f.holds)
}

// leastCost tries every way of completing a point. It is +Inf if none keeps the rules.
func (t *twin) leastCost(p model.Point) float64 {
	least := model.Inf
	if j := len(p); j < len(t.vars) {
		for value := t.lower[j]; value <= t.upper[j]; value++ {
			least = min(least, t.leastCost(append(p, value)))
		}
		return least
	}
	if slices.ContainsFunc(t.rules, func(holds func(model.Point) bool) bool { return !holds(p) }) {
		return least
	}
	var total float64
	for _, cost := range t.costs {
		total += cost(p)
	}
	return total
}

func valueOf(x model.Linear) func(model.Point) float64 {
	return func(p model.Point) float64 { return p.Value(x) }
}

func valuesAt(p model.Point, xs []model.Expr) []float64 {
	values := make([]float64, len(xs))
	for i, x := range xs {
		values[i] = p.Value(x)
	}
	return values
}
