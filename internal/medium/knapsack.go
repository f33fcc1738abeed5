package medium

import (
	"fmt"

	"github.com/milp/milp/model"
)

type item struct {
	weight int
	value  float64
}

// mostValue is the dynamic program of the knapsack problem.
func mostValue(items []item, capacity int) float64 {
	best := make([]float64, capacity+1)
	for _, item := range items {
		for room := capacity; room >= item.weight; room-- {
			best[room] = max(best[room], best[room-item.weight]+item.value)
		}
	}
	return best[capacity]
}

// nearTies is a knapsack whose items are all worth nearly the same for their weight, so
// that many packings come within a solver's usual gap of the best.
func nearTies(d dice) draft {
	m := model.New("near-ties")
	items := make([]item, d.between(30, 120))
	difference := d.power(-3, -1)
	var load, cost model.Expr
	total := 0
	for j := range items {
		weight := d.between(10, 99)
		items[j] = item{weight, float64(weight) + difference*d.whole(0, 40)}
		take := m.Binary("take", j)
		load = load.PlusTerm(float64(weight), take)
		cost = cost.PlusTerm(-items[j].value, take)
		total += weight
	}
	capacity := total * d.between(20, 60) / 100
	m.Add("capacity", load.LE(float64(capacity)))
	m.Minimize(cost)
	return draft{m, -mostValue(items, capacity), false}
}

// openSets enters markets within a budget. Sales in each are limited by two rows, either
// of which can be lifted without end, but a set forbids lifting both. So the relaxation
// is always unbounded. The model is too if a market that the budget allows lacks a row.
func openSets(d dice) draft {
	m := model.New("open-sets")
	markets := make([]item, d.between(8, 14))
	budget := d.between(15, 40)
	lacking := d.IntN(2 * len(markets))
	var spent, cost model.Expr
	for i := range markets {
		price, charge := d.whole(1, 9), d.whole(0, 30)
		first, second := d.whole(4, 20), d.whole(4, 20)
		sell := m.Continuous("sell", 0, inf, i)
		if d.oneIn(3) {
			m.SetKind(sell, model.SemiContinuous)
			m.SetBounds(sell, d.whole(1, 4), inf)
		}
		lifts := m.Vars(fmt.Sprint("lift", i), model.Continuous, 0, inf, 2)
		enter := m.Binary("enter", i)
		m.AddSOS(model.SOS{Name: fmt.Sprint("one", i), Type: 1, Vars: lifts})
		m.AddIndicator(model.Indicator{Name: fmt.Sprint("closed", i), If: enter, Is: false, Then: sell.LE(0)})
		m.Add("first", sell.Minus(lifts[0]).LE(first), i)
		markets[i] = item{d.between(3, 20), inf}
		if i != lacking {
			m.Add("second", sell.Minus(lifts[1]).LE(second), i)
			markets[i].value = price*max(first, second) - charge
		}
		spent = spent.PlusTerm(float64(markets[i].weight), enter)
		cost = cost.PlusTerm(charge, enter).PlusTerm(-price, sell)
	}
	m.Add("budget", spent.LE(float64(budget)))
	m.Minimize(cost)
	return draft{m, -mostValue(markets, budget), true}
}
