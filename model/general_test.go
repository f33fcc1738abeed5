package model_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/linearize"
)

func ExampleModel_Require() {
	m := model.New("depot")
	open, large := m.Binary("open"), m.Binary("large")
	load := m.Continuous("load", 0, 20)
	m.Require("closed", model.Implies(model.Not(open), load.LE(0)))
	m.Require("size", model.Iff(large, model.And[model.Condition](open, load.GE(10))))
	m.Require("worth", model.Or(load.LE(0), load.GE(4)))
	m.Minimize(model.Abs(m, "miss", load.PlusConst(-3)))
	fmt.Print(m)
	fmt.Println(m.Check(model.Point{1, 0, 3, 0}, 1e-6))
	// Output:
	// minimize miss
	// subject to
	//   closed: not open -> (load <= 0)
	//   size: large <-> (open and (load >= 10))
	//   worth: (load <= 0) or (load >= 4)
	//   miss: miss = abs(load - 3)
	// where
	//   open binary
	//   large binary
	//   0 <= load <= 20
	//   miss >= 0
	// the point is not feasible: constraint worth does not hold: (load <= 0) or (load >= 4)
}

func ExampleModel_AddQuad() {
	m := model.New("shapes")
	x, y := m.Continuous("x", 0, 5), m.Continuous("y", 0, 5)
	m.AddQuad("area", model.Mul(x, y).GE(2))
	model.AddCone(m, "reach", y.PlusConst(1), x.PlusConst(-1), y.Times(0.5))
	for _, row := range m.Arrays().QuadRows {
		fmt.Println(row.Name+":", row)
	}
	fmt.Println(m.Check(model.Point{1, 1}, 1e-6))
	// Output:
	// area: x*y >= 2
	// reach: norm(x - 1, 0.5 y) <= y + 1
	// the point is not feasible: row area is 1, outside [2, +Inf]
}

func TestEachKindIsCheckedAsWritten(t *testing.T) {
	base := model.New("meaning")
	n, k := base.Integer("n", -9, 9), base.Integer("k", -9, 9)
	x, y := base.Continuous("x", -9, 9), base.Continuous("y", -9, 9)
	require := func(c model.Condition) func(*model.Model) {
		return func(m *model.Model) { m.Require("it", c) }
	}
	define := func(op model.Op, args ...model.Expr) model.General { return model.General{Op: op, Var: y, Args: args} }
	step := define(model.OpPiecewise, x.Times(1))
	step.X, step.Y = []float64{0, 1, 1, 3}, []float64{0, 1, 4, 0}
	for name, c := range map[string]struct {
		add       func(*model.Model)
		good, bad model.Point
	}{
		"not of integers is strict":  {require(model.Not(n.LE(3))), model.Point{4, 0, 0, 0}, model.Point{3, 0, 0, 0}},
		"not of a rounded bound":     {require(model.Not(n.PlusConst(0.1).LE(4.1))), model.Point{5, 0, 0, 0}, model.Point{4, 0, 0, 0}},
		"not of an equality":         {require(model.Not(n.EQ(3))), model.Point{2, 0, 0, 0}, model.Point{3, 0, 0, 0}},
		"not of reals is closed":     {require(model.Not(x.LE(3))), model.Point{0, 0, 3, 0}, model.Point{0, 0, 2.9999, 0}},
		"not of fractions is closed": {require(model.Not(n.Times(0.5).LE(1))), model.Point{2, 0, 0, 0}, model.Point{1, 0, 0, 0}},
		"two nots cancel":            {require(model.Not(model.Not(x.EQ(3)))), model.Point{0, 0, 3, 0}, model.Point{0, 0, 3.0001, 0}},
		"at least":                   {require(model.AtLeast(2, n.GE(1), k.GE(1), x.GE(1))), model.Point{1, 0, 1, 0}, model.Point{1, 0, 0.9999, 0}},
		"all different":              {require(model.AllDifferent(n.PlusConst(1), k.Times(1))), model.Point{1, 1, 0, 0}, model.Point{1, 2, 0, 0}},
		"no overlap":                 {require(model.NoOverlap([]model.Var{x, y}, []float64{2, 3})), model.Point{0, 0, 3, 0}, model.Point{0, 0, 2.9999, 0}},
		"max":                        {require(define(model.OpMax, n.Times(1), x.Times(1))), model.Point{1, 0, 2, 2}, model.Point{1, 0, 2, 2.0001}},
		"min":                        {require(define(model.OpMin, n.Times(1), x.Times(1))), model.Point{1, 0, 2, 1}, model.Point{1, 0, 2, 0.9999}},
		"abs":                        {require(define(model.OpAbs, x.Times(1))), model.Point{0, 0, -2, 2}, model.Point{0, 0, -2, -2}},
		"a piece":                    {require(step), model.Point{0, 0, 2, 2}, model.Point{0, 0, 2, 2.0001}},
		"a jump":                     {require(step), model.Point{0, 0, 1, 2}, model.Point{0, 0, 0.9999, 2}},
		"past the last piece":        {require(step), model.Point{0, 0, 3, 0}, model.Point{0, 0, 4, -2}},
		"product":                    {func(m *model.Model) { m.AddQuad("it", model.Mul(x.PlusConst(1), y.PlusConst(1)).EQ(6)) }, model.Point{0, 0, 1, 2}, model.Point{0, 0, 1, 1.9999}},
		"square":                     {func(m *model.Model) { m.AddQuad("it", model.Square(x).LE(4)) }, model.Point{0, 0, -2, 0}, model.Point{0, 0, -2.0001, 0}},
		"cone":                       {func(m *model.Model) { model.AddCone(m, "it", y, n, x) }, model.Point{3, 0, 4, 5}, model.Point{0, 0, 0.0001, 0}},
	} {
		m := base.Clone()
		c.add(m)
		if err := errors.Join(m.Err(), m.Check(c.good, 1e-6)); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		if err := m.Check(c.bad, 1e-6); !errors.Is(err, model.ErrViolated) || !strings.Contains(err.Error(), " it ") {
			t.Errorf("%s: at %v got %v", name, c.bad, err)
		}
	}
}

