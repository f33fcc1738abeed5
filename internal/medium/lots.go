package medium

import (
	"slices"

	"github.com/milp/milp/model"
)

// lotForm is a way to write that production needs a set-up.
type lotForm int

const (
	bigMForm lotForm = iota
	indicatorForm
	setForm
	semiForm // a least lot takes the place of the set-up
)

type period struct {
	demand, leastLot, room int
	setup, price, holding  float64
}

// lotsIn returns the family of single-item lot sizing in one form. Once the set-ups are
// chosen it is a flow with whole data, so some optimal plan is whole.
func lotsIn(form lotForm) func(dice) draft {
	return func(d dice) draft {
		periods, needed := d.periods(form)
		limit, hard := d.bigM(needed)
		m := model.New("lots")
		var cost, before model.Expr
		for t, p := range periods {
			produce, setupCost := addProduction(m, form, p, limit, t)
			stock := m.Continuous("stock", 0, inf, t)
			m.Add("balance", before.Plus(produce).Minus(stock).EQ(float64(p.demand)), t)
			if p.room < needed {
				m.Add("room", stock.LE(float64(p.room)), t)
			}
			cost = cost.Plus(setupCost).PlusTerm(p.price, produce).PlusTerm(p.holding, stock)
			before = model.AsExpr(stock)
		}
		m.Minimize(cost)
		return draft{m, cheapestPlan(periods, needed), hard}
	}
}

// periods returns the data, and an amount that no lot or stock of an optimal plan exceeds.
func (d dice) periods(form lotForm) (periods []period, needed int) {
	const largestLeastLot = 24
	periods = make([]period, d.between(15, 30))
	needed = largestLeastLot
	for t := range periods {
		p := period{demand: d.between(1, 12), price: d.whole(1, 6), holding: d.whole(5, 30) / 10}
		if form == semiForm {
			p.leastLot = d.between(8, largestLeastLot)
		} else {
			p.setup = d.whole(15, 90)
		}
		needed += p.demand
		periods[t] = p
	}
	for t := range periods {
		periods[t].room = needed
		if d.oneIn(6) {
			periods[t].room = d.between(3, 25)
		}
	}
	return periods, needed
}

func addProduction(m *model.Model, form lotForm, p period, limit float64, t int) (produce model.Var, setupCost model.Expr) {
	if form == semiForm {
		return m.NewVar("produce", model.SemiContinuous, float64(p.leastLot), limit, t), model.Expr{}
	}
	produce = m.Continuous("produce", 0, limit, t)
	setup := m.Binary("setup", t)
	switch form {
	case indicatorForm:
		m.AddIndicator(model.Indicator{Name: "off_" + m.VarName(setup), If: setup, Is: false, Then: produce.LE(0)})
	case setForm:
		idle := m.Continuous("idle", 0, 1, t)
		m.Add("either", idle.Plus(setup).EQ(1), t)
		m.AddSOS(model.SOS{Name: "off_" + m.VarName(setup), Type: 1, Vars: []model.Var{produce, idle}})
	default:
		m.SetBounds(produce, 0, inf)
		m.Add("needs", produce.PlusTerm(-limit, setup).LE(0), t)
	}
	return produce, setup.Times(p.setup)
}

// cheapestPlan is a dynamic program over the stock at the end of each period.
func cheapestPlan(periods []period, mostStock int) float64 {
	best := unreached(mostStock + 1)
	for _, p := range periods {
		next := slices.Repeat([]float64{inf}, len(best))
		for after := 0; after <= p.room; after++ {
			for before := 0; before <= min(after+p.demand, mostStock); before++ {
				lot := after + p.demand - before
				cost := best[before] + p.holding*float64(after)
				if lot > 0 {
					cost += p.setup + p.price*float64(lot)
				}
				if lot == 0 || lot >= p.leastLot {
					next[after] = min(next[after], cost)
				}
			}
		}
		best = next
	}
	return slices.Min(best)
}
