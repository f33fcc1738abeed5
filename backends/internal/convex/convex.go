// Package convex tells whether a quadratic objective is convex, writes one that is as
// a sum of squares, and checks a claimed optimum. Models are minimisations.
package convex

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/milp/milp/backends/internal/partition"
	"github.com/milp/milp/internal/exactsum"
	"github.com/milp/milp/model"
)

// roundoff, times a block's size, is how far from 0 an eigenvalue of a singular matrix
// gets by rounding alone, relative to the diagonal.
const roundoff = 2e-15

// Form is a convex quadratic form.
type Form struct{ blocks []*block }

// block is a set of variables that no product links to any other.
type block struct {
	vars []int32
	// root holds the square roots of the diagonal, and unit the matrix scaled by them.
	root, unit []float64
}

// New returns the form of a's products, or nil if it is not convex. A dent counts for
// nothing if it is a rounding error, or is under 1e-7 deep within the variables' bounds.
func New(a *model.Arrays) *Form {
	entries, size := a.Quadratic, len(a.Cost)
	groups, diagonal := partition.New(size), make([]float64, size)
	for _, q := range entries {
		groups.Join(q.I, q.J)
		if q.I == q.J {
			diagonal[q.I] = q.Coef
		}
	}
	if slices.ContainsFunc(entries, func(q model.QuadEntry) bool { return diagonal[q.I] <= 0 || diagonal[q.J] <= 0 }) {
		return nil
	}
	f, blockOf, position := &Form{}, make([]*block, size), make([]int, size)
	for j, d := range diagonal {
		if d > 0 {
			head := groups.Leader(int32(j))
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
		b, i, j := blockOf[groups.Leader(q.I)], position[q.I], position[q.J]
		b.unit[i*len(b.vars)+j] = q.Coef / (2 * b.root[i] * b.root[j])
		if i == j {
			b.unit[i*len(b.vars)+j] = 1
		}
	}
	for _, b := range f.blocks {
		span := 0.0
		for i, j := range b.vars {
			span += math.Pow(b.root[i]*(max(a.Upper[j], 0)-min(a.Lower[j], 0)), 2)
		}
		dent := max(roundoff*float64(len(b.vars)), min(1e-7/span, 1e-7))
		if _, ok := lapack64.Potrf(b.shifted(slices.Repeat([]float64{-dent}, len(b.vars)))); !ok {
			return nil
		}
	}
	return f
}

// shifted returns a copy of the scaled matrix, less shift on its diagonal.
func (b *block) shifted(shift []float64) blas64.Symmetric {
	n, data := len(b.vars), slices.Clone(b.unit)
	for i, d := range shift {
		data[i*n+i] -= d
	}
	return blas64.Symmetric{Uplo: blas.Upper, N: n, Stride: n, Data: data}
}

// squares factors the block, less shift on its diagonal. Each square starts with a
// variable that no later one has.
func (b *block) squares(shift []float64) []Square {
	n := len(b.vars)
	pivots := make([]int, n)
	upper, rank, _ := lapack64.Pstrf(b.shifted(shift), pivots, roundoff*float64(n), make([]float64, 2*n))
	squares := make([]Square, rank)
	for i := range squares {
		for j := i; j < n; j++ {
			if s, u := &squares[i], upper.Data[i*n+j]; math.Abs(u) > roundoff {
				s.Index, s.Value = append(s.Index, b.vars[pivots[j]]), append(s.Value, u*b.root[pivots[j]])
			}
		}
	}
	return squares
}

// absorb takes from slope all that the squares can balance, and returns the weight of
// each: slope was the sum of the weights times the squares' insides, plus what is left.
func absorb(squares []Square, slope []float64) []float64 {
	weights := make([]float64, len(squares))
	for i, s := range squares {
		weights[i] = slope[s.Index[0]] / s.Value[0]
		for k, j := range s.Index {
			slope[j] -= weights[i] * s.Value[k]
		}
		slope[s.Index[0]] = 0
	}
	return weights
}

// gradient returns the objective's gradient at x.
func gradient(a *model.Arrays, x model.Point) []float64 {
	sums, g := make([]exactsum.Sum, len(x)), make([]float64, len(x))
	for _, q := range a.Quadratic {
		sums[q.I].Add(q.Coef, x[q.J], 1)
		sums[q.J].Add(q.Coef, x[q.I], 1)
	}
	for j, cost := range a.Cost {
		sums[j].Add(cost, 1, 1)
		g[j] = sums[j].Value()
	}
	return g
}
