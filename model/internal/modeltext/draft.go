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
	// RowProducts holds the quadratic terms of rows.
	RowProducts map[int][]model.QuadEntry
	Functions   []Function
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
	id, added = d.ColumnNames.Add(name)
	if added {
		d.addColumn(line)
	}
	return id, added
}

// AppendColumn adds a column that should be new, in the manner of [Table.Append].
func (d *Draft) AppendColumn(name []byte, line int) int {
	d.addColumn(line)
	return d.ColumnNames.Append(name)
}

func (d *Draft) addColumn(line int) {
	d.Columns = append(Grow(d.Columns, 1), Column{Upper: model.Inf, Line: int32(line)})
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

// AddProduct adds coef times two columns to the objective.
func (d *Draft) AddProduct(i, j int, coef float64) {
	d.Products = append(Grow(d.Products, 1), model.QuadEntry{I: int32(i), J: int32(j), Coef: coef})
}

// AddRowProducts adds quadratic terms to a row.
func (d *Draft) AddRowProducts(row int, products ...model.QuadEntry) {
	if len(products) == 0 {
		return
	}
	if d.RowProducts == nil {
		d.RowProducts = map[int][]model.QuadEntry{}
	}
	d.RowProducts[row] = append(d.RowProducts[row], products...)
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
