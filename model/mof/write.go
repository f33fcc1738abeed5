package mof

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/milp/milp/model"
	"github.com/milp/milp/model/internal/modeltext"
)

// Write writes m to w, with one variable or constraint on each line. Every number
// reads back exactly. Names are kept, except that a repeated one gets a suffix.
func Write(ctx context.Context, w io.Writer, m *model.Model) error {
	m, err := modeltext.Writable(m, false)
	if err != nil {
		return err
	}
	m, _, err = m.Expand(func(g model.General) bool { return g.Op != model.OpAllDifferent || len(g.Args) == 0 })
	if err != nil {
		return err
	}
	out := &writer{Output: modeltext.NewOutput(ctx, w), m: m, a: m.Arrays(), rowNames: names{}}
	sense := "min"
	if out.a.Maximize {
		sense = "max"
	}
	out.Line(`{"version":{"major":1,"minor":2},`)
	out.value(`"name":`, m.Name())
	out.Line(",")
	out.list("variables", out.variables)
	out.Line(",")
	out.value(`"objective":`, objective{sense, new(out.scalar(m.QuadObjective()))})
	out.Line(",")
	out.list("constraints", out.rows, out.otherKinds, out.domains)
	out.Line("}")
	return out.Flush()
}

type writer struct {
	*modeltext.Output
	m        *model.Model
	a        model.Arrays
	varNames []string
	rowNames names
	// separator goes before the next item of a list.
	separator string
}

// names hands out distinct names. It maps each to the last suffix tried for it.
type names map[string]int

func (n names) distinct(name string) string {
	name = strings.ToValidUTF8(name, "_")
	for stem := name; n[name] > 0; {
		n[stem]++
		name = fmt.Sprint(stem, "_", n[stem])
	}
	n[name] = 1
	return name
}

func (w *writer) value(prefix string, x any) {
	text, err := json.Marshal(x)
	w.Err = cmp.Or(w.Err, err)
	w.Text = append(append(w.Text, prefix...), text...)
}

func (w *writer) list(key string, parts ...func()) {
	w.Text = fmt.Appendf(w.Text, "%q:[", key)
	w.separator = ""
	for _, part := range parts {
		part()
	}
	w.Text = append(w.Text, "\n]"...)
}

func (w *writer) item(x any) {
	w.Line(w.separator)
	w.separator = ","
	w.value(" ", x)
}

func (w *writer) constraint(name string, f function, s set) {
	w.item(constraint{w.rowNames.distinct(cmp.Or(name, "c")), f, s})
}

func (w *writer) variables() {
	taken := names{}
	for j := range w.m.NumVars() {
		name := taken.distinct(w.m.VarName(w.m.Var(j)))
		w.varNames = append(w.varNames, name)
		w.item(variable{name})
	}
}

func (w *writer) rows() {
	// A cone implies the row that keeps its bound from being negative.
	implied := map[string]model.Constraint{}
	for _, r := range w.a.QuadRows {
		if len(r.Cone) > 0 {
			implied[r.Name+"_sign"] = r.Cone[0].GE(0)
		}
	}
	for i := range w.m.NumRows() {
		name, c := w.m.RowName(w.m.Row(i)), w.m.Constraint(w.m.Row(i))
		if sign, ok := implied[name]; ok && sameRow(sign, c) {
			continue
		}
		w.constraint(name, w.scalar(modeltext.AsQuad(c.Expr)), interval(c.Lower, c.Upper))
	}
}

// sameRow compares a constraint as it was written with a row of a model.
func sameRow(written, row model.Constraint) bool {
	shift := written.Expr.Constant()
	return len(written.Expr.Minus(row.Expr).Terms()) == 0 && written.Lower-shift == row.Lower && written.Upper-shift == row.Upper
}

