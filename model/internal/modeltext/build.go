package modeltext

import (
	"fmt"
	"strconv"
	"sync"

	"github.com/milp/milp/internal/pages"
	"github.com/milp/milp/internal/textin"
	"github.com/milp/milp/model"
)

// Build returns the model. Its errors are placed in file.
func (d *Draft) Build(file string) (m *model.Model, err error) {
	failure := func(line int) error { return textin.Errorf(file, line, "%w", m.Err()) }
	if len(d.Indicators)+len(d.RowProducts) == 0 {
		m, err = d.inBulk()
	}
	if m == nil || err != nil {
		var line int
		m, line = d.oneByOne()
		if m.Err() != nil {
			return nil, failure(line)
		}
	}
	for _, s := range d.Sets {
		vars := make([]model.Var, len(s.Columns))
		for k, j := range s.Columns {
			vars[k] = m.Var(j)
		}
		m.AddSOS(model.SOS{Name: s.Name, Type: s.Type, Vars: vars, Weights: s.Weights})
		if m.Err() != nil {
			return nil, failure(s.Line)
		}
	}
	for _, f := range d.Functions {
		m.Require(f.Name, f.general(m))
		if m.Err() != nil {
			return nil, failure(f.Line)
		}
	}
	d.addProducts(m)
	if m.Err() != nil {
		return nil, failure(0)
	}
	return m, nil
}

func (d *Draft) inBulk() (*model.Model, error) {
	a := model.Arrays{Maximize: d.Maximize, Constant: d.Constant}
	var wg sync.WaitGroup
	wg.Go(func() { a.Start, a.Index, a.Value = d.byRow() })
	vars, rows := len(d.Columns), len(d.Rows)
	a.Cost = pages.Zeros[float64](vars)
	a.Lower = pages.Zeros[float64](vars)
	a.Upper = pages.Zeros[float64](vars)
	a.Kind = make([]model.Kind, vars)
	for j, c := range d.Columns {
		a.Cost[j] = c.Cost
		a.Lower[j] = c.Lower
		a.Upper[j] = c.Upper
		a.Kind[j] = c.Kind
	}
	a.RowLower = pages.Zeros[float64](rows)
	a.RowUpper = pages.Zeros[float64](rows)
	nameIDs := pages.Zeros[int32](rows)
	for i, r := range d.Rows {
		a.RowLower[i] = r.Lower
		a.RowUpper[i] = r.Upper
		nameIDs[i] = r.NameID
	}
	wg.Wait()
	varNames, rowNames := d.ColumnNames.listOnly(), d.RowNames.listOnly()
	return model.FromArrays(d.Name, a,
		func(dst []byte, j int) []byte { return append(dst, varNames.Name(j)...) },
		func(dst []byte, i int) []byte {
			if nameIDs[i] < 0 {
				return strconv.AppendInt(append(dst, 'r'), int64(i), 10)
			}
			return append(dst, rowNames.Name(int(nameIDs[i]))...)
		})
}

// oneByOne is slower, but takes indicators and quadratic rows, and knows the line at which the model fails.
func (d *Draft) oneByOne() (m *model.Model, line int) {
	m = model.New(d.Name)
	if d.Maximize {
		m.Maximize(model.Const(d.Constant))
	} else {
		m.Minimize(model.Const(d.Constant))
	}
	for j, c := range d.Columns {
		m.SetCost(m.NewVar(string(d.ColumnNames.Name(j)), c.Kind, c.Lower, c.Upper), c.Cost)
		if m.Err() != nil {
			return m, int(c.Line)
		}
	}
	start, index, value := d.byRow()
	var indicators []model.Indicator
	var lines []int
	for i, r := range d.Rows {
		name, e := "", model.Expr{}
		if r.NameID >= 0 {
			name = string(d.RowNames.Name(int(r.NameID)))
		}
		for k := start[i]; k < start[i+1]; k++ {
			e = e.PlusTerm(value[k], m.Var(int(index[k])))
		}
		c, isConditional := d.Indicators[i]
		switch products := d.RowProducts[i]; {
		case isConditional && products != nil:
			m.Fail(fmt.Errorf("row %s is quadratic, and an indicator's row must be linear", name))
		case isConditional:
			indicators = append(indicators, model.Indicator{Name: name, If: m.Var(c.Column), Is: c.Is, Then: e.Between(r.Lower, r.Upper)})
			lines = append(lines, c.Line)
		case products != nil:
			m.AddQuad(name, model.QuadRow{Expr: plusProducts(m, AsQuad(e), products), Lower: r.Lower, Upper: r.Upper})
		default:
			m.Add(name, e.Between(r.Lower, r.Upper))
		}
		if m.Err() != nil {
			return m, int(r.Line)
		}
	}
	// Err looks at every indicator, so asking it after each would take quadratic time.
	for k, c := range indicators {
		m.AddIndicator(c)
		if len(m.Indicators()) == k {
			return m, lines[k]
		}
	}
	return m, 0
}

func (d *Draft) addProducts(m *model.Model) {
	if len(d.Products) == 0 {
		return
	}
	q := plusProducts(m, m.QuadObjective(), d.Products)
	if d.Maximize {
		m.MaximizeQuad(q)
	} else {
		m.MinimizeQuad(q)
	}
}

func plusProducts(m *model.Model, q model.Quad, products []model.QuadEntry) model.Quad {
	for _, e := range products {
		q = q.PlusTerm(e.Coef, m.Var(int(e.I)), m.Var(int(e.J)))
	}
	return q
}

// byRow sorts the entries by counting, into the form of [model.Arrays].
func (d *Draft) byRow() (start, index []int32, value []float64) {
	start = pages.Zeros[int32](len(d.Rows) + 2)
	index = pages.Zeros[int32](len(d.entries))
	value = pages.Zeros[float64](len(d.entries))
	for _, e := range d.entries {
		start[e.row+2]++
	}
	for i := 2; i < len(start); i++ {
		start[i] += start[i-1]
	}
	for _, e := range d.entries {
		at := start[e.row+1]
		index[at] = e.column
		value[at] = e.value
		start[e.row+1] = at + 1
	}
	return start[:len(d.Rows)+1], index, value
}
