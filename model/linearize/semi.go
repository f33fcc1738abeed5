package linearize

import "github.com/milp/milp/model"

// widenSemis makes each semi-continuous or semi-integer variable a plain one, with
// bounds that take in 0.
func widenSemis(m *model.Model) {
	for j, kind := range m.Arrays().Kind {
		if !kind.IsSemi() {
			continue
		}
		plain := model.Continuous
		if kind.IsInteger() {
			plain = model.Integer
		}
		v := m.Var(j)
		lower, upper := m.Bounds(v)
		m.SetKind(v, plain)
		m.SetBounds(v, lower, upper)
	}
}

// semiContinuous holds a widened v at 0, or within lower and upper.
func semiContinuous(m *model.Model, v model.Var, lower, upper float64) {
	if lower <= 0 && upper >= 0 {
		return
	}
	name := m.VarName(v) + "_semi"
	on := m.Binary(name + "_on")
	m.Add(name+"_ge", v.PlusTerm(-max(lower, lowerBound(m, name, v)), on).GE(0))
	m.Add(name+"_le", v.PlusTerm(-min(upper, upperBound(m, name, v)), on).LE(0))
}
