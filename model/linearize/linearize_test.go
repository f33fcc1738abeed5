package linearize_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/linearize"
)

// Pushing the result both ways shows that it is pinned, not just bounded.
func TestEveryRewriteIsExact(t *testing.T) {
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		m := model.New("rewrites")
		x, a, b := m.Continuous("x", -2, 4), m.Binary("a"), m.Binary("b")
		results := []model.Var{
			linearize.Abs(m, "abs", x.Minus(a)),
			linearize.Max(m, "max", x, a, b),
			linearize.Min(m, "min", x.Times(-1), b.PlusConst(1)),
			linearize.Product(m, "product", a, x.PlusConst(1)),
			linearize.And(m, "and", a, b),
			linearize.Or(m, "or", a, b),
			linearize.Piecewise(m, "wave", x, []float64{-2, 0, 1, 4}, []float64{1, 5, -1, 2}),
		}
		wave := map[float64]float64{-2: 1, -0.5: 4, 0.5: 2, 4: 2}
		for vx := range wave {
			for _, v := range [][2]float64{{0, 0}, {0, 1}, {1, 0}, {1, 1}} {
				va, vb := v[0], v[1]
				m.SetBounds(x, vx, vx)
				m.SetBounds(a, va, va)
				m.SetBounds(b, vb, vb)
				for _, sign := range []float64{1, -1} {
					m.Minimize(model.Sum(results...).Times(sign))
					r, err := backends.Solve(t.Context(), solver, m)
					if err != nil {
						t.Fatal(err)
					}
					for i, want := range []float64{math.Abs(vx - va), max(vx, va, vb), min(-vx, vb+1), va * (vx + 1), va * vb, max(va, vb), wave[vx]} {
						if got := r.Value(results[i]); !(math.Abs(got-want) < 1e-5) {
							t.Errorf("%s at x=%v a=%v b=%v is %v, want %v", m.VarName(results[i]), vx, va, vb, got, want)
						}
					}
				}
			}
		}
	})
}

func TestSetsAndIndicators(t *testing.T) {
	for want, add := range map[float64]func(*model.Model, []model.Var){
		5: func(m *model.Model, x []model.Var) { linearize.SOS1(m, "s", x...) },
		6: func(m *model.Model, x []model.Var) { linearize.SOS2(m, "s", x...) },
		9: func(m *model.Model, x []model.Var) {
			on := m.Binary("on")
			linearize.Indicator(m, "either", on, true, x[0].LE(0))
			linearize.Indicator(m, "or", on, false, x[2].Between(0, 0.6))
		},
	} {
		m := model.New("sets")
		x := m.Vars("x", model.Continuous, -1, 1, 3)
		m.Maximize(model.Dot([]int{5, -1, 5}, x))
		add(m, x)
		if r, err := backends.Solve(t.Context(), testenv.HiGHS(t), m); err != nil || math.Abs(r.Objective-want) > 1e-6 {
			t.Errorf("got %+v, %v; want %v", r, err, want)
		}
	}
}

func TestAnUnboundedVariableIsNamed(t *testing.T) {
	for name, add := range map[string]func(m *model.Model, on, stock model.Var){
		"abs":       func(m *model.Model, _, stock model.Var) { linearize.Abs(m, "f", stock) },
		"product":   func(m *model.Model, on, stock model.Var) { linearize.Product(m, "f", on, stock) },
		"indicator": func(m *model.Model, on, stock model.Var) { linearize.Indicator(m, "f", on, true, stock.Plus(on).LE(1)) },
		"set":       func(m *model.Model, on, stock model.Var) { linearize.SOS1(m, "f", on, stock) },
	} {
		m := model.New(name)
		add(m, m.Binary("on"), m.Continuous("stock", 0, model.Inf, 3))
		if err := m.Err(); !errors.Is(err, linearize.ErrUnbounded) || !strings.Contains(err.Error(), "stock[3]") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestLowerDerivesBoundsFromRows(t *testing.T) {
	m := model.New("derived")
	x := m.Vars("x", model.Continuous, 0, model.Inf, 2)
	m.AddSOS(model.SOS{Name: "s", Type: 1, Vars: x})
	m.Maximize(model.Sum(x...))
	if _, err := linearize.Lower(m); !errors.Is(err, linearize.ErrUnbounded) {
		t.Errorf("got %v", err)
	}
	m.Add("first", x[0].PlusTerm(0.1, x[1]).LE(7))
	m.Add("second", x[1].Minus(x[0]).LE(3))
	if r, err := backends.Solve(t.Context(), testenv.HiGHS(t), m); err != nil || math.Abs(r.Objective-7) > 1e-6 || len(r.Point) != 2 {
		t.Errorf("got %+v, %v", r, err)
	}
}
