// Package lu factors a sparse matrix, a column at a time, for sensitivity reports
// and rank tests. gonum's factorisations are dense, and a basis seldom is.
package lu

import (
	"math"
	"slices"
)

// Factors holds the columns that were added.
type Factors struct {
	steps   []step
	pivoted []bool
	// crowd counts each row's coefficients. Pivots in sparse rows make less fill.
	crowd []int
	work  []float64
	seen  []bool
}

// step is a column of U, above the pivot, and one of L, below it.
type step struct {
	row          int32
	pivot        float64
	above, below []entry
}

type entry struct {
	row   int32
	value float64
}

// New returns empty factors, for a matrix whose rows have so many coefficients each.
func New(crowd []int) *Factors {
	n := len(crowd)
	return &Factors{pivoted: make([]bool, n), crowd: crowd, work: make([]float64, n), seen: make([]bool, n)}
}

// Rank returns the number of independent columns so far.
func (f *Factors) Rank() int { return len(f.steps) }

// Add adds a column, unless it depends on the earlier ones to within a relative
// tolerance. It returns the row whose place it takes in a solution, or -1.
func (f *Factors) Add(rows []int32, values []float64, tolerance float64) int {
	touched, size := slices.Clone(rows), 0.0
	for k, i := range rows {
		f.work[i], f.seen[i], size = values[k], true, max(size, math.Abs(values[k]))
	}
	for k := range f.steps {
		s := &f.steps[k]
		if x := f.work[s.row]; x != 0 {
			size = max(size, math.Abs(x))
			for _, e := range s.below {
				if f.work[e.row] -= x * e.value; !f.seen[e.row] {
					f.seen[e.row], touched = true, append(touched, e.row)
				}
			}
		}
	}
	defer func() {
		for _, i := range touched {
			f.work[i], f.seen[i] = 0, false
		}
	}()
	largest := 0.0
	for _, i := range touched {
		if !f.pivoted[i] {
			largest = max(largest, math.Abs(f.work[i]))
		}
	}
	if largest <= tolerance*size {
		return -1
	}
	s := step{row: -1}
	for _, i := range touched {
		if !f.pivoted[i] && math.Abs(f.work[i]) >= largest/10 && (s.row < 0 || f.crowd[i] < f.crowd[s.row]) {
			s.row, s.pivot = i, f.work[i]
		}
	}
	for _, i := range touched {
		switch x := f.work[i]; {
		case x == 0 || i == s.row:
		case f.pivoted[i]:
			s.above = append(s.above, entry{i, x})
		default:
			s.below = append(s.below, entry{i, x / s.pivot})
		}
	}
	f.pivoted[s.row], f.steps = true, append(f.steps, s)
	return int(s.row)
}

// Solve replaces b by the x for which the square matrix times x is b.
func (f *Factors) Solve(b []float64) {
	for k := range f.steps {
		subtract(b, b[f.steps[k].row], f.steps[k].below)
	}
	for k := len(f.steps) - 1; k >= 0; k-- {
		s := &f.steps[k]
		b[s.row] /= s.pivot
		subtract(b, b[s.row], s.above)
	}
}

// SolveTransposed replaces c by the y for which y times the square matrix is c.
func (f *Factors) SolveTransposed(c []float64) {
	for k := range f.steps {
		s := &f.steps[k]
		c[s.row] = (c[s.row] - dot(c, s.above)) / s.pivot
	}
	for k := len(f.steps) - 1; k >= 0; k-- {
		c[f.steps[k].row] -= dot(c, f.steps[k].below)
	}
}

func subtract(from []float64, times float64, entries []entry) {
	for k := 0; times != 0 && k < len(entries); k++ {
		from[entries[k].row] -= times * entries[k].value
	}
}

func dot(x []float64, entries []entry) (sum float64) {
	for _, e := range entries {
		sum += x[e.row] * e.value
	}
	return sum
}
