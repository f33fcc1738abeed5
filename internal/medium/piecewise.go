package medium

import (
	"fmt"

	"github.com/milp/milp/model"
)

// piecewise buys an amount from suppliers whose costs are piecewise linear, and neither
// convex nor concave. The last piece may be very long, to stand for "and so on".
func piecewise(d dice) draft {
	m := model.New("piecewise")
	amount := d.between(30, 90)
	far, hard := d.bigM(amount)
	withSets := d.oneIn(2)
	var bought, cost model.Expr
	var suppliers []func(int) float64
	for i := range d.between(5, 14) {
		xs, ys := []float64{0}, []float64{0}
		for k, length := range []float64{d.whole(3, 12), d.whole(3, 12), d.whole(3, 12), far} {
			xs = append(xs, xs[k]+length)
			ys = append(ys, ys[k]+length*d.whole(1, 12))
		}
		buy := m.Continuous("buy", 0, inf, i)
		weights := m.Vars(fmt.Sprint("weight", i), model.Continuous, 0, 1, len(xs))
		m.Add("one", model.Sum(weights...).EQ(1), i)
		m.Add("at", model.Dot(xs, weights).Minus(buy).EQ(0), i)
		if withSets {
			m.AddSOS(model.SOS{Name: fmt.Sprint("neighbours", i), Type: 2, Vars: weights})
		} else {
			addNeighbours(m, weights, i)
		}
		bought = bought.Plus(buy)
		cost = cost.Plus(model.Dot(ys, weights))
		suppliers = append(suppliers, func(share int) float64 { return interpolate(xs, ys, float64(share)) })
	}
	m.Add("demand", bought.GE(float64(amount)))
	m.Minimize(cost)
	return draft{m, cheapestSplit(amount, suppliers), hard}
}

// addNeighbours lets only the two weights at the ends of a chosen piece be above 0.
func addNeighbours(m *model.Model, weights []model.Var, supplier int) {
	pieces := m.Binaries(fmt.Sprint("piece", supplier), len(weights)-1)
	m.Add("choose", model.Sum(pieces...).EQ(1), supplier)
	for k, weight := range weights {
		touching := pieces[max(k-1, 0):min(k+1, len(pieces))]
		m.Add("touches", model.LE(weight, model.Sum(touching...)), supplier, k)
	}
}

func interpolate(xs, ys []float64, x float64) float64 {
	k := 1
	for x > xs[k] {
		k++
	}
	slope := (ys[k] - ys[k-1]) / (xs[k] - xs[k-1])
	return ys[k-1] + slope*(x-xs[k-1])
}
