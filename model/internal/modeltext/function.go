package modeltext

import (
	"math"
	"slices"
	"strings"

	"github.com/milp/milp/internal/textin"
	"github.com/milp/milp/model"
)

// Function is one of Gurobi's general constraints: Result = Op(Columns, Constants).
type Function struct {
	Name string
	// Op is OpMax, OpMin, OpAbs, OpAnd, OpOr or OpPiecewise.
	Op           model.Op
	Result, Line int
	Columns      []int
	Constants    []float64
	// X and Y are breakpoints. In a file, the first and last pieces go on for ever.
	X, Y []float64
}

var keywords = map[model.Op]string{
	model.OpMax: "MAX", model.OpMin: "MIN", model.OpAbs: "ABS", model.OpAnd: "AND", model.OpOr: "OR", model.OpPiecewise: "PWL",
}

// FunctionsKnown lists the keywords, for messages.
const FunctionsKnown = "MAX, MIN, ABS, AND, OR and PWL"

// Keyword returns the word for the function in a file.
func (f Function) Keyword() string { return keywords[f.Op] }

// FunctionOp returns the operator that a keyword names, in any case.
func FunctionOp(keyword string) (op model.Op, known bool) {
	for op, word := range keywords {
		if strings.EqualFold(keyword, word) {
			return op, true
		}
	}
	return "", false
}

// general returns the constraint that f states in m.
func (f Function) general(m *model.Model) model.General {
	result := m.Var(f.Result)
	g := model.General{Op: f.Op, Var: result, X: f.X, Y: f.Y}
	vars := make([]model.Var, len(f.Columns))
	for k, j := range f.Columns {
		vars[k] = m.Var(j)
		g.Args = append(g.Args, model.AsExpr(vars[k]))
	}
	for _, c := range f.Constants {
		g.Args = append(g.Args, model.Const(c))
	}
	switch {
	case f.Op == model.OpAnd:
		return model.Iff(result, model.And(vars...))
	case f.Op == model.OpOr:
		return model.Iff(result, model.Or(vars...))
	case f.Op == model.OpPiecewise && len(vars) == 1 && len(f.X) >= 2 && slices.IsSorted(f.X):
		return extrapolated(m, g, vars[0])
	}
	return g
}

// extrapolated carries the end pieces of g on to the bounds of x. Without a bound
// there is no last point to name, so the function becomes a choice among lines.
func extrapolated(m *model.Model, g model.General, x model.Var) model.General {
	xs, ys := slices.Clone(g.X), slices.Clone(g.Y)
	last := len(xs) - 1
	slope := func(i int) float64 { return (g.Y[i+1] - g.Y[i]) / (g.X[i+1] - g.X[i]) }
	lower, upper := m.Bounds(x)
	if lower < xs[0] && g.X[0] < g.X[1] {
		xs[0], ys[0] = lower, g.Y[0]+slope(0)*(lower-g.X[0])
	}
	if upper > xs[last] && g.X[last-1] < g.X[last] {
		xs[last], ys[last] = upper, g.Y[last]+slope(last-1)*(upper-g.X[last])
	}
	if !math.IsInf(xs[0], 0) && !math.IsInf(xs[last], 0) {
		g.X, g.Y = xs, ys
		return g
	}
	pieces := make([]model.General, last)
	for i := range pieces {
		onLine := g.Var.Between(min(g.Y[i], g.Y[i+1]), max(g.Y[i], g.Y[i+1]))
		if g.X[i] < g.X[i+1] {
			onLine = g.Var.PlusTerm(-slope(i), x).EQ(g.Y[i] - slope(i)*g.X[i])
		}
		pieces[i] = model.And(x.Between(xs[i], xs[i+1]), onLine)
	}
	return model.Or(pieces...)
}

// AsFunction returns g in Gurobi's form, if it has one: the operands must be plain
// variables, with at most one constant in a maximum or a minimum.
func AsFunction(g model.General) (f Function, ok bool) {
	f = Function{Name: g.Name, Op: g.Op, Result: g.Var.Index(), X: g.X, Y: g.Y}
	if g.Op == model.OpIff && g.Of[0].Op == model.OpBinary {
		f.Op = g.Of[1].Op
		f.Result = g.Of[0].Var.Index()
		for _, part := range g.Of[1].Of {
			if part.Op != model.OpBinary {
				return f, false
			}
			f.Columns = append(f.Columns, part.Var.Index())
		}
		return f, (f.Op == model.OpAnd || f.Op == model.OpOr) && len(f.Columns) > 0
	}
	for _, e := range g.Args {
		switch terms := e.Terms(); {
		case len(terms) == 0:
			f.Constants = append(f.Constants, e.Constant())
		case len(terms) == 1 && terms[0].Coef == 1 && e.Constant() == 0:
			f.Columns = append(f.Columns, terms[0].Var.Index())
		default:
			return f, false
		}
	}
	return f, keywords[f.Op] != "" && len(f.Columns) > 0 && len(f.Constants) <= 1
}

// WithFunctions returns m, or a copy whose general constraints all pass [AsFunction].
// The others are expanded, and a row keeps each piecewise function to its span.
func WithFunctions(m *model.Model) (*model.Model, error) {
	if len(m.Arrays().Generals) == 0 {
		return m, nil
	}
	constantsAreClear := !hasNumberForName(m)
	m, _, err := m.Expand(func(g model.General) bool {
		f, ok := AsFunction(g)
		return !ok || len(f.Constants) > 0 && !constantsAreClear
	})
	if err != nil {
		return nil, err
	}
	for _, g := range m.Arrays().Generals {
		if g.Op != model.OpPiecewise {
			continue
		}
		first, last := g.X[0], g.X[len(g.X)-1]
		if lower, upper := m.Bounds(g.Args[0]); lower < first || upper > last {
			m.Add(g.Name+"_span", g.Args[0].Between(first, last))
		}
	}
	return m, nil
}

// hasNumberForName reports whether MPS could take a constant for a variable.
func hasNumberForName(m *model.Model) bool {
	var name []byte
	for j := range m.NumVars() {
		name = m.AppendVarName(name[:0], m.Var(j))
		if _, isNumber := textin.ParseNumber(name); isNumber {
			return true
		}
	}
	return false
}
