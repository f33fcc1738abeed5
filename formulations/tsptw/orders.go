package tsptw

import (
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/linearize"
)

func bigM() formulation {
	return combine(formulation{Name: "bigm", Summary: "the paper's M1: a start time for each node"}, bigMSize,
		func(t *tour) { t.addStarts() }, breakInstantCycles)
}

func precedence() formulation {
	return combine(formulation{Name: "precedence", Summary: "the paper's M2: a binary for the order of each pair"}, precedenceSize, addPrecedence)
}

func position() formulation {
	return combine(formulation{Name: "position", Summary: "the paper's M3: those binaries, and a position for each node"}, positionSize, addPositions)
}

// addStarts is (6).
func (t *tour) addStarts() []model.Var {
	g, c := t.g, t.clock
	start := make([]model.Var, g.End+1)
	for v := range start {
		start[v] = t.m.Continuous("start", c.early[v], max(c.late[v], c.early[v]), v)
	}
	for i, j := range g.Arcs {
		if travel := c.span(g.Time[i][j]); c.late[i]+travel > c.early[j] {
			linearize.Indicator(t.m, "travel", t.x[i][j], true, start[j].Minus(start[i]).GE(travel), i, j)
		}
	}
	return start
}

// addOrder adds what M2 and M3 share: (12), (14) and (16). It returns b, which is 1
// if customer i comes before customer k, and a constant where the windows settle it.
func (t *tour) addOrder() (b func(i, k int) model.Expr) {
	g, c, start := t.g, t.clock, t.addStarts()
	open := map[[2]int]model.Var{}
	settled := func(i, k int) bool { return g.After[i].Has(k) || g.After[k].Has(i) }
	b = func(i, k int) model.Expr {
		switch {
		case g.After[i].Has(k):
			return model.Const(1)
		case g.After[k].Has(i):
			return model.Expr{}
		case i < k:
			return model.AsExpr(open[[2]int{i, k}])
		}
		return model.Const(1).Minus(open[[2]int{k, i}])
	}
	for i, k := range t.customerPairs {
		if i < k && !settled(i, k) {
			open[[2]int{i, k}] = t.m.Binary("before", i, k)
		}
	}
	for i, k := range t.customerPairs {
		// Without the triangle inequality, only the shortest path is sure to pass.
		least := c.span(g.Shortest[i][k])
		if gap := start[k].Minus(start[i]).GE(least); !g.After[k].Has(i) && c.late[i]+least > c.early[k] {
			if settled(i, k) {
				t.m.Add("ordered", gap, i, k)
			} else {
				linearize.Indicator(t.m, "ordered", open[[2]int{min(i, k), max(i, k)}], i < k, gap, i, k)
			}
		}
		if g.Next[i].Has(k) && !settled(i, k) {
			t.m.Add("arc_ordered", model.LE(t.x[i][k], b(i, k)), i, k)
		}
	}
	return b
}

func (t *tour) customerPairs(yield func(i, k int) bool) {
	for i := 1; i < t.g.End; i++ {
		for k := 1; k < t.g.End; k++ {
			if i != k && !yield(i, k) {
				return
			}
		}
	}
}

// addPrecedence adds (13) and (15), leaving out the rows that always hold.
func addPrecedence(t *tour) {
	g := t.g
	b := t.addOrder()
	for i, j := range t.customerPairs {
		for k := 1; k < g.End; k++ {
			if k == i || k == j || g.After[k].Has(i) || g.After[j].Has(k) {
				continue
			}
			if i < j && i < k && !g.After[i].Has(j) {
				t.m.Add("transitive", b(i, k).Plus(b(k, j)).Minus(b(i, j)).LE(1), i, k, j)
			}
			if g.Next[i].Has(j) {
				t.m.Add("adjacent", b(i, k).Plus(b(k, j)).Plus(t.x[i][j]).LE(2), i, k, j)
			}
		}
	}
}

// addPositions adds (17), (21) and (22), from which (23) follows.
func addPositions(t *tour) {
	g, n := t.g, float64(t.g.End)
	b := t.addOrder()
	place := make([]model.Var, g.End)
	for i := 1; i < g.End; i++ {
		place[i] = t.m.Continuous("position", 1, n-1, i)
		earlier := model.Const(1)
		for k := 1; k < g.End; k++ {
			if k != i {
				earlier = earlier.Plus(b(k, i))
			}
		}
		t.m.Add("counts", model.EQ(place[i], earlier), i)
	}
	for i, k := range t.customerPairs {
		if !g.After[k].Has(i) {
			t.m.Add("later", place[k].Minus(place[i]).Minus(b(i, k).Times(n-1)).GE(2-n), i, k)
		}
		if g.Next[i].Has(k) {
			linearize.Indicator(t.m, "adjacent", t.x[i][k], true, place[k].Minus(place[i]).LE(1), i, k)
		}
	}
}
