package linearize

import (
	"errors"
	"fmt"
	"math"

	"github.com/milp/milp/model"
)

// ErrUnbounded is wrapped by the model's error when a big-M has no finite value.
var ErrUnbounded = errors.New("needs a finite bound")

// upperBound returns the greatest value of x. If there is none it fails the
// model and returns 0.
func upperBound(m *model.Model, name string, x model.Linear) float64 {
	if _, upper := m.Bounds(x); !math.IsInf(upper, 0) {
		for _, t := range model.AsExpr(x).Terms() {
			lower, upper := m.Bounds(t.Var)
			if t.Coef > 0 {
				m.Assume(name, t.Var, -model.Inf, upper)
			} else {
				m.Assume(name, t.Var, lower, model.Inf)
			}
		}
		return upper
	}
	for _, t := range model.AsExpr(x).Terms() {
		if !m.Has(t.Var) {
			m.Fail(fmt.Errorf("%s: a variable %w", name, model.ErrForeign))
		} else if _, upper := m.Bounds(t.Var.Times(t.Coef)); math.IsInf(upper, 0) {
			side := "above"
			if t.Coef < 0 {
				side = "below"
			}
			m.Fail(fmt.Errorf("%s: variable %s %w %s", name, m.VarName(t.Var), ErrUnbounded, side))
		}
	}
	m.Fail(fmt.Errorf("%s: the expression %w", name, ErrUnbounded))
	return 0
}

func lowerBound(m *model.Model, name string, x model.Linear) float64 {
	return -upperBound(m, name, model.AsExpr(x).Times(-1))
}

func requireBinary(m *model.Model, name string, vars ...model.Var) {
	for _, v := range vars {
		m.Assume(name, v, 0, 1)
		if m.Has(v) && !m.IsBinary(v) {
			m.Fail(fmt.Errorf("%s: variable %s is not binary", name, m.VarName(v)))
		}
	}
}
