// Package convex tells whether a quadratic form is convex, and writes one that is
// as a sum of squares.
package convex

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/milp/milp/model"
)

// tolerance is how far below 0 an eigenvalue may be, relative to the diagonal. A
// singular matrix, as of a least-squares fit, gets there by rounding alone.
const tolerance = 1e-10

// Form is a convex quadratic form.
type Form struct{ blocks []*block }

// block is a set of variables that no product links to any other.
type block struct {
	vars []int32
	// root holds the square roots of the diagonal, and unit the matrix scaled by them.
	root, unit []float64
}

// Square is (Σ Value[k] × variable Index[k])².
type Square struct {
	Index []int32
	Value []float64
}

// New returns the form of the entries, or nil if it is not convex.
func New(entries []model.QuadEntry) *Form {
	size := int32(0)
	for _, q := range entries {
		size = max(size, q.J+1)
	}
	parent, diagonal := make([]int32, size), make([]float64, size)
	for j := range parent {
		parent[j] = int32(j)
	}
	find := func(j int32) int32 {
		for ; parent[j] != j; j = parent[j] {
			parent[j] = parent[parent[j]]
		}
		return j
	}
	for _, q := range entries {
		if parent[find(q.J)] = find(q.I); q.I == q.J {
			diagonal[q.I] = q.Coef
		}
	}
	if slices.ContainsFunc(entries, func(q model.QuadEntry) bool { return diagonal[q.I] <= 0 || diagonal[q.J] <= 0 }) {
		return nil
	}
	f, blockOf, position := &Form{}, make([]*block, size), make([]int, size)
	for j, d := range diagonal {
		if d > 0 {
			head := find(int32(j))
			if blockOf[head] == nil {
				blockOf[head] = &block{}
				f.blocks = append(f.blocks, blockOf[head])
			}
			b := blockOf[head]
			position[j], b.vars, b.root = len(b.vars), append(b.vars, int32(j)), append(b.root, math.Sqrt(d))
		}
	}
	for _, b := range f.blocks {
		b.unit = make([]float64, len(b.vars)*len(b.vars))
	}
	for _, q := range entries {
		b, i, j := blockOf[find(q.I)], position[q.I], position[q.J]
		if b.unit[i*len(b.vars)+j] = q.Coef / (2 * b.root[i] * b.root[j]); i == j {
			b.unit[i*len(b.vars)+j] = 1
		}
	}
	for _, b := range f.blocks {
		if _, ok := lapack64.Potrf(b.shifted(slices.Repeat([]float64{-tolerance * float64(len(b.vars))}, len(b.vars)))); !ok {
			return nil
		}
	}
	return f
}

// shifted returns a copy of the scaled matrix, less shift on its diagonal.
func (b *block) shifted(shift []float64) blas64.Symmetric {
	n, data := len(b.vars), slices.Clone(b.unit)
	for i := range n {
		data[i*n+i] -= shift[i]
	}
	return blas64.Symmetric{Uplo: blas.Upper, N: n, Stride: n, Data: data}
}

// Squares returns squares that add up to the form. With diagonal, as much of it as
// can be goes into squares of single variables.
func (f *Form) Squares(diagonal bool) (squares []Square) {
	for _, b := range f.blocks {
		n, shift := len(b.vars), make([]float64, len(b.vars))
		if diagonal && n > 1 {
			shift = b.diagonal()
		}
		for i, d := range shift {
			if d > 0 {
				squares = append(squares, Square{b.vars[i : i+1], []float64{b.root[i] * math.Sqrt(d)}})
			}
		}
		pivots := make([]int, n)
		upper, rank, _ := lapack64.Pstrf(b.shifted(shift), pivots, tolerance*float64(n), make([]float64, 2*n))
		for i := range rank {
			var s Square
			for j := i; j < n; j++ {
				if u := upper.Data[i*n+j]; math.Abs(u) > 1e-13 {
					s.Index, s.Value = append(s.Index, b.vars[pivots[j]]), append(s.Value, u*b.root[pivots[j]])
				}
			}
			squares = append(squares, s)
		}
	}
	return squares
}

// diagonal returns a large diagonal that the scaled matrix can lose and stay convex.
// It maximises the trace plus a shrinking barrier, one entry at a time.
func (b *block) diagonal() []float64 {
	n := len(b.vars)
	shift, column := make([]float64, n), make([]float64, n)
	const work = 1e9
	sweeps := int(min(work/math.Pow(float64(n), 3), 240))
	factor, ok := lapack64.Potrf(b.shifted(slices.Repeat([]float64{1e-6}, n)))
	if !ok {
		return shift
	}
	inverse, _ := lapack64.Potri(factor)
	for sweep := range sweeps {
		barrier := 0.3 * math.Pow(0.003, float64(sweep)/float64(sweeps))
		for i := range n {
			for j := range n {
				column[j] = inverse.Data[min(i, j)*n+max(i, j)]
			}
			step := max(1/column[i]-barrier, -shift[i])
			shift[i] += step
			blas64.Syr(step/(1-step*column[i]), blas64.Vector{N: n, Inc: 1, Data: column}, inverse)
		}
	}
	if _, ok := lapack64.Potrf(b.shifted(shift)); !ok {
		clear(shift)
	}
	return shift
}

// At returns the value of the sum inside the square.
func (s Square) At(p model.Point) (sum float64) {
	for k, j := range s.Index {
		sum += s.Value[k] * p[j]
	}
	return sum
}
