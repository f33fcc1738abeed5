package model

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"sync"
)

// Entry is a variable's coefficient in a row.
type Entry struct {
	Row  Row
	Coef float64
}

// edits holds what only a model that is edited in place needs.
type edits struct {
	// mu lets readers, of whom there may be many, apply what is pending.
	mu sync.Mutex
	// pending coefficients are applied in one pass when the rows are next read.
	pending []coefficient
	stale   bool

	removedVars, removedRows marks
	// unfixed holds the bounds and kinds that fixed variables had before.
	unfixed map[int]domain
}

type coefficient struct {
	row, column int32
	value       float64
}

type domain struct {
	kind         Kind
	lower, upper float64
}

type marks []bool

func (s marks) has(i int) bool { return i < len(s) && s[i] }

func (s *marks) set(i int) {
	*s = appendRepeated(*s, false, max(i+1-len(*s), 0))
	(*s)[i] = true
}

func (m *Model) editing() *edits {
	if m.edits == nil {
		m.edits = &edits{unfixed: map[int]domain{}}
	}
	return m.edits
}

func (e *edits) clone() *edits {
	if e == nil {
		return nil
	}
	return &edits{removedVars: slices.Clone(e.removedVars), removedRows: slices.Clone(e.removedRows), unfixed: maps.Clone(e.unfixed)}
}

// AddColumn adds a variable with its cost, and with its coefficients in rows that
// exist already. Entries for the same row add up.
func (m *Model) AddColumn(name string, kind Kind, lower, upper, cost float64, entries []Entry, index ...int) Var {
	v := m.NewVar(name, kind, lower, upper, index...)
	m.SetCost(v, cost)
	sums := make(map[Row]float64, len(entries))
	for _, e := range entries {
		sums[e.Row] += e.Coef
		m.SetCoef(e.Row, v, sums[e.Row])
	}
	return v
}

// SetCoef changes the coefficient of v in row r. It need not have one yet.
func (m *Model) SetCoef(r Row, v Var, coef float64) {
	if err := m.checkRow(r); err != nil {
		m.Fail(fmt.Errorf("SetCoef: %w", err))
		return
	}
	if err := m.checkTerm(Term{v, coef}); err != nil {
		m.Fail(fmt.Errorf("row %s: %w", m.RowName(r), err))
		return
	}
	e := m.rewriting()
	e.pending = append(e.pending, coefficient{int32(r.Index()), int32(v.Index()), coef})
}

func (m *Model) rewriting() *edits {
	e := m.editing()
	e.stale = true
	m.arrays.Edits++
	m.arrays.Rewrites++
	return e
}

// Fix holds v at a value, whatever its bounds, until [Model.Unfix] or [Model.SetBounds].
func (m *Model) Fix(v Var, value float64) {
	if err := m.checkTerm(Term{v, value}); err != nil {
		m.Fail(fmt.Errorf("Fix: %w", err))
		return
	}
	e, a, j := m.editing(), &m.arrays, v.Index()
	if _, fixed := e.unfixed[j]; !fixed {
		e.unfixed[j] = domain{a.Kind[j], a.Lower[j], a.Upper[j]}
	}
	m.setDomain(v, domain{a.Kind[j].plain(), value, value})
}

// Unfix gives v back the bounds that it had before [Model.Fix]. A variable that is
// not fixed stays as it is.
func (m *Model) Unfix(v Var) {
	if err := m.checkTerm(Term{Var: v}); err != nil {
		m.Fail(fmt.Errorf("Unfix: %w", err))
		return
	}
	if before, fixed := m.beforeFix(v); fixed {
		delete(m.edits.unfixed, v.Index())
		m.setDomain(v, before)
	}
}

func (m *Model) beforeFix(v Var) (before domain, fixed bool) {
	if m.edits != nil {
		before, fixed = m.edits.unfixed[v.Index()]
	}
	return before, fixed
}

// RemoveRows removes rows. Using their handles afterwards is an error that wraps
// [ErrRemoved]. Every other handle stays valid, so each removed row keeps its
// position, as an empty row without bounds; see [Model.Compact].
func (m *Model) RemoveRows(rows ...Row) {
	for _, r := range rows {
		if err := m.checkRow(r); err != nil {
			m.Fail(fmt.Errorf("RemoveRows: %w", err))
			return
		}
		m.SetRowBounds(r, -Inf, Inf)
		m.rewriting().removedRows.set(r.Index())
	}
}

// RemoveVars removes variables from the rows and the objective, in the manner of
// [Model.RemoveRows]. Each keeps its position in a [Point], where it is 0. A
// variable that is in a constraint other than a linear row cannot be removed.
func (m *Model) RemoveVars(vars ...Var) {
	special := m.specialNames()
	for _, v := range vars {
		err := m.checkTerm(Term{Var: v})
		if name, used := special[v]; used && err == nil {
			err = fmt.Errorf("%s is part of %s", m.VarName(v), name)
		}
		if err != nil {
			m.Fail(fmt.Errorf("RemoveVars: %w", err))
			return
		}
		m.setDomain(v, domain{})
		m.arrays.Cost[v.Index()] = 0
		m.rewriting().removedVars.set(v.Index())
	}
	m.arrays.Quadratic = slices.DeleteFunc(slices.Clone(m.arrays.Quadratic), func(q QuadEntry) bool {
		return m.removedVar(int(q.I)) || m.removedVar(int(q.J))
	})
}

func (m *Model) removedVar(j int) bool { return m.edits != nil && m.edits.removedVars.has(j) }

func (m *Model) removedRow(i int) bool { return m.edits != nil && m.edits.removedRows.has(i) }

// settled returns the arrays, with every edit applied.
func (m *Model) settled() *Arrays {
	if e := m.edits; e != nil {
		e.mu.Lock()
		defer e.mu.Unlock()
		if e.stale {
			e.rewrite(&m.arrays)
			e.pending, e.stale = nil, false
		}
	}
	return &m.arrays
}

// rewrite makes new arrays, since clones and live solvers share the old ones.
func (e *edits) rewrite(a *Arrays) {
	pending := e.pending
	slices.SortStableFunc(pending, func(x, y coefficient) int { return cmp.Compare(x.row, y.row) })
	size := len(a.Index) + len(pending)
	start := make([]int32, 1, len(a.Start))
	index, value := make([]int32, 0, size), make([]float64, 0, size)
	// slot is one more than where each variable last went.
	slot := make([]int32, len(a.Cost))
	for i := range a.RowLower {
		from := len(index)
		index = append(index, a.Index[a.Start[i]:a.Start[i+1]]...)
		value = append(value, a.Value[a.Start[i]:a.Start[i+1]]...)
		for k := from; k < len(index); k++ {
			slot[index[k]] = int32(k + 1)
		}
		for ; len(pending) > 0 && int(pending[0].row) == i; pending = pending[1:] {
			c := pending[0]
			if at := int(slot[c.column]) - 1; at >= from && at < len(index) && index[at] == c.column {
				value[at] = c.value
				continue
			}
			index = append(index, c.column)
			value = append(value, c.value)
			slot[c.column] = int32(len(index))
		}
		kept := from
		for k := from; k < len(index) && !e.removedRows.has(i); k++ {
			if value[k] != 0 && !e.removedVars.has(int(index[k])) {
				index[kept], value[kept] = index[k], value[k]
				kept++
			}
		}
		index, value = index[:kept], value[:kept]
		start = append(start, int32(kept))
	}
	a.Start, a.Index, a.Value = start, index, value
}
