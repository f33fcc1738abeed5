package convex

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/milp/milp/model"
)

func TestSquaresAddUpToTheFormAndOneDentSpoilsIt(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 100 {
		m, n := model.New("form"), 2+rng.IntN(6)
		x, point := m.Vars("x", model.Continuous, -model.Inf, model.Inf, n), make(model.Point, n)
		units := make([]float64, n)
		for j := range n {
			units[j] = math.Pow(10, float64(rng.IntN(9)-4))
			point[j] = rng.NormFloat64() / units[j]
		}
		sum := func() model.Expr {
			return model.SumOver(n, func(j int) model.Expr { return x[j].Times(rng.NormFloat64() * units[j]) })
		}
		var q model.Quad
		rank := 1 + rng.IntN(2*n)
		for range rank {
			q = q.Plus(model.Square(sum().PlusConst(rng.NormFloat64())))
		}
		m.MinimizeQuad(q)
		for _, kind := range []model.Kind{model.SemiContinuous, model.Continuous} {
			m.SetKind(x[0], kind)
			a := m.Arrays()
			e := New(&a).Expand(&a)
			total := model.Arrays{Constant: e.Constant, Cost: e.Cost}.Objective(point)
			for _, s := range e.Squares {
				total += s.At(point) * s.At(point)
			}
			if math.Abs(total-q.Value(point)) > 1e-6*(1+total) {
				t.Fatalf("got %v, want %v for %v", total, q.Value(point), q)
			}
		}
		if m.MinimizeQuad(q.Minus(model.Square(sum()).Times(1e-3))); rank < n && New(new(m.Arrays())) != nil {
			t.Fatalf("%v passed as convex", m.QuadObjective())
		}
	}
}
