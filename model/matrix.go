package model

import "fmt"

// Matrix is a matrix to read from. Every mat.Matrix of gonum is one. If it also has
// gonum's DoNonZero method, as banded and sparse matrices do, only its nonzeros are read.
type Matrix interface {
	Dims() (rows, columns int)
	At(i, j int) float64
}

// AddMatrix adds the rows name[i] of lower ≤ a x ≤ upper. Either side may be nil,
// so that a x ≤ b is AddMatrix(name, a, x, nil, b).
func (m *Model) AddMatrix(name string, a Matrix, x []Var, lower, upper []float64) []Row {
	count, columns := a.Dims()
	if lower == nil {
		lower = appendRepeated(lower, -Inf, count)
	}
	if upper == nil {
		upper = appendRepeated(upper, Inf, count)
	}
	rows := make([]Row, count)
	if columns != len(x) || len(lower) != count || len(upper) != count {
		m.Fail(fmt.Errorf("rows %s: a %d × %d matrix does not fit %d variables, %d lower and %d upper bounds", name, count, columns, len(x), len(lower), len(upper)))
		return rows
	}
	terms := make([][]Term, count)
	add := func(i, j int, coef float64) {
		if coef != 0 {
			terms[i] = append(terms[i], Term{x[j], coef})
		}
	}
	sparse, isSparse := a.(interface {
		DoNonZero(func(i, j int, coef float64))
	})
	if isSparse {
		sparse.DoNonZero(add)
	}
	for i := range rows {
		for j := 0; j < columns && !isSparse; j++ {
			add(i, j, a.At(i, j))
		}
		rows[i] = m.AddTerms(name, terms[i], lower[i], upper[i], i)
		terms[i] = nil // a dense matrix is then never held twice
	}
	return rows
}
