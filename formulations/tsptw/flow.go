package tsptw

import "github.com/milp/milp/model"

func flow() formulation {
	return combine(formulation{Name: "flow", Summary: "time as a flow along the arcs"}, flowSize, timeFlow, breakInstantCycles)
}

// timeFlow is the model of Langevin et al. with its second commodity eliminated.
// The start of service at i, if the tour goes on to j, is Early[i]·x + y.
func timeFlow(t *tour) {
	// A room under this is only the allowance for rounding.
	const leastRoom = 1e-5
	g, c := t.g, t.clock
	start, lost := map[[2]int]model.Expr{}, make([]float64, g.End)
	for i, j := range g.Arcs {
		e := t.x[i][j].Times(c.early[i])
		if room := min(c.late[i], c.late[j]-c.span(g.Time[i][j])) - c.early[i]; room <= leastRoom {
			lost[i] = max(lost[i], room)
		} else {
			y := t.m.Continuous("y", 0, room, i, j)
			t.m.Add("window", y.PlusTerm(-room, t.x[i][j]).LE(0), i, j)
			e = e.Plus(y)
		}
		start[[2]int{i, j}] = e
	}
	for v := 1; v < g.End; v++ {
		arrival := t.into(v, func(i, j int) model.Expr { return start[[2]int{i, j}].PlusTerm(c.span(g.Time[i][j]), t.x[i][j]) })
		// The constant makes up for the rooms too small to have a variable.
		t.m.Add("time", model.LE(arrival, t.outOf(v, func(i, j int) model.Expr { return start[[2]int{i, j}] }).PlusConst(lost[v])), v)
	}
}