func (w *writer) otherKinds() {
	for _, r := range w.a.QuadRows {
		if len(r.Cone) > 0 {
			w.constraint(r.Name, w.vector(r.Cone...), set{Type: "SecondOrderCone", Dimension: len(r.Cone)})
		} else {
			w.constraint(r.Name, w.scalar(r.Expr), interval(r.Lower, r.Upper))
		}
	}
	for _, g := range w.a.Generals {
		w.constraint(g.Name, w.vector(g.Args...), set{Type: "AllDifferent", Dimension: len(g.Args)})
	}
	for _, c := range w.a.Indicators {
		s := set{Type: "Indicator", ActivateOn: "zero", Set: nested{new(interval(c.Then.Lower, c.Then.Upper))}}
		if c.Is {
			s.ActivateOn = "one"
		}
		w.constraint(c.Name, w.vector(model.AsExpr(c.If), c.Then.Expr), s)
	}
	for _, s := range w.a.Sets {
		members := function{Type: "VectorOfVariables", Variables: make([]string, len(s.Vars))}
		for i, v := range s.Vars {
			members.Variables[i] = w.varNames[v.Index()]
		}
		w.constraint(s.Name, members, set{Type: fmt.Sprint("SOS", s.Type), Weights: s.Weights})
	}
}

func (w *writer) domains() {
	for j, name := range w.varNames {
		for _, s := range domainSets(w.a.Kind[j], w.a.Lower[j], w.a.Upper[j]) {
			w.item(constraint{Function: function{Type: "Variable", Name: name}, Set: s})
		}
	}
}

func domainSets(kind model.Kind, lower, upper float64) (sets []set) {
	switch {
	case kind == model.SemiContinuous:
		return []set{{Type: "Semicontinuous", Lower: finite(lower), Upper: finite(upper)}}
	case kind == model.SemiInteger:
		return []set{{Type: "Semiinteger", Lower: finite(lower), Upper: finite(upper)}}
	case kind == model.Integer && lower == 0 && upper == 1:
		return []set{{Type: "ZeroOne"}}
	case kind == model.Integer:
		sets = []set{{Type: "Integer"}}
	}
	if math.IsInf(lower, 0) && math.IsInf(upper, 0) {
		return sets
	}
	return append(sets, interval(lower, upper))
}

// finite stands in for an infinity, which JSON lacks.
func finite(x float64) float64 {
	if math.IsInf(x, 0) {
		return math.Copysign(modeltext.Infinity, x)
	}
	return x
}

func interval(lower, upper float64) set {
	switch {
	case lower == upper:
		return set{Type: "EqualTo", Value: lower}
	case math.IsInf(upper, 0):
		return set{Type: "GreaterThan", Lower: finite(lower)}
	case math.IsInf(lower, 0):
		return set{Type: "LessThan", Upper: upper}
	}
	return set{Type: "Interval", Lower: lower, Upper: upper}
}

func (w *writer) affineTerms(e model.Expr) []term {
	terms := []term{}
	for _, t := range e.Terms() {
		terms = append(terms, term{Coefficient: new(t.Coef), Variable: w.varNames[t.Var.Index()]})
	}
	return terms
}

func (w *writer) scalar(q model.Quad) function {
	affine, constant := w.affineTerms(q.Linear()), new(q.Linear().Constant())
	var products []term
	for _, t := range q.Terms() {
		if t.X == t.Y {
			t.Coef *= 2
		}
		products = append(products, term{Coefficient: new(t.Coef), Variable1: w.varNames[t.X.Index()], Variable2: w.varNames[t.Y.Index()]})
	}
	if products == nil {
		return function{Type: "ScalarAffineFunction", Terms: affine, Constant: constant}
	}
	return function{Type: "ScalarQuadraticFunction", AffineTerms: affine, QuadraticTerms: products, Constant: constant}
}

func (w *writer) vector(rows ...model.Expr) function {
	f := function{Type: "VectorAffineFunction", Terms: []term{}}
	for i, row := range rows {
		f.Constants = append(f.Constants, row.Constant())
		for _, t := range w.affineTerms(row) {
			f.Terms = append(f.Terms, term{OutputIndex: i + 1, ScalarTerm: &t})
		}
	}
	return f
}
