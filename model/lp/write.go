package lp

import (
	"context"
	"fmt"
	"io"
	"math"

	"github.com/milp/milp/model"
	"github.com/milp/milp/model/internal/modeltext"
)

// WriteOptions adjust [Write].
type WriteOptions struct {
	// Portable writes a minimisation with plain rows and the objective's constant
	// on a fixed column, which all solvers read alike. A maximisation is negated.
	Portable bool
}

// Write writes m to w, in lines of under 255 characters. General constraints are
// written as Gurobi writes them where it has their kind, and otherwise expanded.
func Write(ctx context.Context, w io.Writer, m *model.Model, options WriteOptions) error {
	out := &writer{Output: modeltext.NewOutput(ctx, w)}
	out.Line(`\ Problem name: ` + string(modeltext.Title(m)))
	if options.Portable && m.Arrays().Maximize {
		out.Line(`\ ` + modeltext.FlipNotice)
	}
	m, err := modeltext.Writable(m, options.Portable)
	if err != nil {
		return err
	}
	if m, err = modeltext.WithFunctions(m); err != nil {
		return err
	}
	m = modeltext.SplitRows(m, func(lower, upper float64) bool {
		return lower != upper && !math.IsInf(lower, 0) && !math.IsInf(upper, 0)
	})
	if err := m.Err(); err != nil {
		return err
	}
	out.m = m
	out.a = m.Arrays()
	out.vars, out.rows = modeltext.NameModel(m, modeltext.Dialect{Format: modeltext.LP})
	out.objective()
	out.constraints()
	out.bounds()
	out.list("Binaries", out.isBinary)
	out.list("Generals", func(j int) bool { return out.a.Kind[j].IsInteger() && !out.isBinary(j) })
	out.list("Semi-continuous", func(j int) bool { return out.a.Kind[j].IsSemi() })
	out.sets()
	out.functions()
	out.Line("End")
	return out.Flush()
}

type writer struct {
	*modeltext.Output
	m          *model.Model
	a          model.Arrays
	vars, rows *modeltext.Names
	// lineStart is where the line being built begins in Text.
	lineStart int
}

// wrapAt leaves room for one more term, with the longest name and number.
const wrapAt = 100

func (w *writer) begin(label []byte) {
	w.lineStart = len(w.Text)
	if label != nil {
		w.Text = append(append(append(w.Text, ' '), label...), ':')
	}
}

func (w *writer) wrap() {
	if len(w.Text)-w.lineStart > wrapAt {
		w.Line("")
		w.begin(nil)
	}
}

func (w *writer) word(text string) { w.Text = append(w.Text, text...) }

func (w *writer) name(j int) { w.Text = append(append(w.Text, ' '), w.vars.At(j)...) }

func (w *writer) number(x float64) { w.Text = modeltext.AppendNumber(append(w.Text, ' '), x) }

func (w *writer) sign(x float64) {
	w.wrap()
	if x < 0 {
		w.word(" -")
	} else {
		w.word(" +")
	}
}

func (w *writer) term(coef float64, j int) {
	w.sign(coef)
	if math.Abs(coef) != 1 {
		w.number(math.Abs(coef))
	}
	w.name(j)
}

// objective lists zero costs too if that is needed to keep the variables, or
// their order: readers number them as they first appear.
func (w *writer) objective() {
	if w.a.Maximize {
		w.Line("Maximize")
	} else {
		w.Line("Minimize")
	}
	w.begin(w.rows.At(w.m.NumRows()))
	all := len(w.a.Quadratic) > 0 || !modeltext.AppearInOrder(w.a)
	for j, cost := range w.a.Cost {
		if cost != 0 || all || j == 0 {
			w.term(cost, j)
		}
	}
	w.objectiveProducts()
	if w.a.Constant != 0 {
		w.sign(w.a.Constant)
		w.number(math.Abs(w.a.Constant))
	}
	w.Line("")
}

func (w *writer) constraints() {
	w.Line("Subject To")
	a := w.a
	for i, lower := range a.RowLower {
		w.begin(w.rows.At(i))
		for k := a.Start[i]; k < a.Start[i+1]; k++ {
			w.term(a.Value[k], int(a.Index[k]))
		}
		w.relation(a.Start[i] == a.Start[i+1], lower, a.RowUpper[i])
	}
	w.quadRows()
	for k, c := range w.m.Indicators() {
		w.begin(w.rows.Indicator(k))
		w.name(c.If.Index())
		if c.Is {
			w.word(" = 1 ->")
		} else {
			w.word(" = 0 ->")
		}
		terms := c.Then.Expr.Terms()
		for _, t := range terms {
			w.term(t.Coef, t.Var.Index())
		}
		w.relation(len(terms) == 0, c.Then.Lower, c.Then.Upper)
	}
}

// relation ends a row. An empty one is kept, since it may be what cannot hold.
func (w *writer) relation(empty bool, lower, upper float64) {
	if empty && len(w.a.Cost) > 0 {
		w.term(0, 0)
	} else if empty {
		w.number(0)
	}
	w.wrap()
	switch {
	case lower == upper:
		w.word(" =")
	case math.IsInf(upper, 0):
		w.word(" >=")
	default:
		w.word(" <=")
		lower = upper
	}
	w.number(lower)
	w.Line("")
}

func (w *writer) isBinary(j int) bool {
	return w.a.Kind[j] == model.Integer && w.a.Lower[j] == 0 && w.a.Upper[j] == 1
}

func (w *writer) bounds() {
	started := false
	for j, lower := range w.a.Lower {
		upper := w.a.Upper[j]
		noLower, noUpper := math.IsInf(lower, 0), math.IsInf(upper, 0)
		if w.isBinary(j) || lower == 0 && noUpper {
			continue
		}
		if !started {
			w.Line("Bounds")
			started = true
		}
		switch {
		case noLower && noUpper:
			w.name(j)
			w.word(" free")
		case noUpper:
			w.name(j)
			w.word(" >=")
			w.number(lower)
		default:
			if noLower {
				w.word(" -inf")
			} else {
				w.number(lower)
			}
			w.word(" <=")
			w.name(j)
			w.word(" <=")
			w.number(upper)
		}
		w.Line("")
	}
}

func (w *writer) list(section string, member func(j int) bool) {
	started := false
	for j := range w.a.Cost {
		if !member(j) {
			continue
		}
		if !started {
			w.Line(section)
			w.begin(nil)
			started = true
		}
		w.wrap()
		w.name(j)
	}
	if started {
		w.Line("")
	}
}

func (w *writer) sets() {
	for k, s := range w.m.Sets() {
		if k == 0 {
			w.Line("SOS")
		}
		w.begin(w.rows.Set(k))
		w.word(fmt.Sprintf(" S%d::", s.Type))
		for i, v := range s.Vars {
			w.wrap()
			w.name(v.Index())
			w.Text = modeltext.AppendNumber(append(w.Text, ':'), s.Weights[i])
		}
		w.Line("")
	}
}
