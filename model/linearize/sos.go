package linearize

import "github.com/milp/milp/model"

// SOS1 lets at most one of vars be nonzero.
func SOS1(m *model.Model, name string, vars ...model.Var) { window(m, name, 1, vars) }

// SOS2 lets at most two of vars be nonzero, and those only if they are neighbours.
func SOS2(m *model.Model, name string, vars ...model.Var) { window(m, name, 2, vars) }

// window picks one run of width variables, and holds the others at 0.
func window(m *model.Model, name string, width int, vars []model.Var) {
	if len(vars) <= width {
		return
	}
	pick := m.Binaries(name+"_pick", len(vars)-width+1)
	m.Add(name+"_one", model.Sum(pick...).EQ(1))
	for i, v := range vars {
		inside := model.Sum(pick[max(i-width+1, 0):min(i+1, len(pick))]...)
		m.Add(name+"_le", model.LE(v, inside.Times(upperBound(m, name, v))), i)
		if lower := lowerBound(m, name, v); lower < 0 {
			m.Add(name+"_ge", model.GE(v, inside.Times(lower)), i)
		}
	}
}
