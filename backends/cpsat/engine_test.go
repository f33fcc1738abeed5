package cpsat_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/cpsat"
	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/internal/oracle"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
)

// expect checks the engine's own claim, with nothing to correct it.
func expect(t *testing.T, m *model.Model, optimum float64, feasible bool) {
	t.Helper()
	check(t, m, testenv.RunEngine(t, cpsat.New(), m, driver.Options{Threads: 1}), optimum, feasible)
}

func check(t *testing.T, m *model.Model, out driver.Outcome, optimum float64, feasible bool) {
	t.Helper()
	if !feasible {
		if out.Status != driver.Infeasible {
			t.Fatalf("got %s, want infeasible\n%v", out.Status, m)
		}
		return
	}
	if out.Status != driver.Optimal {
		t.Fatalf("got %s, want %v\n%v", out.Status, optimum, m)
	}
	got := m.Arrays().Objective(out.Point)
	if err := m.Check(out.Point, 1e-9); err != nil || math.Abs(got-optimum) > 1e-6 || math.Abs(out.Bound-optimum) > 1e-6 {
		t.Fatalf("got %v with bound %v and error %v, want %v\n%v", got, out.Bound, err, optimum, m)
	}
}

func TestNativeConstraintsAgreeWithBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 400 {
		m := oracle.Random(rng, true)
		m.Minimize(m.Objective())
		operand := func() model.Expr {
			e := model.Const(float64(rng.IntN(3)))
			for range rng.IntN(3) {
				e = e.PlusTerm(float64(rng.IntN(5)-2), m.Var(rng.IntN(m.NumVars())))
			}
			return e
		}
		args := []model.Expr{operand(), operand(), operand()}
		target := m.Var(m.NumVars() - 1)
		m.Require("g", []model.General{
			model.AllDifferent(args...),
			model.NoOverlap(args, []float64{1, float64(rng.IntN(4)) / 2, 0}),
			{Op: model.OpMax, Var: target, Args: []model.Expr{args[0].Times(0.5), args[1]}},
			{Op: model.OpMin, Var: target, Args: args},
			{Op: model.OpAbs, Var: target, Args: args[:1]},
		}[rng.IntN(5)])
		optimum, feasible := oracle.Solve(m)
		expect(t, m, optimum, feasible)
	}
}

// sparseMixed has continuous variables and infinite bounds, in rows of few terms, so that
// many draws can be taken.
func sparseMixed(rng *rand.Rand) *model.Model {
	m := model.New("mixed")
	pick := func(values ...float64) float64 { return values[rng.IntN(len(values))] }
	var objective model.Expr
	for j := range 5 {
		v := m.NewVar("x", model.Continuous, pick(0, 0, -1.5, -model.Inf), pick(4, 2.25, 1e12, model.Inf), j)
		if j == 0 {
			m.SetKind(v, model.Integer)
		}
		objective = objective.PlusTerm(pick(0, 1, 1, 0.3, -1), v)
	}
	for i := range 2 + rng.IntN(4) {
		var e model.Expr
		for range 2 + rng.IntN(2) {
			e = e.PlusTerm(pick(1, 1, 1, -1, -1, -1, 2, 0.5), m.Var(rng.IntN(5)))
		}
		rhs := pick(0, 1, 3, 0.7)
		m.Add("row", []model.Constraint{e.LE(rhs), e.GE(rhs), e.GE(rhs), e.EQ(rhs)}[rng.IntN(4)], i)
	}
	m.Minimize(objective)
	return m
}

func TestContinuousAndUnboundedVariablesAreTakenExactlyOrNotAtAll(t *testing.T) {
	solver, reference := testenv.Require(t, cpsat.New()), testenv.HiGHS(t)
	rng := rand.New(rand.NewPCG(2, 1))
	const draws = 600
	taken := 0
	for range draws {
		m := sparseMixed(rng)
		out, err := testenv.TryEngine(t.Context(), solver, m, driver.Options{Threads: 1})
		if errors.Is(err, driver.ErrUnsupported) {
			continue
		}
		if err != nil {
			t.Fatal(err)
		}
		if out.Point != nil && math.Abs(out.Bound) > 1e6 {
			continue // past what the reference can judge
		}
		taken++
		want, err := backends.Solve(t.Context(), reference, m)
		if err != nil || want.Status == driver.Unbounded {
			t.Fatalf("the reference gave %+v, %v\n%v", want, err, m)
		}
		check(t, m, out, want.Objective, want.HasSolution())
	}
	if taken < draws/4 {
		t.Errorf("only %d of %d models were taken", taken, draws)
	}
}

