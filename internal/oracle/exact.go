package oracle

import (
	"math"
	"math/big"
	"slices"

	"github.com/milp/milp/model"
)

// Exact returns the optimum of a small linear model whose integers are bounded. It
// is the worst infinity if there is no point, and the best if there is no optimum.
//
// For each way of meeting the sets, indicators and minimum lots, it eliminates the
// continuous variables in rational arithmetic, after Fourier and Motzkin, and then
// tries every value of the integers.
func Exact(m *model.Model) float64 {
	a := m.Arrays()
	sign := 1.0
	if a.Maximize {
		sign = -1
	}
	// Column n is the objective, and column n+1 the constant 1.
	n := len(a.Cost)
	rowsOf := func(c model.Constraint) (rows []inequality) {
		for side, bound := range []float64{-c.Lower, c.Upper} {
			if !math.IsInf(bound, 0) {
				row := newInequality(n + 2)
				for _, t := range c.Expr.Terms() {
					row[t.Var.Index()].SetFloat64(float64(2*side-1) * t.Coef)
				}
				row[n+1].SetFloat64(-bound)
				rows = append(rows, row)
			}
		}
		return rows
	}
	objective := newInequality(n + 2)
	for j, cost := range a.Cost {
		objective[j].SetFloat64(sign * cost)
	}
	objective[n].SetInt64(-1)
	always := []inequality{objective}
	for i := range a.RowLower {
		always = append(always, rowsOf(m.Constraint(m.Row(i)))...)
	}
	var choices [][][]inequality
	for j, kind := range a.Kind {
		within := rowsOf(m.Var(j).Between(a.Lower[j], a.Upper[j]))
		if kind.IsSemi() {
			choices = append(choices, [][]inequality{within, rowsOf(m.Var(j).EQ(0))})
		} else if !kind.IsInteger() {
			always = append(always, within...)
		}
	}
	for _, c := range m.Indicators() {
		off := map[bool]float64{true: 0, false: 1}[c.Is]
		choices = append(choices, [][]inequality{rowsOf(c.If.EQ(off)), rowsOf(c.Then)})
	}
	for _, set := range m.Sets() {
		var windows [][]inequality
		for first := range max(len(set.Vars)-set.Type+1, 1) {
			var zeros []inequality
			for k, v := range set.Vars {
				if k < first || k >= first+set.Type {
					zeros = append(zeros, rowsOf(v.EQ(0))...)
				}
			}
			windows = append(windows, zeros)
		}
		choices = append(choices, windows)
	}
	return sign*choose(m, always, choices) + a.Constant
}

// inequality says that its sum of coefficients times columns is at most 0.
type inequality []*big.Rat

func newInequality(size int) inequality {
	row := make(inequality, size)
	for j := range row {
		row[j] = new(big.Rat)
	}
	return row
}

func choose(m *model.Model, rows []inequality, choices [][][]inequality) float64 {
	if len(choices) > 0 {
		best := math.Inf(1)
		for _, choice := range choices[0] {
			best = min(best, choose(m, slices.Concat(rows, choice), choices[1:]))
		}
		return best
	}
	for j, kind := range m.Arrays().Kind {
		if !kind.IsInteger() {
			rows = eliminate(rows, j)
		}
	}
	return enumerate(m, rows)
}

func eliminate(rows []inequality, j int) (rest []inequality) {
	for _, up := range rows {
		if up[j].Sign() == 0 {
			rest = append(rest, up)
		}
		for _, down := range rows {
			if up[j].Sign() > 0 && down[j].Sign() < 0 {
				sum := newInequality(len(up))
				for k := range sum {
					sum[k].Sub(new(big.Rat).Mul(down[k], up[j]), new(big.Rat).Mul(up[k], down[j]))
				}
				rest = append(rest, sum)
			}
		}
	}
	return rest
}

// quick is an inequality in floating point, which decides all but close calls.
type quick struct {
	exact inequality
	coefs []float64
	// whole says that its coefficients are small whole numbers, so that sums are exact.
	whole bool
}

func (q *quick) sum(point []float64) float64 {
	var sum, size float64
	for j, x := range point {
		sum, size = sum+q.coefs[j]*x, size+math.Abs(q.coefs[j]*x)
	}
	if q.whole || math.Abs(sum) > 1e-5*size {
		return sum
	}
	exact := new(big.Rat)
	for j, x := range point {
		if x != 0 {
			exact.Add(exact, new(big.Rat).Mul(q.exact[j], big.NewRat(int64(x), 1)))
		}
	}
	sum, _ = exact.Float64()
	return sum
}

func enumerate(m *model.Model, rows []inequality) float64 {
	n := m.NumVars()
	quicks := make([]quick, len(rows))
	for i, row := range rows {
		quicks[i] = quick{exact: row, whole: true}
		for _, coef := range row {
			x, _ := coef.Float64()
			quicks[i].coefs, quicks[i].whole = append(quicks[i].coefs, x), quicks[i].whole && coef.IsInt() && math.Abs(x) < 1<<44
		}
	}
	// Values are tried from the last variable down, and a row as soon as it has all of its own.
	ready := make([][]*quick, n+1)
	var objective []*quick
	for i := range quicks {
		if q := &quicks[i]; q.coefs[n] != 0 {
			objective = append(objective, q)
		} else {
			first := slices.IndexFunc(append(q.coefs[:n:n], 1), func(coef float64) bool { return coef != 0 })
			ready[first] = append(ready[first], q)
		}
	}
	best, point := math.Inf(1), make([]float64, n+2)
	point[n+1] = 1
	lower, upper := make([]float64, n), make([]float64, n)
	for j, kind := range m.Arrays().Kind {
		if kind.IsInteger() {
			lower[j], upper[j] = m.Bounds(m.Var(j))
		}
	}
	var fill func(j int)
	fill = func(j int) {
		if slices.ContainsFunc(ready[j], func(q *quick) bool { return q.sum(point) > 0 }) {
			return
		}
		if j == 0 {
			value := math.Inf(-1)
			for _, q := range objective {
				value = max(value, q.sum(point)/-q.coefs[n])
			}
			best = min(best, value)
			return
		}
		for point[j-1] = math.Ceil(lower[j-1]); point[j-1] <= upper[j-1]; point[j-1]++ {
			fill(j - 1)
		}
	}
	fill(n)
	return best
}
