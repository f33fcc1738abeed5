package main

import (
	"math"
	"math/rand/v2"

	"github.com/milp/milp/model"
)

// These are everyday models, most of them the examples', with random data of any size.

func random(size int) *rand.Rand { return rand.New(rand.NewPCG(uint64(size), 26)) }

func draws(rng *rand.Rand, n, least, most int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = float64(least + rng.IntN(most-least+1))
	}
	return values
}

func total(values []float64) (sum float64) {
	for _, value := range values {
		sum += value
	}
	return sum
}

// sudoku has boxes of the given side, and two fifths of its cells filled in.
func sudoku(box int) *model.Model {
	rng, n, m := random(box), box*box, model.New("sudoku")
	cell := m.Vars2("cell", model.Integer, 1, float64(n), n, n)
	digit := rng.Perm(n)
	for i := range n {
		var square []model.Var
		for k := range n {
			square = append(square, cell[i/box*box+k/box][i%box*box+k%box])
			if rng.IntN(5) < 2 {
				m.Fix(cell[i][k], float64(1+digit[(i%box*box+i/box+k)%n]))
			}
		}
		m.Require("row", model.AllDifferent(cell[i]...), i)
		m.Require("column", model.AllDifferent(model.Column(cell, i)...), i)
		m.Require("box", model.AllDifferent(square...), i)
	}
	return m
}

// rota gives people three shifts a day for four weeks, as near to their wishes as it can.
func rota(people int) *model.Model {
	const days, shifts = 28, 3
	rng, m := random(people), model.New("rota")
	works := m.Binaries3("works", people, days, shifts)
	var dislike model.Expr
	for p, own := range works {
		for d := range days {
			dislike = dislike.Plus(model.Dot(draws(rng, shifts, 0, 9), own[d]))
			m.Add("one shift", model.Sum(own[d]...).LE(1), p, d)
			if d+1 < days {
				m.Require("rest", model.Implies(own[d][shifts-1], model.Not(own[d+1][0])), p, d)
			}
			if d+6 <= days {
				m.Add("day off", model.SumOver(6, func(k int) model.Expr { return model.Sum(own[d+k]...) }).LE(5), p, d)
			}
		}
		m.Add("contract", model.SumOver(days, func(d int) model.Expr { return model.Sum(own[d]...) }).Between(17, 21), p)
	}
	for d := range days {
		for s := range shifts {
			m.Add("cover", model.SumOver(people, func(p int) model.Var { return works[p][d][s] }).GE(float64(people/4-s/2)), d, s)
		}
	}
	m.Minimize(dislike)
	return m
}

// facility opens sites of limited capacity, for three times as many customers.
func facility(sites int) *model.Model {
	rng, m := random(sites), model.New("facility")
	demand := draws(rng, 3*sites, 5, 35)
	open, share := m.Binaries("open", sites), m.Vars2("share", model.Continuous, 0, 1, sites, len(demand))
	x, y := draws(rng, 4*sites, 0, 100), draws(rng, 4*sites, 0, 100)
	cost := model.Dot(draws(rng, sites, 600, 1200), open)
	for s := range sites {
		m.Add("capacity", model.Dot(demand, share[s]).PlusTerm(-float64(100+rng.IntN(150)), open[s]).LE(0), s)
		for c, amount := range demand {
			cost = cost.PlusTerm(amount*math.Hypot(x[s]-x[sites+c], y[s]-y[sites+c])/10, share[s][c])
			m.Add("if open", share[s][c].AtMost(open[s]), s, c)
		}
	}
	for c := range demand {
		m.Add("served", model.Sum(model.Column(share, c)...).EQ(1), c)
	}
	m.Minimize(cost)
	return m
}

// production plans lots of some products, which share one line for twelve periods.
func production(products int) *model.Model {
	const periods = 12
	rng, m := random(products), model.New("production")
	made := m.Vars2("made", model.Continuous, 0, model.Inf, products, periods)
	stock := m.Vars2("stock", model.Continuous, 0, model.Inf, products, periods)
	setUp := m.Binaries2("set up", products, periods)
	var cost model.Expr
	for p := range products {
		demand, before := draws(rng, periods, 20, 100), model.Const(0)
		for t := range periods {
			m.Add("balance", before.Plus(made[p][t]).Minus(stock[p][t]).EQ(demand[t]), p, t)
			m.Add("needs set-up", made[p][t].PlusTerm(-total(demand[t:]), setUp[p][t]).LE(0), p, t)
			before = model.AsExpr(stock[p][t])
		}
		cost = cost.Plus(model.Sum(stock[p]...)).Plus(model.Sum(setUp[p]...).Times(float64(200 + rng.IntN(300))))
	}
	hours := draws(rng, products, 8, 12)
	for t := range periods {
		m.Add("line", model.Dot(hours, model.Column(made, t)).LE(95*total(hours)), t)
	}
	m.Minimize(cost)
	return m
}

// knapsack has five capacities.
func knapsack(items int) *model.Model {
	rng, m := random(items), model.New("knapsack")
	take := m.Binaries("take", items)
	for i := range 5 {
		weights := draws(rng, items, 1, 1000)
		m.Add("capacity", model.Dot(weights, take).LE(total(weights)/4), i)
	}
	m.Maximize(model.Dot(draws(rng, items, 400, 1000), take))
	return m
}

// colouring colours a random graph with the fewest colours.
func colouring(nodes int) *model.Model {
	rng, colours, m := random(nodes), nodes/4, model.New("colouring")
	used, has := m.Binaries("used", colours), m.Binaries2("has", nodes, colours)
	for u := range nodes {
		m.Add("one colour", model.Sum(has[u]...).EQ(1), u)
		for v := range u {
			if rng.IntN(10) >= 3 {
				continue
			}
			for c := range colours {
				m.Add("differ", has[u][c].Plus(has[v][c]).AtMost(used[c]), u, v, c)
			}
		}
	}
	m.Minimize(model.Sum(used...))
	return m
}

// covering covers each row by one of ten times as many columns.
func covering(rows int) *model.Model {
	rng, m := random(rows), model.New("covering")
	pick := m.Binaries("pick", 10*rows)
	for i := range rows {
		m.Add("cover", model.SumOver(rows/3, func(int) model.Var { return pick[rng.IntN(len(pick))] }).GE(1), i)
	}
	m.Minimize(model.Dot(draws(rng, len(pick), 1, 100), pick))
	return m
}

// portfolio holds at most a fifth of the assets, at the least risk from three factors.
func portfolio(assets int) *model.Model {
	rng, m := random(assets), model.New("portfolio")
	weight, held := m.Vars("weight", model.Continuous, 0, 1, assets), m.Binaries("held", assets)
	var risk model.Quad
	for range 3 {
		risk = risk.Plus(model.Square(model.Dot(draws(rng, assets, -3, 9), weight)))
	}
	for i, own := range draws(rng, assets, 2, 6) {
		risk = risk.Plus(model.Square(weight[i].Times(own)))
		m.Add("if held", weight[i].AtMost(held[i]), i)
	}
	m.Add("budget", model.Sum(weight...).EQ(1))
	m.Add("few", model.Sum(held...).LE(float64(assets/5)))
	m.Add("return", model.Dot(draws(rng, assets, 1, 12), weight).GE(8))
	m.MinimizeQuad(risk)
	return m
}
