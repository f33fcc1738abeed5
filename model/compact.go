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
	move := func(old Constraint) Constraint {
		terms := make([]Term, len(old.Expr.terms))
		for k, t := range old.Expr.terms {
			terms[k] = Term{moved[t.Var.Index()], t.Coef}
		}
		return Constraint{Expr{terms: terms}, old.Lower, old.Upper}
	}
	for i := range a.RowLower {
		if r := m.Row(i); !m.removedRow(i) {
			c.Add(m.RowName(r), move(m.Constraint(r)))
		}
	}
	for _, s := range a.Sets {
		vars := make([]Var, len(s.Vars))
		for k, v := range s.Vars {
			vars[k] = moved[v.Index()]
		}
		c.AddSOS(SOS{s.Name, s.Type, vars, s.Weights})
	}
	for _, in := range a.Indicators {
		c.AddIndicator(Indicator{in.Name, moved[in.If.Index()], in.Is, move(in.Then)})
	}
	for _, q := range a.Quadratic {
		c.arrays.Quadratic = append(c.arrays.Quadratic, QuadEntry{int32(moved[q.I].Index()), int32(moved[q.J].Index()), q.Coef})
	}
	c.arrays.Constant, c.arrays.Maximize = a.Constant, a.Maximize
	return c
}
