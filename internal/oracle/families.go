package oracle

import (
	"math"
	"math/rand/v2"

	"github.com/milp/milp/model"
)

// Family makes models of one kind on which solvers may go wrong.
type Family struct {
	Name string
	// Make returns a model, and its optimum, which is infinite as for [Exact].
	Make func(*rand.Rand) (*model.Model, float64)
	// Marginal says that a point may break a row by less than any tolerance, and so
	// be better than the exact optimum.
	Marginal bool
	// Nonconvex says that only a global solver need take the models.
	Nonconvex bool
	// Fractional says that a solver of integers alone need not take them.
	Fractional bool
}

// Families lists those of linear rows, sets and indicators.
var Families = []Family{
	{Name: "balance", Make: solved(func(d dice) *model.Model { return d.balance(model.Continuous) })},
	{Name: "semi-continuous", Make: solved(func(d dice) *model.Model { return d.balance(model.SemiContinuous) })},
	{Name: "indicators", Make: solved(dice.indicators)},
	{Name: "sets", Make: solved(dice.sets)},
	{Name: "free columns", Make: solved(func(d dice) *model.Model { return d.general(true, d.IntN(3)) })},
	{Name: "linear programs", Make: solved(func(d dice) *model.Model { return d.general(true, -1) })},
	{Name: "big Ms", Make: solved(dice.bigMs)},
	{Name: "units", Make: rescaled},
	{Name: "magnitudes", Make: solved(dice.magnitudes), Marginal: true},
}

type dice struct{ *rand.Rand }

func solved(build func(dice) *model.Model) func(*rand.Rand) (*model.Model, float64) {
	return func(rng *rand.Rand) (*model.Model, float64) {
		m := build(dice{rng})
		return m, Exact(m)
	}
}

func (d dice) whole(least, most int) float64 { return float64(least + d.IntN(most-least+1)) }

func (d dice) power(least, most int) float64 { return math.Pow(10, d.whole(least, most)) }

func (d dice) sum(vars []model.Var, least, most int) (e model.Expr) {
	for _, v := range vars {
		e = e.PlusTerm(d.whole(least, most), v)
	}
	return e
}

func (d dice) constraint(e model.Expr) model.Constraint {
	rhs := d.whole(-12, 12)
	return []model.Constraint{e.LE(rhs + 8), e.GE(rhs - 8), e.LE(rhs), e.GE(rhs), e.Between(rhs, rhs+d.whole(1, 9)), e.EQ(rhs)}[d.IntN(6)]
}

func (d dice) objective(m *model.Model, e model.Expr) {
	if m.Minimize(e); d.IntN(2) == 0 {
		m.Maximize(e)
	}
}

func varsOf(m *model.Model) (vars []model.Var) {
	for j := range m.NumVars() {
		vars = append(vars, m.Var(j))
	}
	return vars
}

// balance has one equality with coefficients of -1, 0 and 1, and one covering row.
func (d dice) balance(odd model.Kind) *model.Model {
	m, count := model.New("balance"), 3+d.IntN(3)
	other := d.IntN(count)
	for j := range count {
		kind, lower := model.Integer, min(d.whole(-4, 4), 0)
		if j == other {
			kind = odd
		}
		if kind.IsSemi() {
			lower = d.whole(1, 3)
		}
		m.NewVar("x", kind, lower, lower+d.whole(2, 10), j)
	}
	vars := varsOf(m)
	m.Add("balance", d.sum(vars, -1, 1).EQ(d.whole(0, 2)))
	m.Add("need", d.sum(vars, 0, 8).GE(d.whole(5, 25)))
	m.Minimize(d.sum(vars, -1, 4))
	return m
}

func (d dice) indicators() *model.Model {
	m := d.balance(model.Kind(d.IntN(4)))
	vars := varsOf(m)
	for k := range 1 + d.IntN(2) {
		z := m.Binary("z", k)
		m.SetCost(z, d.whole(-3, 3))
		m.Add("uses", z.Times(d.whole(1, 9)).Plus(vars[d.IntN(len(vars))]).GE(d.whole(0, 3)), k)
		m.AddIndicator(model.Indicator{Name: "when", If: z, Is: d.IntN(2) == 0, Then: d.constraint(d.sum(vars[:2+d.IntN(2)], -3, 3))})
	}
	return m
}

func (d dice) sets() *model.Model {
	m := d.general(false, 1+d.IntN(2))
	vars := varsOf(m)
	d.Shuffle(len(vars), func(i, j int) { vars[i], vars[j] = vars[j], vars[i] })
	m.AddSOS(model.SOS{Name: "set", Type: 1 + d.IntN(2), Vars: vars[d.IntN(2):]})
	return m
}

