package main

import "github.com/milp/milp/model"

var models = map[string]func(int) *model.Model{"linopy": linopy, "queens": queens}

// linopy is the LP of linopy's own benchmark.
func linopy(n int) *model.Model {
	m := model.New("linopy")
	x := m.Vars2("x", model.Continuous, -model.Inf, model.Inf, n, n)
	y := m.Vars2("y", model.Continuous, -model.Inf, model.Inf, n, n)
	var cost model.Expr
	for i := range n {
		for j := range n {
			m.Add("gap", x[i][j].Minus(y[i][j]).GE(float64(i-1)), i, j)
			m.Add("sum", x[i][j].Plus(y[i][j]).GE(0), i, j)
		}
		cost = cost.Plus(model.Sum(x[i]...).Times(2)).Plus(model.Sum(y[i]...))
	}
	m.Minimize(cost)
	return m
}

func queens(n int) *model.Model {
	m := model.New("queens")
	x := m.Binaries2("x", n, n)
	for i := range n {
		m.Add("row", model.Sum(x[i]...).EQ(1), i)
		m.Add("column", model.Sum(model.Column(x, i)...).EQ(1), i)
	}
	for d := range 2*n - 1 {
		first, count := max(d-n+1, 0), min(d+1, 2*n-1-d)
		m.Add("rising", model.SumOver(count, func(k int) model.Var { return x[first+k][d-first-k] }).LE(1), d)
		m.Add("falling", model.SumOver(count, func(k int) model.Var { return x[first+k][n-1-d+first+k] }).LE(1), d)
	}
	return m
}
