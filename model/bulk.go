package model

import (
	"errors"
	"fmt"
)

type nameFunc func(dst []byte, position int) []byte

func (f nameFunc) appendName(dst []byte, position int) []byte { return f(dst, position) }

// FromArrays returns a model of the variables, rows and linear objective in a, whose
// slices it takes over and may change. Repeats in a row are summed, and zeros dropped.
// The functions append the name at a position to dst, whenever one is wanted.
func FromArrays(name string, a Arrays, varName, rowName func(dst []byte, position int) []byte) (*Model, error) {
	vars, rows := len(a.Cost), len(a.RowLower)
	varsFit := len(a.Lower) == vars && len(a.Upper) == vars && len(a.Kind) == vars
	rowsFit := len(a.RowUpper) == rows && len(a.Start) == rows+1
	entriesFit := rowsFit && len(a.Value) == len(a.Index) && a.Start[0] == 0 && int(a.Start[rows]) == len(a.Index)
	if !varsFit || !entriesFit || max(vars, rows, len(a.Index)) > maxCount {
		return nil, errors.New("the lengths of the arrays do not fit each other")
	}
	if len(a.Quadratic)+len(a.Sets)+len(a.Indicators)+len(a.Generals)+len(a.QuadRows) > 0 || varName == nil || rowName == nil {
		return nil, errors.New("a model from arrays needs names, and takes products and constraints other than linear rows only once it is made")
	}
	m := New(name)
	m.arrays = a
	m.varNames.addFamily("", nameFunc(varName), []int{vars}, vars)
	m.rowNames.addFamily("", nameFunc(rowName), []int{rows}, rows)
	m.Fail(m.checkExpr(Const(a.Constant)))
	for j, cost := range a.Cost {
		if !finite(cost) || !validBounds(a.Lower[j], a.Upper[j]) || a.Kind[j] > SemiInteger {
			m.checkVar(m.Var(j), a.Kind[j], a.Lower[j], a.Upper[j])
			m.SetCost(m.Var(j), cost)
		}
	}
	for i, from := 0, 0; i < rows && m.err == nil; i++ {
		to := int(a.Start[i+1])
		if err := m.takeRow(i, from, to); err != nil {
			m.Fail(fmt.Errorf("row %s: %w", m.RowName(m.Row(i)), err))
		}
		from = to
	}
	if m.err != nil {
		return nil, m.err
	}
	m.arrays.Index, m.arrays.Value = a.Index[:a.Start[rows]], a.Value[:a.Start[rows]]
	return m, nil
}

// takeRow checks and tidies row i, and moves it up to where the row before now ends.
func (m *Model) takeRow(i, from, to int) error {
	a := &m.arrays
	if !validBounds(a.RowLower[i], a.RowUpper[i]) {
		return boundsError(a.RowLower[i], a.RowUpper[i])
	}
	if to < from || to > len(a.Index) {
		return errors.New("it ends before it starts, or past the coefficients")
	}
	start, end := int(a.Start[i]), int(a.Start[i])+to-from
	if start != from {
		copy(a.Index[start:], a.Index[from:to])
		copy(a.Value[start:], a.Value[from:to])
	}
	tidy, previous := true, int32(-1)
	for k, j := range a.Index[start:end] {
		if j < 0 || int(j) >= len(a.Cost) {
			return fmt.Errorf("variable %d %w", j, ErrForeign)
		}
		tidy = tidy && j > previous && a.Value[start+k] != 0
		previous = j
	}
	if !tidy {
		end = m.merge(a.Index[:end], a.Value[:end], start)
	}
	for k, x := range a.Value[start:end] {
		if !finite(x) {
			return m.checkTerm(Term{m.Var(int(a.Index[start+k])), x})
		}
	}
	a.Start[i+1] = int32(end)
	return nil
}
