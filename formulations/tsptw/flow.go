package tsptw

import "github.com/milp/milp/model"

func flow() formulation {
	return combine(formulation{Name: "flow", Summary: "time as a flow along the arcs"}, timeFlow, breakInstantCycles)
}

// timeFlow is the model of Langevin et al. with its second commodity eliminated.
// The start of service at i, if the tour goes on to j, is Early[i]·x + y.
func timeFlow(t *tour) {
	g := t.g
	start := map[[2]int]model.Expr{}
	for i, j := range g.Arcs {
		e := t.x[i][j].Times(g.Early[i])
		if room := min(g.Late[i], g.Late[j]-g.Time[i][j]) - g.Early[i]; room > 1e-6 {
			y := t.m.Continuous("y", 0, room, i, j)
			t.m.Add("window", y.PlusTerm(-room, t.x[i][j]).LE(0), i, j)
			e = e.Plus(y)
		}
		start[[2]int{i, j}] = e
	}
	for v := 1; v < g.End; v++ {
		arrival := t.into(v, func(i, j int) model.Expr { return start[[2]int{i, j}].PlusTerm(g.Time[i][j], t.x[i][j]) })
		// The constant makes up for the rooms too small to have a variable.
		t.m.Add("time", model.LE(arrival, t.outOf(v, func(i, j int) model.Expr { return start[[2]int{i, j}] }).PlusConst(1e-6)), v)
	}
}
