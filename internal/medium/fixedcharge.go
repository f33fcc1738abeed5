package medium

import (
	"math/bits"

	"github.com/milp/milp/model"
)

// fixedCharge buys an amount from suppliers who each have a charge for any order, and a
// higher price beyond their usual quantity. Every breakpoint is whole, so some optimal
// order is too.
func fixedCharge(d dice) draft {
	m := model.New("fixed-charge")
	amount := d.between(30, 90)
	limit, hard := d.bigM(amount)
	var bought, cost model.Expr
	var suppliers []func(int) float64
	for i := range d.between(10, 40) {
		charge, price, surcharge, usual := d.whole(20, 200), d.whole(1, 12), d.whole(3, 25), d.whole(4, 25)
		buy := m.Continuous("buy", 0, inf, i)
		extra := m.Continuous("extra", 0, inf, i)
		use := m.Binary("use", i)
		m.Add("charged", buy.PlusTerm(-limit, use).LE(0), i)
		m.Add("usual", buy.Minus(extra).LE(usual), i)
		bought = bought.Plus(buy)
		cost = cost.PlusTerm(charge, use).PlusTerm(price, buy).PlusTerm(surcharge, extra)
		suppliers = append(suppliers, func(share int) float64 {
			if share == 0 {
				return 0
			}
			return charge + price*float64(share) + surcharge*max(0, float64(share)-usual)
		})
	}
	m.Add("demand", bought.GE(float64(amount)))
	m.Minimize(cost)
	return draft{m, cheapestSplit(amount, suppliers), hard}
}

// facility opens a limited number of sites, each of which can serve some of the
// customers. The limit may leave a customer unserved.
func facility(d dice) draft {
	m := model.New("facility")
	sites, customers := d.between(6, 11), d.between(10, 26)
	mostOpen := d.between(2, sites)
	limit, hard := d.bigM(20 * customers)
	open := m.Binaries("open", sites)
	charges := make([]float64, sites)
	for i := range charges {
		charges[i] = d.whole(40, 400)
	}
	cost := model.Dot(charges, open)
	sent := make([]model.Expr, sites)
	serving := make([][]float64, customers) // the cost of a customer's whole demand, by site
	for j := range serving {
		demand := d.whole(1, 20)
		serving[j] = make([]float64, sites)
		reachable := d.between(3, sites)
		var received model.Expr
		for rank, i := range d.Perm(sites) {
			serving[j][i] = inf
			if rank >= reachable {
				continue
			}
			price := d.whole(10, 150) / 10
			ship := m.Continuous("ship", 0, inf, i, j)
			serving[j][i] = price * demand
			sent[i] = sent[i].Plus(ship)
			received = received.Plus(ship)
			cost = cost.PlusTerm(price, ship)
		}
		m.Add("demand", received.GE(demand), j)
	}
	for i := range sites {
		m.Add("opened", sent[i].PlusTerm(-limit, open[i]).LE(0), i)
	}
	m.Add("sites", model.Sum(open...).LE(float64(mostOpen)))
	m.Minimize(cost)
	return draft{m, cheapestSites(charges, serving, mostOpen), hard}
}

// cheapestSites tries every choice of sites.
func cheapestSites(charges []float64, serving [][]float64, mostOpen int) float64 {
	least := inf
	for chosen := range uint(1) << len(charges) {
		if bits.OnesCount(chosen) > mostOpen {
			continue
		}
		total := 0.0
		for rest := chosen; rest != 0; rest &= rest - 1 {
			total += charges[bits.TrailingZeros(rest)]
		}
		for _, costs := range serving {
			nearest := inf
			for rest := chosen; rest != 0; rest &= rest - 1 {
				nearest = min(nearest, costs[bits.TrailingZeros(rest)])
			}
			total += nearest
		}
		least = min(least, total)
	}
	return least
}
