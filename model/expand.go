package model

import (
	"slices"
	"strconv"
)

// Expand returns a clone of m in which general constraints have become linear rows
// and indicators. It expands those for which selected is true, or all if that is nil.
//
// The new variables, rows and indicators follow those of m, and are named after
// their constraint, as in rule_1 and rule_2. A point is feasible in m exactly when
// the new variables have values that make it feasible in the clone. Given a point
// that passes [Model.Check] at some tolerance, extend returns it with such values;
// given one of the wrong length, it returns nil.
//
// The result depends on m alone. It uses no big M, and no bound of any variable.
func (m *Model) Expand(selected func(General) bool) (expanded *Model, extend func(p Point, tolerance float64) Point, err error) {
	if err := m.Err(); err != nil {
		return nil, nil, err
	}
	x := &expansion{model: m.Clone(), userVars: m.NumVars()}
	x.model.arrays.Generals = nil
	for _, g := range m.arrays.Generals {
		if selected != nil && !selected(g) {
			x.model.arrays.Generals = append(x.model.arrays.Generals, g)
			continue
		}
		x.name, x.named = g.Name, 0
		switch g.Op {
		case OpMax, OpMin, OpAbs:
			x.extreme(g)
		case OpPiecewise:
			x.piecewise(g)
		default:
			x.enforce(m.normalForm(g).holds, always)
		}
	}
	if err := x.model.Err(); err != nil {
		return nil, nil, err
	}
	x.allVars = x.model.NumVars()
	return x.model, x.extend, nil
}

// expansion is the state of [Model.Expand].
type expansion struct {
	model             *Model
	userVars, allVars int
	// name is the constraint being expanded, and named counts what it has led to.
	name  string
	named int
	// fillers set the new variables of a point, from the user's variables.
	fillers []func(*filling)
}

func (x *expansion) nextName() string {
	x.named++
	return x.name + "_" + strconv.Itoa(x.named)
}

func (x *expansion) addRow(c Constraint) { x.model.Add(x.nextName(), c) }

// filling is a point whose new variables are being given their values.
type filling struct {
	checker
	verdicts map[*clause]bool
}

func (x *expansion) extend(p Point, tolerance float64) Point {
	if len(p) != x.userVars {
		return nil
	}
	point := slices.Concat(p, make(Point, x.allVars-x.userVars))
	f := &filling{checker{point: point, tolerance: tolerance}, map[*clause]bool{}}
	for _, fill := range x.fillers {
		fill(f)
	}
	return point
}
