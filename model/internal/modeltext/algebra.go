package modeltext

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/milp/milp/model"
)

// MaxDepth limits the nesting of an expression, which readers follow by recursion.
const MaxDepth = 100_000

// ErrDepth reports an expression that is nested past [MaxDepth].
var ErrDepth = fmt.Errorf("the expression is nested more than %d deep", MaxDepth)

var errDegree = errors.New("the expression is neither linear nor quadratic")

// Apply evaluates one node of an expression tree. The operators are +, -, *, /, ^,
// abs, min and max; each of the last three adds a variable to m.
func Apply(m *model.Model, operator string, args []model.Quad) (model.Quad, error) {
	switch n := len(args); {
	case operator == "+" && n > 0:
		// Starting from the first lets a long chain of sums grow in place.
		sum := args[0]
		for _, arg := range args[1:] {
			sum = sum.Plus(arg)
		}
		return sum, nil
	case operator == "-" && n == 1:
		return args[0].Times(-1), nil
	case operator == "-" && n == 2:
		return args[0].Minus(args[1]), nil
	case operator == "*":
		return product(args...)
	case operator == "/" && n == 2:
		divisor, isConstant := constantOf(args[1])
		if !isConstant {
			return model.Quad{}, fmt.Errorf("%w: it divides by a variable", errDegree)
		}
		return args[0].Times(1 / divisor), nil
	case operator == "^" && n == 2:
		return power(args[0], args[1])
	case operator == "abs" && n == 1, operator == "min", operator == "max":
		return extreme(m, operator, args)
	}
	return model.Quad{}, fmt.Errorf("%w: it applies %s to %d operands", errDegree, operator, len(args))
}

// AsQuad returns a linear expression as a quadratic one.
func AsQuad(x model.Linear) model.Quad { return model.Quad{}.PlusLinear(x) }

// Merged returns q with its repeated terms summed. An expression that a file uses
// twice in the next would otherwise double in length each time.
func Merged(q model.Quad) model.Quad {
	linear := model.Const(q.Linear().Constant())
	for _, t := range q.Linear().Terms() {
		linear = linear.PlusTerm(t.Coef, t.Var)
	}
	merged := AsQuad(linear)
	for _, t := range q.Terms() {
		merged = merged.PlusTerm(t.Coef, t.X, t.Y)
	}
	return merged
}

// IsLinear reports whether q has no products.
func IsLinear(q model.Quad) bool { return len(q.Terms()) == 0 }

// AddRow adds lower ≤ q ≤ upper as a linear row if it is one. A quadratic row has
// no handle, so the Row is then zero.
func AddRow(m *model.Model, name string, q model.Quad, lower, upper float64) model.Row {
	if IsLinear(q) {
		return m.Add(name, q.Linear().Between(lower, upper))
	}
	m.AddQuad(name, model.QuadRow{Expr: q, Lower: lower, Upper: upper})
	return model.Row{}
}

func constantOf(q model.Quad) (value float64, isConstant bool) {
	return q.Linear().Constant(), IsLinear(q) && len(q.Linear().Terms()) == 0
}

func product(factors ...model.Quad) (model.Quad, error) {
	scale := 1.0
	var varying []model.Quad
	for _, factor := range factors {
		if value, isConstant := constantOf(factor); isConstant {
			scale *= value
		} else {
			varying = append(varying, factor)
		}
	}
	switch {
	case len(varying) == 0:
		return AsQuad(model.Const(scale)), nil
	case len(varying) == 1:
		return varying[0].Times(scale), nil
	case len(varying) == 2 && IsLinear(varying[0]) && IsLinear(varying[1]):
		return model.Mul(varying[0].Linear(), varying[1].Linear()).Times(scale), nil
	}
	return model.Quad{}, fmt.Errorf("%w: it multiplies more than two variables", errDegree)
}

func power(base, exponent model.Quad) (model.Quad, error) {
	n, isFixedPower := constantOf(exponent)
	value, isFixedBase := constantOf(base)
	switch {
	case !isFixedPower:
		return model.Quad{}, fmt.Errorf("%w: it has a variable in an exponent", errDegree)
	case isFixedBase:
		return AsQuad(model.Const(math.Pow(value, n))), nil
	case n == 0 || n == 1 || n == 2:
		return product(slices.Repeat([]model.Quad{base}, int(n))...)
	}
	return model.Quad{}, fmt.Errorf("%w: it has the power %v", errDegree, n)
}

func extreme(m *model.Model, operator string, args []model.Quad) (model.Quad, error) {
	xs := make([]model.Expr, len(args))
	for i, arg := range args {
		if !IsLinear(arg) {
			return model.Quad{}, fmt.Errorf("%s is supported only of linear expressions", operator)
		}
		xs[i] = arg.Linear()
	}
	name := fmt.Sprint("_", operator, m.NumVars())
	switch operator {
	case "abs":
		return AsQuad(model.Abs(m, name, xs[0])), nil
	case "min":
		return AsQuad(model.Min(m, name, xs...)), nil
	}
	return AsQuad(model.Max(m, name, xs...)), nil
}