// general has so many continuous variables, or only those if that is -1. With
// free, they may lack bounds.
func (d dice) general(free bool, continuous int) *model.Model {
	m, count := model.New("general"), 3+d.IntN(3)
	if continuous < 0 {
		count = 2 + d.IntN(2)
	}
	for j := range count {
		lower := d.whole(-4, 1)
		upper := lower + d.whole(0, 7)
		if continuous >= 0 && j >= continuous {
			m.Integer("n", lower, upper, j)
			continue
		}
		if free && d.IntN(2) == 0 {
			lower = -model.Inf
		}
		if free && d.IntN(2) == 0 {
			upper = model.Inf
		}
		m.Continuous("y", lower, upper, j)
	}
	vars := varsOf(m)
	for i := range 1 + d.IntN(3) {
		m.Add("row", d.constraint(d.sum(vars, -9, 9)), i)
	}
	d.objective(m, d.sum(vars, -8, 8).PlusConst(d.whole(-20, 20)))
	return m
}

// bigMs has fixed charges and either-or rows, with an M of up to 1e12.
func (d dice) bigMs() *model.Model {
	m := model.New("big M")
	flow := m.Vars("flow", model.Continuous, 0, []float64{model.Inf, model.Inf, 20}[d.IntN(3)], 2)
	count := m.Integer("count", 0, d.whole(1, 9))
	amounts := []model.Var{flow[0], flow[1], count}
	cost := d.sum(amounts, 0, 5)
	for j, x := range amounts {
		open, bigM := m.Binary("open", j), d.whole(1, 9)*d.power(4, 11)
		if cost = cost.PlusTerm(d.whole(1, 30), open); d.IntN(4) > 0 {
			m.Add("link", x.PlusTerm(-bigM, open).LE(0), j)
			continue
		}
		next := amounts[(j+1)%len(amounts)]
		m.Add("before", x.Minus(next).PlusTerm(-bigM, open).LE(-d.whole(1, 4)), j)
		m.Add("after", next.Minus(x).PlusTerm(bigM, open).LE(bigM-d.whole(1, 4)), j)
	}
	if need, demand := d.sum(amounts, 0, 4), d.whole(1, 20); d.IntN(3) == 0 {
		m.Add("need", need.EQ(demand))
	} else {
		m.Add("need", need.GE(demand))
	}
	m.Minimize(cost)
	return m
}

// rescaled gives an ordinary model's rows and continuous variables other units, so
// that its coefficients run from 1e-12 to 1e12. That leaves the optimum as it is.
func rescaled(rng *rand.Rand) (*model.Model, float64) {
	d := dice{rng}
	plain := d.general(d.IntN(2) == 0, d.IntN(4)-1)
	a, m := plain.Arrays(), model.New("units")
	units := make([]float64, len(a.Cost))
	objective := model.Const(a.Constant)
	for j, kind := range a.Kind {
		if units[j] = 1; kind == model.Continuous {
			units[j] = d.power(-9, 9)
		}
		objective = objective.PlusTerm(a.Cost[j]*units[j], m.NewVar("x", kind, a.Lower[j]/units[j], a.Upper[j]/units[j], j))
	}
	for i := range a.RowLower {
		least, most := -12.0, 11.0
		for _, j := range a.Index[a.Start[i]:a.Start[i+1]] {
			least, most = max(least, -12-math.Round(math.Log10(units[j]))), min(most, 11-math.Round(math.Log10(units[j])))
		}
		unit := d.power(int(least), int(most))
		var e model.Expr
		for k := a.Start[i]; k < a.Start[i+1]; k++ {
			e = e.PlusTerm(a.Value[k]*unit*units[a.Index[k]], m.Var(int(a.Index[k])))
		}
		m.Add("row", e.Between(a.RowLower[i]*unit, a.RowUpper[i]*unit), i)
	}
	if m.Minimize(objective); a.Maximize {
		m.Maximize(objective)
	}
	return m, Exact(plain)
}

// magnitudes has a few coefficients from 1e-12 to 1e12 among ordinary ones, which
// no change of units evens out.
func (d dice) magnitudes() *model.Model {
	plain := d.general(false, d.IntN(3))
	m := plain.Clone()
	for i := range plain.NumRows() {
		c, e := plain.Constraint(plain.Row(i)), model.Expr{}
		odd := d.IntN(plain.NumVars())
		for _, t := range c.Expr.Terms() {
			if t.Var.Index() == odd {
				t.Coef *= d.power(-12, 11)
			}
			e = e.PlusTerm(t.Coef, t.Var)
		}
		m.SetRowBounds(m.Row(i), -model.Inf, model.Inf)
		m.Add("odd", e.Between(c.Lower, c.Upper), i)
	}
	return m
}
