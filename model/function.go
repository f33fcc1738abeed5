package model

import (
	"fmt"
	"slices"
)

// Max returns a new variable that equals the greatest of xs, whichever way the
// objective pushes. It is an integer if all of xs take only whole values. The
// variable and the [General] constraint that defines it are both called name.
func Max[T Linear](m *Model, name string, xs ...T) Var {
	return m.extreme(name, OpMax, -Inf, asExprs(xs))
}

// Min is like [Max], for the least of xs.
func Min[T Linear](m *Model, name string, xs ...T) Var {
	return m.extreme(name, OpMin, -Inf, asExprs(xs))
}

// Abs is like [Max], for the absolute value of x.
func Abs(m *Model, name string, x Linear) Var {
	return m.extreme(name, OpAbs, 0, []Expr{AsExpr(x)})
}

// extreme takes no bounds from the operands, since theirs may yet be widened.
func (m *Model) extreme(name string, op Op, lower float64, args []Expr) Var {
	kind := Continuous
	if !slices.ContainsFunc(args, func(e Expr) bool { return !m.isWhole(e) }) {
		kind = Integer
	}
	y := m.NewVar(name, kind, lower, Inf)
	m.Require(name, General{Op: op, Var: y, Args: args})
	return y
}

// Piecewise returns a new variable that equals f(x), where f joins the points
// (xs[i], ys[i]) with straight lines and need not be convex. It confines x to the
// span of xs, which must not decrease. A repeated x makes a jump, at which f may
// take any value between the two.
func Piecewise(m *Model, name string, x Linear, xs, ys []float64) Var {
	lower, upper := -Inf, Inf
	if checkBreakpoints(xs, ys) == nil {
		lower, upper = slices.Min(ys), slices.Max(ys)
	}
	y := m.Continuous(name, lower, upper)
	m.Require(name, General{Op: OpPiecewise, Var: y, Args: []Expr{AsExpr(x)}, X: xs, Y: ys})
	return y
}

func checkBreakpoints(xs, ys []float64) error {
	if len(xs) != len(ys) || len(xs) < 2 {
		return fmt.Errorf("a piecewise function needs at least two points; it has %d x and %d y values", len(xs), len(ys))
	}
	for i, x := range xs {
		if !finite(x) || !finite(ys[i]) {
			return fmt.Errorf("a coordinate of the point (%v, %v) %w", x, ys[i], ErrNumber)
		}
		if i > 0 && x < xs[i-1] {
			return fmt.Errorf("the points are not in order of x: %v follows %v", x, xs[i-1])
		}
	}
	return nil
}
