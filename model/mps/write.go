package mps

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"math"
	"sync"

	"github.com/milp/milp/model"
	"github.com/milp/milp/model/internal/modeltext"
)

// WriteOptions adjust [Write]. The zero value writes free MPS.
type WriteOptions struct {
	// Fixed writes fixed MPS. Names past 8 characters are replaced, and a number
	// that needs more than 12 is an error.
	Fixed bool
	// Portable writes a minimisation with plain rows and the objective's constant
	// on a fixed column, which all solvers read alike. A maximisation is negated.
	Portable bool
}

// Write writes m to w. General constraints are written as Gurobi writes them where it
// has their kind, and otherwise expanded.
func Write(ctx context.Context, w io.Writer, m *model.Model, options WriteOptions) error {
	out := &writer{Output: modeltext.NewOutput(ctx, w), fixed: options.Fixed}
	if options.Portable && m.Arrays().Maximize {
		out.Line("* " + modeltext.FlipNotice)
	}
	m, err := modeltext.Writable(m, options.Portable)
	if err != nil {
		return err
	}
	if m, err = modeltext.WithFunctions(m); err != nil {
		return err
	}
	out.prepare(m)
	if out.m.Err() != nil {
		return out.m.Err()
	}
	out.Line("NAME          " + string(modeltext.Title(m)))
	if out.a.Maximize {
		out.Line("OBJSENSE\n    MAX")
	}
	out.rowTypes()
	out.Line("COLUMNS")
	out.each(out.m.NumVars(), out.m.NumNonzeros(), (*writer).column)
	out.rightHandSides()
	out.bounds()
	out.special()
	out.functions()
	out.Line("ENDATA")
	return out.Flush()
}

type writer struct {
	*modeltext.Output
	fixed      bool
	m          *model.Model
	a          model.Arrays
	vars, rows *modeltext.Names
	// The indicators, and then the linear parts of quadRows, are the last rows of m.
	// Gurobi crashes on a file that has them in the other order.
	quadRows   []model.QuadRow
	indicators []model.Indicator
	// Column j has value[k] in row[k], for k from start[j] up to start[j+1].
	start, row []int32
	value      []float64
	pending    string
	scratch    []byte
}

func (w *writer) prepare(m *model.Model) {
	// A range is a width from 0 to "infinity", which cannot express these.
	m = modeltext.SplitRows(m, func(lower, upper float64) bool {
		return lower > upper || upper-lower >= modeltext.Infinity && !math.IsInf(lower, 0) && !math.IsInf(upper, 0)
	})
	a := m.Arrays()
	w.quadRows, w.indicators = a.QuadRows, a.Indicators
	if len(w.quadRows)+len(w.indicators) > 0 {
		m = m.Clone()
		m.DropSpecial()
		for _, s := range a.Sets {
			m.AddSOS(s)
		}
		for _, g := range a.Generals {
			m.Require(g.Name, g)
		}
		for _, c := range w.indicators {
			m.Add(c.Name, c.Then)
		}
		for _, r := range w.quadRows {
			m.Add(r.Name, r.Expr.Linear().Between(r.Lower, r.Upper))
		}
	}
	dialect := modeltext.Dialect{Format: modeltext.FreeMPS}
	if w.fixed {
		dialect.Format = modeltext.FixedMPS
	}
	w.m = m
	w.a = m.Arrays()
	var wg sync.WaitGroup
	wg.Go(func() { w.start, w.row, w.value = w.a.ByColumn() })
	w.vars, w.rows = modeltext.NameModel(m, dialect)
	wg.Wait()
}

// each writes items in order. Every run of them gets a writer of its own, since they are
// formatted concurrently; they have this many entries between them.
func (w *writer) each(count, entries int, write func(w *writer, item int)) {
	w.InParts(count, count+entries, func(part *modeltext.Output, from, to int) {
		own := *w
		own.Output, own.scratch, own.pending = part, nil, ""
		for item := from; item < to; item++ {
			write(&own, item)
		}
	})
}

