package lpsolve

import (
	"math"
	"slices"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/model"
)

// A basis of lp_solve's lists the basic rows and columns from position 1, and then
// the others, with a minus for one at its lower bound. Columns count on from the rows.

// readBasis returns the status of each variable and row of the engine's model, or nil.
func (e *engine) readBasis(lp uintptr, s *standard, rows []int, point model.Point) []driver.BasisStatus {
	entries := make([]int32, 1+len(rows)+len(s.Cost))
	if !e.lib.basis(lp, entries, false) {
		return nil
	}
	basic := make([]bool, len(entries))
	for _, entry := range entries[1 : 1+len(rows)] {
		index := int(max(entry, -entry))
		if index >= len(basic) {
			return nil
		}
		basic[index] = true
	}
	a := &e.a
	basis := slices.Repeat([]driver.BasisStatus{driver.Basic}, len(a.Cost)+len(a.RowLower))
	for j, x := range point {
		if !basic[1+len(rows)+j] && (s.twin[j] == 0 || !basic[1+len(rows)+int(s.twin[j])]) {
			basis[j] = nearest(x, a.Lower[j], a.Upper[j])
		}
	}
	for k, i := range rows {
		if !basic[1+k] {
			sum := 0.0
			for at := a.Start[i]; at < a.Start[i+1]; at++ {
				sum += a.Value[at] * point[a.Index[at]]
			}
			basis[len(a.Cost)+i] = nearest(sum, a.RowLower[i], a.RowUpper[i])
		}
	}
	return basis
}

func nearest(x, lower, upper float64) driver.BasisStatus {
	switch {
	case math.IsInf(lower, 0) && math.IsInf(upper, 0):
		return driver.AtZero
	case x-lower <= upper-x:
		return driver.AtLower
	}
	return driver.AtUpper
}

// restoreBasis starts from the last basis, with any new rows in it and any new
// variables out of it, unless that is no basis of the present model.
func (e *engine) restoreBasis(lp uintptr, s *standard, rows []int) {
	if e.basis == nil {
		return
	}
	columns, slacks := e.basis[:e.basisVars], e.basis[e.basisVars:]
	in, out := []int32{0}, []int32{}
	for k, i := range rows {
		if i >= len(slacks) || slacks[i] == driver.Basic {
			in = append(in, -int32(1+k))
		} else {
			out = append(out, -int32(1+k))
		}
	}
	for j := range s.Cost {
		switch index := int32(1 + len(rows) + j); {
		case j < len(columns) && columns[j] == driver.Basic:
			in = append(in, -index)
		case j < len(columns) && columns[j] == driver.AtUpper && s.Upper[j] < infinity:
			out = append(out, index)
		default:
			out = append(out, -index)
		}
	}
	if len(in) == 1+len(rows) && len(rows) > 0 {
		e.lib.setBasis(lp, append(in, out...), true)
	}
}
