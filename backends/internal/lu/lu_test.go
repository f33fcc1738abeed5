package lu

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func TestSolvesAgreeWithTheMatrix(t *testing.T) {
	const n = 30
	rng, f, a := rand.New(rand.NewPCG(1, 1)), New(make([]int, n)), mat.NewDense(n, n, nil)
	for f.Rank() < n {
		var rows []int32
		var values []float64
		for _, i := range rng.Perm(n)[:3] {
			rows, values = append(rows, int32(i)), append(values, rng.NormFloat64())
		}
		place := f.Add(rows, values, 1e-3)
		for k := 0; place >= 0 && k < len(rows); k++ {
			a.Set(int(rows[k]), place, values[k])
		}
		if f.Add(rows, values, 1e-3) >= 0 {
			t.Fatal("the same column went in twice")
		}
	}
	for matrix, solve := range map[mat.Matrix]func([]float64){a: f.Solve, a.T(): f.SolveTransposed} {
		x, b := floats.Span(make([]float64, n), -1, 2), mat.NewVecDense(n, nil)
		b.MulVec(matrix, mat.NewVecDense(n, x))
		if solve(b.RawVector().Data); !floats.EqualApprox(b.RawVector().Data, x, 1e-7) {
			t.Errorf("got %v, want %v", b.RawVector().Data, x)
		}
	}
}
