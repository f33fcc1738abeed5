package model

import "github.com/milp/milp/internal/pages"

// reserve makes room for n more elements.
func reserve[T any](s []T, n int) []T {
	if len(s)+n <= cap(s) {
		return s
	}
	return regrow(s, n)
}

// regrow grows by a large factor, where append would add a quarter and so copy a
// slice five times over. Capacity that is never touched takes no memory.
func regrow[T any](s []T, n int) []T {
	factor := 2
	if len(s) >= 1<<10 && len(s) < 1<<25 {
		factor = 4
	}
	return append(pages.Zeros[T](max(factor*len(s), len(s)+n))[:0], s...)
}

func (m *Model) reserveVars(n int) {
	a := &m.arrays
	a.Cost = reserve(a.Cost, n)
	a.Lower = reserve(a.Lower, n)
	a.Upper = reserve(a.Upper, n)
	a.Kind = reserve(a.Kind, n)
}

// largeAfter is the count of variables, rows or coefficients past which a model is taken to
// be a large one.
const largeAfter = 1 << 14

// expectRows makes room for one more row, of n coefficients. A large model tends
// to have about a row and a few coefficients for each variable, so it gets that
// much room at once, which saves the copies on the way there.
func (m *Model) expectRows(n int) {
	a, vars := &m.arrays, m.NumVars()
	if len(a.Index) >= largeAfter {
		n = max(n, min(4*vars, maxCount)-len(a.Index))
	}
	a.Index, a.Value = reserve(a.Index, n), reserve(a.Value, n)
	rows := 1
	if len(a.RowLower) >= largeAfter {
		rows = max(vars-len(a.RowLower), 1)
		m.rowNames.at = reserve(m.rowNames.at, rows)
		m.rowNames.data = reserve(m.rowNames.data, 3*rows)
	}
	a.Start = reserve(a.Start, rows)
	a.RowLower = reserve(a.RowLower, rows)
	a.RowUpper = reserve(a.RowUpper, rows)
}