// section starts a section that is written only if it gets a record.
func (w *writer) section(name string) { w.pending = name }

// record keeps to the fixed columns wherever the names fit, even in free format,
// because some readers guess the format line by line.
func (w *writer) record(code string, first, second, number []byte) {
	if w.pending != "" {
		w.Line(w.pending)
		w.pending = ""
	}
	t := spaces(w.Text, 4)
	for i := range len(code) {
		t[len(t)-3+i] = code[i]
	}
	t = append(t, first...)
	if second != nil {
		t = append(spaces(t, gapAfter(first)), second...)
	}
	if number != nil {
		t = append(spaces(t, gapAfter(second)), w.fitted(number, first, second)...)
	}
	w.Text = t
	w.Line("")
}

func (w *writer) number(x float64) []byte {
	w.scratch = modeltext.AppendNumber(w.scratch[:0], x)
	return w.scratch
}

func (w *writer) fitted(number, first, second []byte) []byte {
	const width = 12
	if !w.fixed || len(number) <= width {
		return number
	}
	short := bytes.Replace(bytes.Replace(number, []byte("e-0"), []byte("e-"), 1), []byte("e+"), []byte("e"), 1)
	if digits := bytes.TrimPrefix(short, []byte("-")); bytes.HasPrefix(digits, []byte("0.")) {
		short = bytes.Replace(short, []byte("0."), []byte("."), 1)
	}
	if len(short) > width && w.Err == nil {
		w.Err = fmt.Errorf("the number %s (at %s, %s) does not fit the %d characters of fixed MPS; write free MPS to keep it exact", number, first, second, width)
	}
	return short
}

// side returns a row's type and right-hand side. A ranged row starts from its
// smaller end, from which the other can be reached exactly.
func side(lower, upper float64) (code string, rhs float64) {
	switch {
	case lower == upper:
		return "E", lower
	case math.IsInf(lower, 0) && math.IsInf(upper, 0):
		return "N", 0
	case math.Abs(lower) <= math.Abs(upper):
		return "G", lower
	}
	return "L", upper
}

func (w *writer) objective() []byte { return w.rows.At(w.m.NumRows()) }

func (w *writer) rowTypes() {
	w.Line("ROWS")
	w.record("N", w.objective(), nil, nil)
	w.each(w.m.NumRows(), 0, func(w *writer, i int) {
		code, _ := side(w.a.RowLower[i], w.a.RowUpper[i])
		w.record(code, w.rows.At(i), nil, nil)
	})
}

// entry appends a row's name and a number, each padded to its fixed width.
func (w *writer) entry(column, row []byte, value float64, last bool) {
	t := padded(w.Text, row)
	from := len(t)
	t = modeltext.AppendNumber(t, value)
	if w.fixed {
		t = append(t[:from], w.fitted(t[from:], column, row)...)
	}
	if !last {
		t = spaces(t, 3+max(12-(len(t)-from), 0))
	}
	w.Text = t
}

// spaces appends up to 16. A copy of constant size takes no call.
func spaces(dst []byte, n int) []byte { return append(dst, "                "...)[:len(dst)+n] }

// gapAfter returns the number of spaces from a name to the next field.
func gapAfter(name []byte) int { return 2 + max(8-len(name), 0) }

func padded(dst, name []byte) []byte { return spaces(append(dst, name...), gapAfter(name)) }

func (w *writer) column(j int) {
	const marker = "    MARKER    'MARKER'                 "
	kinds, start, name := w.a.Kind, w.start, w.vars.At(j)
	if kinds[j].IsInteger() && (j == 0 || !kinds[j-1].IsInteger()) {
		w.Line(marker + "'INTORG'")
	}
	if cost := w.a.Cost[j]; cost != 0 || start[j] == start[j+1] {
		w.record("", name, w.objective(), w.number(cost))
	}
	for k := start[j]; k < start[j+1]; k += 2 {
		w.Text = padded(append(w.Text, "    "...), name)
		alone := k+1 == start[j+1]
		w.entry(name, w.rows.At(int(w.row[k])), w.value[k], alone)
		if !alone {
			w.entry(name, w.rows.At(int(w.row[k+1])), w.value[k+1], true)
		}
		w.Line("")
	}
	if kinds[j].IsInteger() && (j+1 == len(kinds) || !kinds[j+1].IsInteger()) {
		w.Line(marker + "'INTEND'")
	}
}

