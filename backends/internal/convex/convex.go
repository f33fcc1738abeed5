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
		if _, ok := lapack64.Potrf(b.shifted(-tolerance * float64(len(b.vars)))); !ok {
			return nil
		}
	}
	return f
}

// shifted returns a copy of the scaled matrix, less shift on its diagonal.
func (b *block) shifted(shift float64) blas64.Symmetric {
	n, data := len(b.vars), slices.Clone(b.unit)
	for i := range n {
		data[i*n+i] -= shift
	}
	return blas64.Symmetric{Uplo: blas.Upper, N: n, Stride: n, Data: data}
}

// Squares returns squares that add up to the form. With diagonal, as much of it as
// can be goes into squares of single variables.
func (f *Form) Squares(diagonal bool) (squares []Square) {
	for _, b := range f.blocks {
		n, shift := len(b.vars), 0.0
		for step := 0.5; diagonal && n > 1 && step > 1e-3; step /= 2 {
			if _, ok := lapack64.Potrf(b.shifted(shift + step)); ok {
				shift += step
			}
		}
		for i := 0; shift > 0 && i < n; i++ {
			squares = append(squares, Square{b.vars[i : i+1], []float64{b.root[i] * math.Sqrt(shift)}})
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

// At returns the value of the sum inside the square.
func (s Square) At(p model.Point) (sum float64) {
	for k, j := range s.Index {
		sum += s.Value[k] * p[j]
	}
	return sum
}
