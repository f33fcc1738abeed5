package linearize

import "github.com/milp/milp/model"

// And returns a binary that is 1 exactly when all the binaries are.
func And(m *model.Model, name string, binaries ...model.Var) model.Var {
	requireBinary(m, name, binaries...)
	y := m.Binary(name)
	for i, b := range binaries {
		m.Add(name+"_each", model.LE(y, b), i)
	}
	m.Add(name+"_all", model.Sum(binaries...).Minus(y).LE(float64(len(binaries)-1)))
	return y
}

// Or returns a binary that is 1 exactly when at least one of the binaries is.
func Or(m *model.Model, name string, binaries ...model.Var) model.Var {
	requireBinary(m, name, binaries...)
	y := m.Binary(name)
	for i, b := range binaries {
		m.Add(name+"_each", model.GE(y, b), i)
	}
	m.Add(name+"_any", model.LE(y, model.Sum(binaries...)))
	return y
}
