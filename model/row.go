package model

import (
	"cmp"
	"fmt"
	"slices"
)

// Constraint is Lower ≤ Expr ≤ Upper. It has no effect until a model adds it.
type Constraint struct {
	Expr         Expr
	Lower, Upper float64
}

// LE returns the constraint e ≤ rhs.
func (e Expr) LE(rhs float64) Constraint { return Constraint{e, -Inf, rhs} }

// GE returns the constraint e ≥ rhs.
func (e Expr) GE(rhs float64) Constraint { return Constraint{e, rhs, Inf} }

// EQ returns the constraint e = rhs.
func (e Expr) EQ(rhs float64) Constraint { return Constraint{e, rhs, rhs} }

// Between returns the ranged constraint lower ≤ e ≤ upper.
func (e Expr) Between(lower, upper float64) Constraint { return Constraint{e, lower, upper} }

// LE returns the constraint v ≤ rhs.
func (v Var) LE(rhs float64) Constraint { return v.Times(1).LE(rhs) }

// GE returns the constraint v ≥ rhs.
func (v Var) GE(rhs float64) Constraint { return v.Times(1).GE(rhs) }

// EQ returns the constraint v = rhs.
func (v Var) EQ(rhs float64) Constraint { return v.Times(1).EQ(rhs) }

// Between returns the ranged constraint lower ≤ v ≤ upper.
func (v Var) Between(lower, upper float64) Constraint { return v.Times(1).Between(lower, upper) }

// LE returns the constraint left ≤ right.
func LE(left, right Linear) Constraint { return AsExpr(left).Minus(right).LE(0) }

// GE returns the constraint left ≥ right.
func GE(left, right Linear) Constraint { return AsExpr(left).Minus(right).GE(0) }

// EQ returns the constraint left = right.
func EQ(left, right Linear) Constraint { return AsExpr(left).Minus(right).EQ(0) }

// AtMost returns the constraint e ≤ x.
func (e Expr) AtMost(x Linear) Constraint { return LE(e, x) }

// AtLeast returns the constraint e ≥ x.
func (e Expr) AtLeast(x Linear) Constraint { return GE(e, x) }

// Equals returns the constraint e = x.
func (e Expr) Equals(x Linear) Constraint { return EQ(e, x) }

// AtMost returns the constraint v ≤ x.
func (v Var) AtMost(x Linear) Constraint { return LE(v, x) }

// AtLeast returns the constraint v ≥ x.
func (v Var) AtLeast(x Linear) Constraint { return GE(v, x) }

// Equals returns the constraint v = x.
func (v Var) Equals(x Linear) Constraint { return EQ(v, x) }

// Row is a handle on a constraint in a model. The zero Row belongs to no model.
type Row struct{ key uint64 }

// Index returns the row's position in its model, from 0.
func (r Row) Index() int { return int(uint32(r.key)) }

// Row returns the row at a position, or the zero Row if there is none.
func (m *Model) Row(index int) Row {
	if index >= 0 && index < m.NumRows() {
		for _, o := range m.owners {
			if index < o.rows {
				return Row{handle(o.id, index)}
			}
		}
	}
	return Row{}
}

// HasRow reports whether r is a row of m.
func (m *Model) HasRow(r Row) bool { return m.madeRow(r) && !m.removedRow(r.Index()) }

func (m *Model) madeRow(r Row) bool { return r != Row{} && m.Row(r.Index()) == r }

func (m *Model) checkRow(r Row) error {
	switch {
	case !m.madeRow(r):
		return cmp.Or(m.misses.explain(r.key), fmt.Errorf("the row %w", ErrForeign))
	case m.removedRow(r.Index()):
		return fmt.Errorf("row %s %w", m.RowName(r), ErrRemoved)
	}
	return nil
}

// Add adds a row. Indices become part of its name: "flow" with 3 is flow[3].
// Repeated variables merge, and the constant moves into the bounds.
func (m *Model) Add(name string, c Constraint, index ...int) Row {
	r, err := m.appendConstraint(c)
	return m.nameRow(r, err, name, index)
}

// AddTerms adds the row lower ≤ Σ terms ≤ upper, like [Model.Add]. It does not
// keep terms, so one buffer can serve every row.
func (m *Model) AddTerms(name string, terms []Term, lower, upper float64, index ...int) Row {
	r, err := m.appendRow(terms, lower, upper)
	return m.nameRow(r, err, name, index)
}

