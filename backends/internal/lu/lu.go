// Package lu factors a sparse matrix, a column at a time, for sensitivity reports,
// rank tests and the prover. gonum's factorisations are dense, and a basis seldom is.
package lu

import (
	"math"
	"slices"
)

// Factors holds the columns that were added.
type Factors struct {
	steps []step
	// pivotStep is one more than the step at which each row was the pivot, or 0.
	pivotStep []int32
	// rowCounts counts each row's coefficients. Pivots in sparse rows make less fill.
	rowCounts []int
	work      []float64
	seen      []bool
	// pending holds the steps that a new column has yet to go through, last first.
	pending []int32
	size    int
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
func New(rowCounts []int) *Factors {
	n := len(rowCounts)
	return &Factors{pivotStep: make([]int32, n), rowCounts: rowCounts, work: make([]float64, n), seen: make([]bool, n)}
}

// Rank returns the number of independent columns so far.
func (f *Factors) Rank() int { return len(f.steps) }

// Add adds a column, unless it depends on the earlier ones to within a relative
// tolerance. It returns the row whose place it takes in a solution, or -1.
func (f *Factors) Add(rows []int32, values []float64, tolerance float64) int {
	touched, size := slices.Clone(rows), 0.0
	for k, i := range rows {
		f.work[i], size = values[k], max(size, math.Abs(values[k]))
		f.touch(i)
	}
	for len(f.pending) > 0 {
		s := &f.steps[f.pending[len(f.pending)-1]]
		f.pending = f.pending[:len(f.pending)-1]
		x := f.work[s.row]
		if x == 0 {
			continue
		}
		size = max(size, math.Abs(x))
		for _, e := range s.below {
			f.work[e.row] -= x * e.value
			if !f.seen[e.row] {
				touched = append(touched, e.row)
				f.touch(e.row)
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
		if f.pivotStep[i] == 0 {
			largest = max(largest, math.Abs(f.work[i]))
		}
	}
	if largest <= tolerance*size {
		return -1
	}
	s := step{row: -1}
	for _, i := range touched {
		if f.pivotStep[i] == 0 && math.Abs(f.work[i]) >= largest/10 && (s.row < 0 || f.rowCounts[i] < f.rowCounts[s.row]) {
			s.row, s.pivot = i, f.work[i]
		}
	}
	for _, i := range touched {
		switch x := f.work[i]; {
		case x == 0 || i == s.row:
		case f.pivotStep[i] > 0:
			s.above = append(s.above, entry{i, x})
		default:
			s.below = append(s.below, entry{i, x / s.pivot})
		}
	}
	f.steps = append(f.steps, s)
	f.pivotStep[s.row] = int32(len(f.steps))
	f.size += 1 + len(s.above) + len(s.below)
	return int(s.row)
}

// touch notes that the new column has a coefficient in a row, and queues that row's step.
func (f *Factors) touch(row int32) {
	f.seen[row] = true
	if f.pivotStep[row] == 0 {
		return
	}
	k := f.pivotStep[row] - 1
	at, _ := slices.BinarySearchFunc(f.pending, k, func(queued, k int32) int { return int(k - queued) })
	f.pending = slices.Insert(f.pending, at, k)
}

// Size returns the number of coefficients in the factors.
func (f *Factors) Size() int { return f.size }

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

// SolveTransposed replaces c by the y for which y times the matrix is c. If there are
// fewer columns than rows, c must be 0 where no column has its place, and y is 0 there.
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