func TestKnownOptima(t *testing.T) {
	for name, c := range map[string]struct {
		build func(m *model.Model)
		want  float64
	}{
		"decimals that floats would round": {func(m *model.Model) {
			x := m.Vars("x", model.Integer, 0, 9, 2)
			m.Add("r", model.Dot([]float64{0.1, 0.2}, x).EQ(0.3))
			m.Minimize(x[0].Times(1.01).PlusConst(0.5))
		}, 1.51},
		"thirds": {func(m *model.Model) {
			x := m.Integer("x", 0, 9)
			m.Add("r", x.Times(1.0/3).EQ(1))
			m.Minimize(x)
		}, 3},
		"a bound that subtraction has blurred": {func(m *model.Model) {
			x := m.Integer("x", 0, 9)
			m.Add("r", x.PlusConst(0.1).LE(4.1))
			m.Minimize(x.Times(-1))
		}, -4},
		"an odd cycle, whose optimum is in halves": {func(m *model.Model) {
			x := m.Vars("x", model.Continuous, 0, 1, 3)
			for i := range x {
				m.Add("edge", x[i].Plus(x[(i+1)%3]).GE(1), i)
			}
			m.Minimize(model.Sum(x...))
		}, 1.5},
		"a schedule with continuous times and no horizon": {func(m *model.Model) {
			start, lengths := m.Vars("start", model.Continuous, 0, model.Inf, 3), []float64{1.5, 2, 0.25}
			m.Require("machine", model.NoOverlap(start, lengths))
			m.Add("wait", start[1].Minus(start[0]).GE(2.1))
			m.Minimize(model.Max(m, "makespan", start[0].PlusConst(1.5), start[1].PlusConst(2), start[2].PlusConst(0.25)))
		}, 4.1},
		"an optimum far from the origin": {func(m *model.Model) {
			x := m.Vars("x", model.Integer, 0, model.Inf, 2)
			m.Add("r", x[0].Minus(x[1]).EQ(1e11))
			m.Minimize(model.Sum(x...))
		}, 1e11},
	} {
		t.Run(name, func(t *testing.T) {
			m := model.New(name)
			c.build(m)
			expect(t, m, c.want, true)
		})
	}
}

func TestARefusalSaysWhereAndWhy(t *testing.T) {
	solver := testenv.Require(t, cpsat.New())
	for want, build := range map[string]func(m *model.Model, n model.Var){
		"row 0: has the number 3.14159":            func(m *model.Model, n model.Var) { m.Add("r", n.Times(math.Pi).LE(9)) },
		"variable 0, row -1: has a cost":           func(m *model.Model, n model.Var) { m.Minimize(n.Times(math.Sqrt2)) },
		"variable 1, row -1: lacks a finite bound": func(m *model.Model, _ model.Var) { m.Minimize(m.Integer("y", -model.Inf, 0)) },
		"row 0: passes 2^53": func(m *model.Model, n model.Var) {
			m.Add("r", n.Times(1e-13).PlusTerm(1e3, m.Binary("b")).LE(5))
		},
		"constraint when has the number": func(m *model.Model, n model.Var) {
			m.AddIndicator(model.Indicator{Name: "when", If: m.Binary("b"), Then: n.Times(math.E).LE(3)})
		},
		"is continuous, and its rows": func(m *model.Model, _ model.Var) {
			x := m.Vars("x", model.Continuous, 0, 9, 2)
			m.Add("r", model.Dot([]int{2, 3}, x).LE(7))
			m.Add("s", model.Dot([]int{5, 1}, x).LE(7))
		},
	} {
		m := model.New("refused")
		build(m, m.Integer("n", 0, 9))
		_, err := testenv.TryEngine(t.Context(), solver, m, driver.Options{})
		if !errors.Is(err, driver.ErrUnsupported) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestNativeParameters(t *testing.T) {
	m := model.New("one")
	m.Minimize(m.Integer("x", 1, 9))
	var log strings.Builder
	testenv.RunEngine(t, cpsat.New(), m, driver.Options{
		Threads: 3, Seed: 7,
		Native: map[string]any{"linearization_level": "2", "use_lns": false, "ignore_subsolvers": "core,max_lp", "max_deterministic_time": 2.5},
		OnLog:  func(line string) { log.WriteString(line) },
	})
	for _, want := range []string{"num_workers: 3", "random_seed: 7", "linearization_level: 2", "use_lns: false", `ignore_subsolvers: "max_lp"`, "max_deterministic_time: 2.5"} {
		if !strings.Contains(log.String(), want) {
			t.Errorf("the log lacks %q", want)
		}
	}
	for name, value := range map[string]any{"fix_variables_to_their_hinted_value": true, "use_lns": 7, "num_workers": -1} {
		_, err := testenv.TryEngine(t.Context(), cpsat.New(), m, driver.Options{Native: map[string]any{name: value}})
		if !errors.Is(err, driver.ErrOption) || !strings.Contains(err.Error(), name) {
			t.Errorf("%s gave %v", name, err)
		}
	}
}
