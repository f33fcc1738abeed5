package linearize

import (
	"fmt"

	"github.com/milp/milp/model"
)

// Max returns a variable equal to the greatest of xs.
func Max[T model.Linear](m *model.Model, name string, xs ...T) model.Var {
	return extreme(m, name, 1, xs)
}

// Min returns a variable equal to the least of xs.
func Min[T model.Linear](m *model.Model, name string, xs ...T) model.Var {
	return extreme(m, name, -1, xs)
}

// Abs returns a variable equal to |x|.
func Abs(m *model.Model, name string, x model.Linear) model.Var {
	e := model.AsExpr(x)
	y := Max(m, name, e, e.Times(-1))
	lower, upper := m.Bounds(y)
	m.SetBounds(y, max(lower, 0), upper)
	return y
}

// extreme returns y such that sign × y is the greatest sign × x.
func extreme[T model.Linear](m *model.Model, name string, sign float64, xs []T) model.Var {
	if len(xs) == 0 {
		m.Fail(fmt.Errorf("%s: a minimum or maximum of nothing", name))
		return model.Var{}
	}
	signed := make([]model.Expr, len(xs))
	lower, upper := -model.Inf, -model.Inf
	for i, x := range xs {
		signed[i] = model.AsExpr(x).Times(sign)
		lower = max(lower, lowerBound(m, name, signed[i]))
		upper = max(upper, upperBound(m, name, signed[i]))
	}
	y := m.Continuous(name, min(sign*lower, sign*upper), max(sign*lower, sign*upper))
	pick := m.Binaries(name+"_pick", len(xs))
	m.Add(name+"_one", model.Sum(pick...).EQ(1))
	for i, x := range signed {
		gap := y.Times(sign).Minus(x)
		bigM := upper - lowerBound(m, name, x)
		m.Add(name+"_covers", gap.GE(0), i)
		m.Add(name+"_meets", gap.PlusTerm(bigM, pick[i]).LE(bigM), i)
	}
	return y
}
