package modeltext

import (
	"github.com/milp/milp/internal/textin"
	"github.com/milp/milp/model"
)

// Draft is a model as a reader collects it, in whatever order the file has.
type Draft struct {
	Name     string
	Maximize bool
	Constant float64

	ColumnNames Table
	Columns     []Column
	RowNames    Table
	Rows        []Row
	entries     []entry

	// Products are the quadratic terms of the objective.
	Products   []model.QuadEntry
	Sets       []Set
	Indicators map[int]Indicator // by row
}

// Column is a variable.
type Column struct {
	Cost, Lower, Upper float64
	Kind               model.Kind
	// LowerSet and UpperSet say which bounds the file gave.
	LowerSet, UpperSet bool
	Line               int32
}

// Row is a constraint. NameID is its number in RowNames, or -1 if it has no name.
type Row struct {
	Lower, Upper float64
	NameID, Line int32
}

// Set is a special ordered set.
type Set struct {
	Name       string
	Type, Line int
	Columns    []int
	Weights    []float64
}

// Indicator makes a row conditional.
type Indicator struct {
	Column, Line int
	Is           bool
}

type entry struct {
	row, column int32
	value       float64
}

// Column returns the number of the named column, adding it if it is new.
func (d *Draft) Column(name []byte, line int) (id int, added bool) {
	if id, added = d.ColumnNames.Add(name); added {
		d.Columns = append(Grow(d.Columns, 1), Column{Upper: model.Inf, Line: int32(line)})
	}
	return id, added
}

// AddRow appends a row.
func (d *Draft) AddRow(r Row) { d.Rows = append(Grow(d.Rows, 1), r) }

// SetIndicator makes a row conditional.
func (d *Draft) SetIndicator(row int, c Indicator) {
	if d.Indicators == nil {
		d.Indicators = map[int]Indicator{}
	}
	d.Indicators[row] = c
}

// KindOf returns the kind with these two properties.
func KindOf(integer, semi bool) model.Kind {
	switch {
	case integer && semi:
		return model.SemiInteger
	case integer:
		return model.Integer
	case semi:
		return model.SemiContinuous
	}
	return model.Continuous
}

// AddEntry records a coefficient.
func (d *Draft) AddEntry(row, column int, value float64) {
	d.entries = append(Grow(d.entries, 1), entry{int32(row), int32(column), value})
}

// Build returns the model. Its errors are placed in file.
func (d *Draft) Build(file string) (*model.Model, error) {
	m := model.New(d.Name)
	m.Grow(len(d.Columns), len(d.Rows), len(d.entries))
	failure := func(line int) error { return textin.Errorf(file, line, "%w", m.Err()) }
	if d.Maximize {
		m.Maximize(model.Const(d.Constant))
	} else {
		m.Minimize(model.Const(d.Constant))
	}
	columnName := d.ColumnNames.Strings()
	for j, c := range d.Columns {
		if m.SetCost(m.NewVar(columnName(j), c.Kind, c.Lower, c.Upper), c.Cost); m.Err() != nil {
			return nil, failure(int(c.Line))
		}
	}
	d.addProducts(m)
	if m.Err() != nil {
		return nil, failure(0)
	}
	terms, start := d.termsByRow(m)
	rowName := d.RowNames.Strings()
	for i, r := range d.Rows {
		name, line := "", int(r.Line)
		if r.NameID >= 0 {
			name = rowName(int(r.NameID))
		}
		if c, conditional := d.Indicators[i]; conditional {
			var e model.Expr
			for _, t := range terms[start[i]:start[i+1]] {
				e = e.PlusTerm(t.Coef, t.Var)
			}
			m.AddIndicator(model.Indicator{Name: name, If: m.Var(c.Column), Is: c.Is, Then: e.Between(r.Lower, r.Upper)})
			line = c.Line
		} else {
			m.AddTerms(name, terms[start[i]:start[i+1]], r.Lower, r.Upper)
		}
		if m.Err() != nil {
			return nil, failure(line)
		}
	}
	for _, s := range d.Sets {
		vars := make([]model.Var, len(s.Columns))
		for k, j := range s.Columns {
			vars[k] = m.Var(j)
		}
		if m.AddSOS(model.SOS{Name: s.Name, Type: s.Type, Vars: vars, Weights: s.Weights}); m.Err() != nil {
			return nil, failure(s.Line)
		}
	}
	if m.Err() != nil {
		return nil, failure(0)
	}
	return m, nil
}

// AddProduct adds coef times two columns to the objective.
func (d *Draft) AddProduct(i, j int, coef float64) {
	d.Products = append(Grow(d.Products, 1), model.QuadEntry{I: int32(i), J: int32(j), Coef: coef})
}

func (d *Draft) addProducts(m *model.Model) {
	if len(d.Products) == 0 {
		return
	}
	q := m.QuadObjective()
	for _, e := range d.Products {
		q = q.PlusTerm(e.Coef, m.Var(int(e.I)), m.Var(int(e.J)))
	}
	if d.Maximize {
		m.MaximizeQuad(q)
	} else {
		m.MinimizeQuad(q)
	}
}

// termsByRow sorts the entries by counting; row i has terms[start[i]:start[i+1]].
func (d *Draft) termsByRow(m *model.Model) (terms []model.Term, start []int32) {
	start = make([]int32, len(d.Rows)+2)
	for _, e := range d.entries {
		start[e.row+2]++
	}
	for i := 2; i < len(start); i++ {
		start[i] += start[i-1]
	}
	terms = make([]model.Term, len(d.entries))
	for _, e := range d.entries {
		terms[start[e.row+1]] = model.Term{Var: m.Var(int(e.column)), Coef: e.value}
		start[e.row+1]++
	}
	return terms, start
}

// Warner reports each kind of warning once, as a file may have millions.
type Warner struct {
	File   string
	Report func(string)
	seen   map[string]bool
}

// Warnf reports a warning at a line, unless one with this format came before.
func (w *Warner) Warnf(line int, format string, args ...any) {
	if w.Report == nil || w.seen[format] {
		return
	}
	if w.seen == nil {
		w.seen = map[string]bool{}
	}
	w.seen[format] = true
	w.Report(textin.Errorf(w.File, line, format, args...).Error())
}

// WarnNegativeUpper reports columns whose default lower bound is above their upper.
func (d *Draft) WarnNegativeUpper(w *Warner) {
	for j, c := range d.Columns {
		if c.Upper < 0 && !c.LowerSet {
			w.Warnf(int(c.Line), "%s has a negative upper bound and no lower bound, so it keeps the lower bound 0; some solvers take -infinity", d.ColumnNames.Name(j))
		}
	}
}
