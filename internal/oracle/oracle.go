// Package oracle makes small random models, and solves them by brute force.
package oracle

import (
	"math"
	"math/rand/v2"

	"github.com/milp/milp/model"
)

// Random returns an integer model that is small enough for [Solve]. With special,
// it may have sets, indicators and semi-integer variables.
func Random(rng *rand.Rand, special bool) *model.Model {
	m := model.New("random")
	whole := func(least, most int) float64 { return float64(least + rng.IntN(most-least+1)) }
	vars := []model.Var{m.Binary("b")}
	for j := range 1 + rng.IntN(4) {
		kind, lower := model.Integer, whole(-3, 2)
		if special && rng.IntN(4) == 0 {
			kind = model.SemiInteger
		}
		vars = append(vars, m.NewVar("x", kind, lower, lower+whole(0, 4), j))
	}
	expression := func() model.Expr {
		e := model.Const(whole(-2, 2))
		for range rng.IntN(6) {
			e = e.PlusTerm(whole(-8, 8)/2, vars[rng.IntN(len(vars))])
		}
		return e
	}
	constraint := func() model.Constraint {
		e, rhs := expression(), whole(0, 6)
		return []model.Constraint{e.LE(rhs), e.LE(rhs + 0.25), e.GE(-rhs), e.GE(-rhs), e.Between(-rhs, whole(0, 5)), e.EQ(whole(-1, 1))}[rng.IntN(6)]
	}
	for i := range 1 + rng.IntN(4) {
		m.Add("row", constraint(), i)
	}
	if special && rng.IntN(2) == 0 {
		m.AddIndicator(model.Indicator{Name: "when", If: vars[0], Is: rng.IntN(2) == 0, Then: constraint()})
	}
	if special && rng.IntN(2) == 0 {
		m.AddSOS(model.SOS{Name: "set", Type: 1 + rng.IntN(2), Vars: vars})
	}
	if m.Minimize(expression()); rng.IntN(2) == 0 {
		m.Maximize(expression())
	}
	return m
}

// Each calls visit with every feasible point of a model of bounded integers.
func Each(m *model.Model, visit func(model.Point)) {
	point := make(model.Point, m.NumVars())
	var fill func(j int)
	fill = func(j int) {
		if j == len(point) {
			if m.Check(point, 1e-9) == nil {
				visit(point)
			}
			return
		}
		lower, upper := m.Bounds(m.Var(j))
		for point[j] = math.Ceil(lower); point[j] <= upper; point[j]++ {
			fill(j + 1)
		}
	}
	fill(0)
}

// Solve returns the optimum, or false if the model is infeasible.
func Solve(m *model.Model) (best float64, feasible bool) {
	a := m.Arrays()
	Each(m, func(p model.Point) {
		if value := a.Objective(p); !feasible || value != best && value > best == a.Maximize {
			best, feasible = value, true
		}
	})
	return best, feasible
}

// Permutations calls visit with every order of items, which it rearranges in place.
func Permutations[T any](items []T, visit func()) {
	if len(items) <= 1 {
		visit()
		return
	}
	for i := range items {
		items[0], items[i] = items[i], items[0]
		Permutations(items[1:], visit)
		items[0], items[i] = items[i], items[0]
	}
}
