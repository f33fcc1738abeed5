package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/model"
)

// largeLPs shows HiPO as refused unless libhighs_extras, of the wheel highspy-extras, is beside HiGHS.
func largeLPs(ctx context.Context, _ []string) {
	header("LP", "Rows", "Columns", "Nonzeros", "Simplex, s", "IPX, s", "HiPO, s", "By default, s")
	for _, e := range slices.Concat(
		sized("transport", transport, 500),
		sized("commodities", commodities, 12, 20, 26),
		sized("plan", plan, 60, 200, 500),
		sized("fit", fit, 3000, 12000),
		sized("sparse covering", sparseCovering, 2000, 12000),
		sized("facility", facility, 60, 120),
		sized("rota", rota, 400),
	) {
		if !isSelected(e.name) {
			continue
		}
		m := e.build()
		cells := []string{e.name, fmt.Sprint(m.NumRows()), fmt.Sprint(m.NumVars()), fmt.Sprint(m.NumNonzeros())}
		var timings []timing
		for _, method := range []string{"simplex", "ipx", "hipo", ""} {
			options := []backends.Option{backends.Relax()}
			if method != "" {
				options = append(options, backends.Native("solver", method))
			}
			t := timeSolve(ctx, highs.New(), m, options...)
			timings, cells = append(timings, t), append(cells, t.String())
		}
		mustAgree(e.name, timings...)
		row(cells...)
	}
}

func transport(n int) *model.Model {
	rng, m := random(n), model.New("transport")
	ship := m.Vars2("ship", model.Continuous, 0, model.Inf, n, n)
	for i, demand := range draws(rng, n, 10, 90) {
		m.Add("supply", model.Sum(ship[i]...).LE(60), i)
		m.Add("demand", model.Sum(model.Column(ship, i)...).GE(demand), i)
	}
	m.Minimize(model.Dot(draws(rng, n*n, 1, 1000), slices.Concat(ship...)))
	return m
}

// commodities routes as many commodities as a square grid is wide, through shared arcs.
func commodities(side int) *model.Model {
	rng, nodes, m := random(side), side*side, model.New("commodities")
	flow := m.Vars3("flow", model.Continuous, 0, model.Inf, side, nodes, 4)
	neighbour := func(v, direction int) int {
		step := [][2]int{{0, 1}, {0, side - 1}, {1, 0}, {side - 1, 0}}[direction]
		return (v/side+step[0])%side*side + (v%side+step[1])%side
	}
	lengths := draws(rng, 4*nodes, 1, 20)
	var cost model.Expr
	for k, own := range flow {
		supply, ends := make([]float64, nodes), rng.Perm(nodes)
		for i := range side {
			supply[ends[i]], supply[ends[side+i]] = 10, -10
		}
		for v := range nodes {
			arriving := model.SumOver(4, func(d int) model.Var { return own[neighbour(v, d)][d^1] })
			m.Add("balance", model.Sum(own[v]...).Minus(arriving).EQ(supply[v]), k, v)
		}
		cost = cost.Plus(model.Dot(lengths, slices.Concat(own...)))
	}
	for v := range nodes {
		for d := range 4 {
			m.Add("capacity", model.SumOver(side, func(k int) model.Var { return flow[k][v][d] }).LE(float64(20+rng.IntN(20))), v, d)
		}
	}
	m.Minimize(cost)
	return m
}

// plan makes products for a year of weeks, each on three of twenty machines.
func plan(products int) *model.Model {
	const weeks, machines = 52, 20
	rng, m := random(products), model.New("plan")
	made := m.Vars2("made", model.Continuous, 0, model.Inf, products, weeks)
	stock := m.Vars2("stock", model.Continuous, 0, model.Inf, products, weeks)
	bought := m.Vars2("bought", model.Continuous, 0, model.Inf, products, weeks)
	var cost model.Expr
	hours := make([][]float64, machines)
	for i := range hours {
		hours[i] = make([]float64, products)
	}
	for p := range products {
		for _, i := range rng.Perm(machines)[:3] {
			hours[i][p] = 1 + rng.Float64()
		}
		before := model.Const(0)
		for t, demand := range draws(rng, weeks, 0, 100) {
			m.Add("balance", before.Plus(made[p][t]).Plus(bought[p][t]).Minus(stock[p][t]).EQ(demand), p, t)
			cost = cost.PlusTerm(1+rng.Float64(), stock[p][t]).PlusTerm(30+10*rng.Float64(), bought[p][t])
			before = model.AsExpr(stock[p][t])
		}
	}
	for i := range machines {
		for t := range weeks {
			m.Add("hours", model.Dot(hours[i], model.Column(made, t)).LE(48*total(hours[i])), i, t)
		}
	}
	m.Minimize(cost)
	return m
}

// fit is a regression on thirty features, by least absolute deviations.
func fit(points int) *model.Model {
	rng, m := random(points), model.New("fit")
	slope := m.Vars("slope", model.Continuous, -model.Inf, model.Inf, 30)
	miss := m.Vars2("miss", model.Continuous, 0, model.Inf, 2, points)
	for i := range points {
		features := draws(rng, len(slope), -50, 50)
		m.Add("point", model.Dot(features, slope).Plus(miss[0][i]).Minus(miss[1][i]).EQ(total(features)+100*rng.NormFloat64()), i)
	}
	m.Minimize(model.Sum(slices.Concat(miss...)...))
	return m
}

// sparseCovering has no structure, so that a factorisation of it fills in.
func sparseCovering(rows int) *model.Model {
	rng, m := random(rows), model.New("sparse covering")
	x := m.Vars("x", model.Continuous, 0, model.Inf, 2*rows)
	for i := range rows {
		m.Add("cover", model.SumOver(6, func(int) model.Expr { return x[rng.IntN(len(x))].Times(1 + rng.Float64()) }).GE(1), i)
	}
	m.Minimize(model.Dot(draws(rng, len(x), 1, 20), x))
	return m
}