func (m *Model) nameRow(r Row, err error, name string, index []int) Row {
	if err != nil {
		return m.failRow(name, index, err)
	}
	m.rowNames.add(name, index)
	return r
}

func (m *Model) appendConstraint(c Constraint) (Row, error) {
	e := &c.Expr
	if e.err != nil || !finite(e.constant) {
		return Row{}, m.checkExpr(*e)
	}
	return m.appendRow(e.terms, c.Lower-e.constant, c.Upper-e.constant)
}

// appendRow adds a row that the caller must then name.
func (m *Model) appendRow(terms []Term, lower, upper float64) (Row, error) {
	a := &m.arrays
	if !validBounds(lower, upper) {
		return Row{}, boundsError(lower, upper)
	}
	start := len(a.Index)
	if start+len(terms) > maxCount || len(a.RowLower) == maxCount {
		return Row{}, fmt.Errorf("the model is past %d rows or coefficients", maxCount)
	}
	if start+len(terms) > min(cap(a.Index), cap(a.Value)) || len(a.RowLower) == cap(a.RowLower) {
		m.expectRows(len(terms))
	}
	columns, values := a.Index[:start+len(terms)], a.Value[:start+len(terms)]
	tidy, previous := true, int32(-1)
	for k, t := range terms {
		if !m.Has(t.Var) || !finite(t.Coef) {
			return Row{}, m.checkTerm(t)
		}
		j := int32(t.Var.Index())
		tidy = tidy && j > previous && t.Coef != 0
		columns[start+k], values[start+k] = j, t.Coef
		previous = j
	}
	if !tidy {
		end := m.merge(columns, values, start)
		columns, values = columns[:end], values[:end]
		if slices.ContainsFunc(values[start:], func(x float64) bool { return !finite(x) }) {
			return Row{}, fmt.Errorf("a sum of coefficients %w", ErrNumber)
		}
	}
	// These forms store only the lengths, as expectRows has made the room.
	a.Index = a.Index[:len(columns)]
	a.Value = a.Value[:len(values)]
	a.Start = append(a.Start, int32(len(columns)))
	a.RowLower = append(a.RowLower, lower)
	a.RowUpper = append(a.RowUpper, upper)
	return Row{handle(m.owners[len(m.owners)-1].id, len(a.RowLower)-1)}, nil
}

// merge sums repeats and drops zeros from start on, and returns the new end.
func (m *Model) merge(columns []int32, values []float64, start int) int {
	m.slot = appendRepeated(m.slot, 0, m.NumVars()-len(m.slot))
	end := start
	for k := start; k < len(columns); k++ {
		j := columns[k]
		if at := int(m.slot[j]); at >= start && at < end && columns[at] == j {
			values[at] += values[k]
			continue
		}
		m.slot[j] = int32(end)
		columns[end], values[end] = j, values[k]
		end++
	}
	kept := start
	for k := start; k < end; k++ {
		if values[k] != 0 {
			columns[kept], values[kept] = columns[k], values[k]
			kept++
		}
	}
	return kept
}

func (m *Model) failRow(name string, index []int, err error) Row {
	if m.err != nil {
		return Row{}
	}
	if name == "" {
		name = fmt.Sprintf("r%d", m.NumRows())
	}
	m.Fail(fmt.Errorf("row %s: %w", appendIndexed(nil, name, index), err))
	return Row{}
}

// Constraint returns a copy of row r.
func (m *Model) Constraint(r Row) Constraint {
	if err := m.checkRow(r); err != nil {
		return Constraint{Expr: failed(err)}
	}
	a, i := m.settled(), r.Index()
	terms := make([]Term, 0, a.Start[i+1]-a.Start[i])
	for k := a.Start[i]; k < a.Start[i+1]; k++ {
		terms = append(terms, Term{m.Var(int(a.Index[k])), a.Value[k]})
	}
	return Constraint{Expr{terms: terms}, a.RowLower[i], a.RowUpper[i]}
}

// SetRowBounds changes the right-hand sides of r. They bound the row's terms
// alone: a constant in the original expression no longer counts.
func (m *Model) SetRowBounds(r Row, lower, upper float64) {
	switch err := m.checkRow(r); {
	case err != nil:
		m.Fail(fmt.Errorf("SetRowBounds: %w", err))
	case !validBounds(lower, upper):
		m.Fail(fmt.Errorf("row %s: %w", m.RowName(r), boundsError(lower, upper)))
	default:
		m.arrays.RowLower[r.Index()], m.arrays.RowUpper[r.Index()] = lower, upper
		m.arrays.Edits++
	}
}