func TestAMalformedConstraintIsNamed(t *testing.T) {
	base := model.New("bad")
	b, n, x := base.Binary("b"), base.Integer("n", 0, 5), base.Continuous("x", 0, 5)
	foreign := model.New("other").Binary("z")
	for want, add := range map[string]func(m *model.Model){
		"n is not binary":          func(m *model.Model) { m.Require("it", model.Or(b, n)) },
		"x = 1 cannot be negated":  func(m *model.Model) { m.Require("it", model.Implies(x.EQ(1), b)) },
		"x = 2 cannot be negated":  func(m *model.Model) { m.Require("it", model.Iff(b, x.EQ(2))) },
		"x can take others":        func(m *model.Model) { m.Require("it", model.AllDifferent(n, x)) },
		"1 lengths for 2 tasks":    func(m *model.Model) { m.Require("it", model.NoOverlap([]model.Var{n, x}, []float64{1})) },
		"the length -1":            func(m *model.Model) { m.Require("it", model.NoOverlap([]model.Var{n}, []float64{-1})) },
		"nil or empty":             func(m *model.Model) { m.Require("it", model.Not(nil)) },
		"another model":            func(m *model.Model) { m.Require("it", model.Or(b, foreign)) },
		"cannot be part of":        func(m *model.Model) { m.Require("it", model.Not(model.General{Op: model.OpAbs})) },
		"max cannot take":          func(m *model.Model) { model.Max[model.Var](m, "it") },
		"1 follows 2":              func(m *model.Model) { model.Piecewise(m, "it", x, []float64{2, 1}, []float64{0, 0}) },
		"-Inf at 0":                func(m *model.Model) { model.Approximate(m, "it", x, math.Log, 0, 1, 0.1) },
		"jumps":                    func(m *model.Model) { model.Approximate(m, "it", x, math.Floor, 0.5, 2.5, 0.1) },
		"is not a finite number":   func(m *model.Model) { m.AddQuad("it", model.Square(x).Times(math.NaN()).LE(1)) },
		"nothing to take the norm": func(m *model.Model) { model.AddCone[model.Var](m, "it", x) },
		"b is not binary":          func(m *model.Model) { m.Require("it", b); m.SetBounds(b, 0, 2) },
		"n = 1 cannot be negated":  func(m *model.Model) { m.Require("it", model.Not(n.EQ(1))); m.SetKind(n, model.Continuous) },
		"part of constraint":       func(m *model.Model) { m.Require("it", model.Not(n.EQ(1))); m.RemoveVars(n) },
		"part of quadratic row":    func(m *model.Model) { m.AddQuad("it", model.Square(x).LE(1)); m.RemoveVars(x) },
	} {
		m := base.Clone()
		add(m)
		if err := m.Err(); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), " it") {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestEditsKeepTheNewKinds(t *testing.T) {
	m := model.New("edited")
	gone, x := m.Binary("gone"), m.Vars("x", model.Integer, 0, 5, 2)
	m.Require("apart", model.NoOverlap(x, []float64{1, 2}))
	model.AddCone(m, "near", model.Min(m, "least", x...), x[0].PlusConst(-1))
	m.RemoveVars(gone)
	clone := m.Clone()
	clone.DropSpecial()
	if a := clone.Arrays(); len(a.Generals)+len(a.QuadRows) > 0 {
		t.Errorf("DropSpecial left\n%v", clone)
	}
	compact := m.Compact()
	if compact.NumVars() != 3 || compact.String() != m.String() || !strings.Contains(m.String(), "apart: no overlap(x[0] for 1, x[1] for 2)") {
		t.Errorf("got\n%v\nfrom\n%v", compact, m)
	}
	if err := compact.Check(model.Point{1, 2, 1}, 0); err != nil {
		t.Error(err)
	}
}

func TestApproximateKeepsToItsError(t *testing.T) {
	for name, f := range map[string]func(float64) float64{
		"log": math.Log, "sin": math.Sin, "kink": func(x float64) float64 { return math.Abs(x - math.Pi) },
	} {
		const maxError = 1e-3
		m := model.New(name)
		model.Approximate(m, "y", m.Continuous("x", 0, 100), f, 0.1, 20, maxError)
		if err := m.Err(); err != nil {
			t.Fatal(err)
		}
		g, worst := m.Arrays().Generals[0], 0.0
		for i := range len(g.X) - 1 {
			for share := 0.0; share < 1; share += 1.0 / 997 {
				x, y := g.X[i]+share*(g.X[i+1]-g.X[i]), g.Y[i]+share*(g.Y[i+1]-g.Y[i])
				worst = max(worst, math.Abs(f(x)-y))
			}
		}
		if worst > maxError*1.0001 || worst < maxError/10 || g.X[0] != 0.1 || g.X[len(g.X)-1] != 20 {
			t.Errorf("%s: %d points from %v miss by %v", name, len(g.X), g.X[0], worst)
		}
	}
}

func TestLoweringFindsTheBoundsOfNestedFunctions(t *testing.T) {
	m := model.New("nested")
	x := m.Vars("x", model.Continuous, 0, model.Inf, 3)
	m.Add("budget", model.Dot([]int{1, 2, 4}, x).LE(12))
	spread := model.Max(m, "most", x...).Minus(model.Min(m, "least", x...))
	m.Maximize(model.Abs(m, "miss", spread.PlusConst(-5)))
	m.AddQuad("kept", model.Square(x[0]).LE(1000))
	low, err := linearize.Lower(m)
	if err != nil || len(low.Arrays().QuadRows) != 1 {
		t.Fatalf("got %v for\n%v", err, low)
	}
	low.DropSpecial()
	r, err := backends.Solve(t.Context(), testenv.HiGHS(t), low)
	if err != nil || math.Abs(r.Objective-7) > 1e-6 || m.Check(r.Point[:m.NumVars()], 1e-6) != nil {
		t.Errorf("got %v, %v; want 7", r, err)
	}
}
