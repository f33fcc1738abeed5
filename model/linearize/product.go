package linearize

import "github.com/milp/milp/model"

// Product returns a variable equal to binary × x. Indices become part of the names.
func Product(m *model.Model, name string, binary model.Var, x model.Linear, index ...int) model.Var {
	requireBinary(m, name, binary)
	lower, upper := lowerBound(m, name, x), upperBound(m, name, x)
	y := m.Continuous(name, min(lower, 0), max(upper, 0), index...)
	m.Add(name+"_off_le", y.PlusTerm(-upper, binary).LE(0), index...)
	if lower != 0 {
		m.Add(name+"_off_ge", y.PlusTerm(-lower, binary).GE(0), index...)
	}
	m.Add(name+"_on_le", y.Minus(x).PlusTerm(-lower, binary).LE(-lower), index...)
	m.Add(name+"_on_ge", y.Minus(x).PlusTerm(-upper, binary).GE(-upper), index...)
	return y
}
