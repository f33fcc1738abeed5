package model

// Compact returns m itself if nothing has been removed from it. Otherwise it
// returns a new model without the positions that removed variables and rows hold.
// That model has m's names and order, and handles of its own. Writers use it.
func (m *Model) Compact() *Model {
	if m.edits == nil || len(m.edits.removedVars)+len(m.edits.removedRows) == 0 || m.Err() != nil {
		return m
	}
	a, c := m.settled(), New(m.name)
	moved := make([]Var, m.NumVars())
	for j := range moved {
		if !m.removedVar(j) {
			moved[j] = c.NewVar(m.VarName(m.Var(j)), a.Kind[j], a.Lower[j], a.Upper[j])
			c.SetCost(moved[j], a.Cost[j])
		}
	}
	move := func(v Var) Var { return moved[v.Index()] }
	for i := range a.RowLower {
		if r := m.Row(i); m.HasRow(r) {
			c.Add(m.RowName(r), m.Constraint(r).withVars(move))
		}
	}
	for _, s := range a.Sets {
		vars := make([]Var, len(s.Vars))
		for k, v := range s.Vars {
			vars[k] = move(v)
		}
		c.AddSOS(SOS{s.Name, s.Type, vars, s.Weights})
	}
	for _, in := range a.Indicators {
		c.AddIndicator(Indicator{in.Name, move(in.If), in.Is, in.Then.withVars(move)})
	}
	for _, g := range a.Generals {
		c.Require(g.Name, g.withVars(move))
	}
	for _, r := range a.QuadRows {
		c.AddQuad(r.Name, r.withVars(move))
	}
	for _, q := range a.Quadratic {
		c.arrays.Quadratic = append(c.arrays.Quadratic, QuadEntry{int32(moved[q.I].Index()), int32(moved[q.J].Index()), q.Coef})
	}
	c.arrays.Constant, c.arrays.Maximize = a.Constant, a.Maximize
	return c
}
