package lpsolvefile

import (
	"context"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/milp/milp/model"
	"github.com/milp/milp/model/internal/modeltext"
	"github.com/milp/milp/model/linearize"
)

// WriteOptions adjust [Write].
type WriteOptions struct {
	// Portable writes a minimisation with plain rows and the objective's constant
	// on a fixed column, as in the other formats. A maximisation is negated.
	Portable bool
}

// Write writes m to w. A model with indicators or general constraints is written as
// [linearize.Lower] returns it, and one with a quadratic objective or row is an error.
func Write(ctx context.Context, w io.Writer, m *model.Model, options WriteOptions) error {
	out := &writer{Output: modeltext.NewOutput(ctx, w)}
	out.Line("/* " + strings.ReplaceAll(string(modeltext.Title(m)), "*", "_") + " */")
	if options.Portable && m.Arrays().Maximize {
		out.Line("/* " + modeltext.FlipNotice + " */")
	}
	m, err := modeltext.Writable(m, options.Portable)
	if err != nil {
		return err
	}
	if len(m.Arrays().Quadratic) > 0 {
		return fmt.Errorf("%w, which lp_solve's format cannot hold; MPS and CPLEX LP can", model.ErrQuadratic)
	}
	if rows := m.Arrays().QuadRows; len(rows) > 0 {
		return fmt.Errorf("row %s is quadratic, which lp_solve's format cannot hold; MPS and CPLEX LP can", rows[0].Name)
	}
	if len(m.Indicators())+len(m.Arrays().Generals) > 0 {
		if m, err = linearize.Lower(m); err != nil {
			return fmt.Errorf("lp_solve's format has no indicators or general constraints, and they cannot become rows: %w", err)
		}
	}
	m = modeltext.SplitRows(m, func(lower, upper float64) bool { return lower > upper })
	if err := m.Err(); err != nil {
		return err
	}
	out.m = m
	out.a = m.Arrays()
	out.vars, out.rows = modeltext.NameModel(m, modeltext.Dialect{Format: modeltext.LPSolve})
	out.objective()
	out.constraints()
	out.bounds()
	out.list("int", model.Kind.IsInteger)
	out.list("sec", model.Kind.IsSemi)
	out.sets()
	return out.Flush()
}

type writer struct {
	*modeltext.Output
	m          *model.Model
	a          model.Arrays
	vars, rows *modeltext.Names
	// column counts the characters of the line being built.
	column int
}

// put adds to a statement, whose parts are text, names and numbers.
func (w *writer) put(text string, name []byte) {
	const wrapAt = 100
	if w.column > wrapAt && text != "" && text[0] == ' ' {
		w.Line("")
		w.column = 0
	}
	w.Text = append(append(w.Text, text...), name...)
	w.column = w.column + len(text) + len(name)
}

func (w *writer) number(text string, x float64) {
	var buffer [32]byte
	w.put(text, modeltext.AppendNumber(buffer[:0], x))
}

func (w *writer) finish() {
	w.Line(";")
	w.column = 0
}

func sign(x float64) string {
	if x < 0 {
		return " -"
	}
	return " +"
}

func (w *writer) term(coef float64, j int) {
	if math.Abs(coef) == 1 {
		w.put(sign(coef), w.vars.At(j))
		return
	}
	w.number(sign(coef), math.Abs(coef))
	w.put(" ", w.vars.At(j))
}

// objective lists zero costs too if that is needed to keep the variables, or their order.
func (w *writer) objective() {
	if w.a.Maximize {
		w.put("max:", nil)
	} else {
		w.put("min:", nil)
	}
	all := !modeltext.AppearInOrder(w.a)
	for j, cost := range w.a.Cost {
		if cost != 0 || all || j == 0 {
			w.term(cost, j)
		}
	}
	if c := w.a.Constant; c != 0 {
		w.number(sign(c), math.Abs(c))
	}
	w.finish()
}

// constraints names every row, since one with a single term would else be a bound.
func (w *writer) constraints() {
	a := w.a
	w.Line("")
	for i, lower := range a.RowLower {
		upper := a.RowUpper[i]
		w.put("", w.rows.At(i))
		w.put(":", nil)
		if lower != upper && !math.IsInf(lower, 0) && !math.IsInf(upper, 0) {
			w.number(" ", lower)
			w.put(" <=", nil)
		}
		for k := a.Start[i]; k < a.Start[i+1]; k++ {
			w.term(a.Value[k], int(a.Index[k]))
		}
		if empty := a.Start[i] == a.Start[i+1]; empty && len(a.Cost) > 0 {
			w.term(0, 0)
		} else if empty {
			w.put(" 0 ", []byte("nothing"))
		}
		switch {
		case lower == upper:
			w.number(" = ", lower)
		case math.IsInf(upper, 0):
			w.number(" >= ", lower)
		default:
			w.number(" <= ", upper)
		}
		w.finish()
	}
}

func (w *writer) bounds() {
	w.Line("")
	for j, lower := range w.a.Lower {
		switch upper := w.a.Upper[j]; {
		case lower == 0 && math.IsInf(upper, 0):
			continue
		case math.IsInf(upper, 0):
			w.put("", w.vars.At(j))
			w.number(" >= ", lower)
		default:
			w.number("", lower)
			w.put(" <= ", w.vars.At(j))
			w.number(" <= ", upper)
		}
		w.finish()
	}
}

func (w *writer) list(section string, member func(model.Kind) bool) {
	separator := "\n" + section
	for j, kind := range w.a.Kind {
		if member(kind) {
			w.put(separator, nil)
			w.put(" ", w.vars.At(j))
			separator = ","
		}
	}
	if separator == "," {
		w.finish()
	}
}

func (w *writer) sets() {
	heading := "\nsos\n"
	for k, s := range w.m.Sets() {
		if len(s.Vars) == 0 {
			continue
		}
		w.put(heading, w.rows.At(w.m.NumRows()+1+k))
		separator := ":"
		for i, v := range s.Vars {
			weight := s.Weights[i]
			if s.Weights[0] < 0 {
				weight = float64(i + 1) // lp_solve reads no sign here, and only the order counts
			}
			w.put(separator, nil)
			w.put(" ", w.vars.At(v.Index()))
			w.number(":", weight)
			separator = ","
		}
		w.number(" <= ", float64(s.Type))
		w.finish()
		heading = ""
	}
}
