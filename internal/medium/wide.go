package medium

import (
	"slices"

	"github.com/milp/milp/model"
)

// A delivery is one period's data, with amounts in tenths.
type delivery struct {
	demand, batch               int
	batchPrice, loosePrice, fee float64
}

// wideBatches meets demands from whole batches and from dearer loose goods, and pays a
// fee on stock and on backlog. Every bound is a huge number that stands for no limit.
func wideBatches(d dice) draft {
	m := model.New("wide-batches")
	limit := d.noLimit()
	deliveries := make([]delivery, d.between(8, 14))
	var cost, before model.Expr
	for t := range deliveries {
		p := delivery{demand: d.between(3, 40), batch: d.between(7, 30), loosePrice: d.whole(9, 20), fee: d.whole(2, 6)}
		p.batchPrice = float64(p.batch*d.between(3, 6)) / 10
		deliveries[t] = p
		batches := m.Integer("batches", 0, limit, t)
		loose := m.Continuous("loose", 0, limit, t)
		level := m.Continuous("level", -limit, limit, t)
		size := m.Continuous("size", 0, limit, t)
		m.Add("balance", before.PlusTerm(float64(p.batch)/10, batches).Plus(loose).Minus(level).EQ(float64(p.demand)/10), t)
		m.Add("stock", model.GE(size, level), t)
		m.Add("backlog", size.Plus(level).GE(0), t)
		cost = cost.PlusTerm(p.batchPrice, batches).PlusTerm(p.loosePrice, loose).PlusTerm(p.fee, size)
		before = model.AsExpr(level)
	}
	m.Add("finish", before.EQ(0))
	m.Minimize(cost)
	return draft{m, cheapestDeliveries(deliveries), true}
}

// cheapestDeliveries is a dynamic program over the amount received so far, which at the
// end must be the whole demand.
func cheapestDeliveries(deliveries []delivery) float64 {
	total := 0
	for _, p := range deliveries {
		total += p.demand
	}
	best := unreached(total + 1)
	demanded := 0
	for _, p := range deliveries {
		for received := 1; received <= total; received++ {
			best[received] = min(best[received], best[received-1]+p.loosePrice/10)
			if received >= p.batch {
				best[received] = min(best[received], best[received-p.batch]+p.batchPrice)
			}
		}
		demanded += p.demand
		for received := range best {
			best[received] += p.fee * float64(max(received-demanded, demanded-received)) / 10
		}
	}
	return best[total]
}

// widePlanted has random sparse rows with decimal data, and huge bounds. Its costs are
// made from multipliers for which a chosen point meets the conditions of optimality.
func widePlanted(d dice) draft {
	m := model.New("wide-planted")
	limit := d.noLimit()
	point := make([]int, d.between(30, 60))
	tenths := make([]int, len(point)) // the costs
	for j := range point {
		kind, lower := model.Continuous, 0.0
		if d.oneIn(4) {
			kind = model.Integer
		}
		switch d.IntN(4) {
		case 0:
			lower = -limit
			point[j] = d.between(-9, 9)
		case 1:
			tenths[j] = d.between(1, 90)
		default:
			point[j] = d.between(1, 9)
		}
		m.NewVar("x", kind, lower, limit, j)
	}
	for i := range len(point) {
		multiplier := d.between(0, 3)
		columns := d.Perm(len(point))[:d.between(2, 4)]
		columns = append(columns, i, (i+1)%len(point))
		slices.Sort(columns)
		var sum model.Expr
		activity := 0
		for _, j := range slices.Compact(columns) {
			coefficient := []int{10, 10, 7, 10 * d.between(2, 19)}[d.IntN(4)] * (1 - 2*d.IntN(2))
			sum = sum.PlusTerm(float64(coefficient)/10, m.Var(j))
			activity += coefficient * point[j]
			tenths[j] += multiplier * coefficient
		}
		switch {
		case multiplier == 0:
			m.Add("row", sum.LE(float64(activity+d.between(0, 50))/10), i)
		case d.oneIn(2):
			m.Add("row", sum.GE(float64(activity)/10), i)
		default:
			m.Add("row", sum.EQ(float64(activity)/10), i)
		}
	}
	// A charge on the distance from the point keeps it optimal in spite of rounding in
	// the data, which could otherwise tilt an edge that runs out to the huge bounds.
	var cost model.Expr
	least := 0
	for j, value := range point {
		distance := m.Continuous("distance", 0, limit, j)
		m.Add("above", m.Var(j).Minus(distance).LE(float64(value)), j)
		m.Add("below", m.Var(j).Plus(distance).GE(float64(value)), j)
		cost = cost.PlusTerm(float64(tenths[j])/10, m.Var(j)).PlusTerm(0.5, distance)
		least += tenths[j] * value
	}
	m.Minimize(cost)
	return draft{m, float64(least) / 10, true}
}