func (w *writer) rightHandSides() {
	w.Line("RHS")
	set := []byte("RHS")
	if w.a.Constant != 0 {
		w.record("", set, w.objective(), w.number(-w.a.Constant))
	}
	w.each(w.m.NumRows(), 0, func(w *writer, i int) {
		if _, rhs := side(w.a.RowLower[i], w.a.RowUpper[i]); rhs != 0 {
			w.record("", set, w.rows.At(i), w.number(rhs))
		}
	})
	w.section("RANGES")
	set = []byte("RNG")
	for i, lower := range w.a.RowLower {
		if upper := w.a.RowUpper[i]; lower != upper && !math.IsInf(upper-lower, 0) {
			code, rhs := side(lower, upper)
			end := upper
			if code == "L" {
				end = lower
			}
			w.record("", set, w.rows.At(i), widthText(rhs, end))
		}
	}
}

// bounds gives both bounds of every column but the plain nonnegative ones, since
// solvers disagree on the defaults.
func (w *writer) bounds() {
	plain := func(j int) bool {
		return w.a.Kind[j] == model.Continuous && w.a.Lower[j] == 0 && math.IsInf(w.a.Upper[j], 0)
	}
	for j := range w.a.Kind {
		if !plain(j) {
			w.Line("BOUNDS")
			break
		}
	}
	set, switches := []byte("BND"), map[int]bool{}
	for _, c := range w.indicators {
		switches[c.If.Index()] = true
	}
	w.each(w.m.NumVars(), 0, func(w *writer, j int) {
		name, kind, lower, upper := w.vars.At(j), w.a.Kind[j], w.a.Lower[j], w.a.Upper[j]
		noLower, noUpper := math.IsInf(lower, 0), math.IsInf(upper, 0)
		switch {
		case plain(j):
			return
		case kind == model.Integer && lower == 0 && upper == 1:
			w.record("BV", set, name, nil)
			return
		case len(switches) > 0 && switches[j]:
			// SCIP takes an indicator's column only if it is declared binary.
			w.record("BV", set, name, nil)
			w.record("LO", set, name, w.number(lower))
		case !kind.IsSemi() && lower == upper:
			w.record("FX", set, name, w.number(lower))
			return
		case !kind.IsSemi() && noLower && noUpper:
			w.record("FR", set, name, nil)
			return
		case noLower:
			w.record("MI", set, name, nil)
		default:
			w.record("LO", set, name, w.number(lower))
		}
		switch {
		case kind == model.SemiContinuous:
			w.record("SC", set, name, w.number(upper))
		case kind == model.SemiInteger:
			w.record("SI", set, name, w.number(upper))
		case !noUpper:
			w.record("UP", set, name, w.number(upper))
		case kind == model.Integer:
			w.record("PL", set, name, nil)
		}
	})
}

func (w *writer) special() {
	w.section("SOS")
	for k, s := range w.m.Sets() {
		w.record(fmt.Sprint("S", s.Type), []byte("SOS"), w.rows.Set(k), nil)
		for i, v := range s.Vars {
			w.record("", w.vars.At(v.Index()), w.number(s.Weights[i]), nil)
		}
	}
	w.products()
	w.rowProducts()
	w.section("INDICATORS")
	for k, c := range w.indicators {
		state := []byte("0")
		if c.Is {
			state = []byte("1")
		}
		w.record("IF", w.rows.At(w.m.NumRows()-len(w.quadRows)-len(w.indicators)+k), w.vars.At(c.If.Index()), state)
	}
}
