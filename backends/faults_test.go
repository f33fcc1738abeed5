package backends_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/internal/medium"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
)

func TestASessionForgetsSetsThatAreDropped(t *testing.T) {
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		m := model.New("sets")
		x, y := m.Continuous("x", 0, 3), m.Continuous("y", 0, 4)
		m.AddSOS(model.SOS{Name: "either", Type: 1, Vars: []model.Var{x, y}})
		m.Maximize(x.Plus(y))
		session := backends.Open(solver, m)
		defer session.Close()
		for _, want := range []float64{4, 7} {
			r, err := session.Solve(t.Context(), backends.NoConfirm())
			if err != nil || r.Objective != want {
				t.Errorf("got %v, %v; want %v", r, err, want)
			}
			m.DropSpecial()
		}
	})
}

func TestARaceCanBeWrapped(t *testing.T) {
	m, row, optimum := workshop(-1)
	m.Add("capacity", row)
	wrapped := renamed{backends.Race(testenv.Solvers(t)...), "mine"}
	r := solve(t, wrapped, m)
	if !near(r.Objective, optimum) || r.Proof != backends.ProofCertificate {
		t.Errorf("got %v, want %v", r, optimum)
	}
	if r := solve(t, wrapped, coverOne(), backends.Relax()); r.Objective != 1 || !r.HasDuals() {
		t.Errorf("the relaxation: got %v", r)
	}
}

func TestAConstantHidesNoCornerOfAFront(t *testing.T) {
	m := model.New("front")
	x, y := m.Continuous("x", 0, 10), m.Continuous("y", 0, 10)
	m.Add("steep", x.Times(3).Plus(y).GE(6))
	m.Add("even", x.Plus(y).GE(4))
	m.Add("flat", x.PlusTerm(3, y).GE(6))
	for _, constant := range []float64{0, 1e7, -1e12} {
		first, second := backends.Level{Objective: x.PlusConst(constant)}, backends.Level{Objective: y.PlusConst(constant)}
		front, err := backends.Pareto(t.Context(), testenv.HiGHS(t), m, first, second)
		if err != nil || len(front.Results) != 4 || !front.Complete {
			t.Errorf("with %v: got %+v, %v", constant, front, err)
		}
	}
}

func TestCostRangesInMixedUnits(t *testing.T) {
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		report, err := solve(t, solver, read(t, "testdata/ranges-units.lp")).Sensitivity(t.Context())
		if err != nil || math.Abs(report.Vars[0].CostRange.Lower+109226.67) > 0.01 {
			t.Errorf("got %+v, %v", report, err)
		}
	})
}

func TestPricesKeepEveryChoice(t *testing.T) {
	m := model.New("plants")
	big, small := m.Continuous("big", 0, 100), m.Continuous("small", 0, 100)
	batch := m.NewVar("batch", model.SemiContinuous, 40, 100)
	on := m.Binary("on")
	m.AddIndicator(model.Indicator{Name: "off", If: on, Is: false, Then: big.LE(0)})
	demand := m.Add("demand", model.Sum(big, small, batch).GE(10))
	m.Minimize(big.Plus(on.Times(500)).PlusTerm(7, small).PlusTerm(2, batch))
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		r := solve(t, solver, m)
		priced, err := backends.Prices(t.Context(), solver, m, r.Point)
		if err != nil || priced.Objective != 70 || priced.Dual(demand) != 7 || priced.ReducedCost(batch) != -5 {
			t.Errorf("got %v, %v", priced, err)
		}
		if _, err := backends.Prices(t.Context(), solver, m, make(model.Point, 4)); !errors.Is(err, model.ErrViolated) {
			t.Errorf("at no solution: got %v", err)
		}
	})
}

func TestAContinuousValueIsAtItsVertex(t *testing.T) {
	m := model.New("lot")
	made, on := m.Continuous("made", 0, 100), m.Binary("on")
	m.Add("demand", made.GE(55))
	m.Add("setup", made.PlusTerm(-100, on).LE(0))
	m.Minimize(made.PlusTerm(10, on))
	short := loosened(func(a *model.Arrays) { a.RowLower[0] -= 1e-6 })
	r := solve(t, liar{testenv.HiGHS(t), "liar", short, aboutIntegers}, m, backends.NoConfirm())
	if r.Value(made) != 55 {
		t.Errorf("got %v", r.Value(made))
	}
}

func TestAFeasibleModelHasNoConflict(t *testing.T) {
	for _, solver := range withOwnLPs(t) {
		for _, file := range []string{"big-m-both.lp", "wide-bounds.lp"} {
			conflict, err := backends.FindConflict(t.Context(), solver, read(t, "testdata/certify/"+file))
			if !errors.Is(err, backends.ErrFeasible) {
				t.Errorf("%s: got %v, %v", file, conflict, err)
			}
		}
		conflict, err := backends.FindConflict(t.Context(), liar{solver, "liar", sayInfeasible, aboutIntegers}, medium.Generate(0).Model)
		if !errors.Is(err, backends.ErrFeasible) {
			t.Errorf("on a liar's word: got %v, %v", conflict, err)
		}
	}
}

func TestBoundsThatStandForNoLimitAreSolved(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 60 {
		limit := []float64{math.MaxInt32, 1e12, 1e15}[rng.IntN(3)]
		wide, tight := model.New("wide"), model.New("tight")
		seed := rng.Uint64()
		for m, upper := range map[*model.Model]float64{wide: limit, tight: 1000} {
			numbers := rand.New(rand.NewPCG(seed, 0))
			draw := func() []int {
				return []int{1 + numbers.IntN(9), 1 + numbers.IntN(9), 1 + numbers.IntN(9), 1 + numbers.IntN(9)}
			}
			var x []model.Var
			for j := range 4 {
				x = append(x, m.Integer("x", 0, upper, j))
			}
			m.Add("need", model.Dot(draw(), x).GE(float64(20+numbers.IntN(80))))
			m.Add("balance", model.EQ(model.Dot(draw()[:2], x[:2]), model.Dot(draw()[:2], x[2:])))
			m.Minimize(model.Dot(draw(), x))
		}
		got, want := solve(t, testenv.HiGHS(t), wide), solve(t, testenv.HiGHS(t), tight)
		if got.Objective != want.Objective || got.Proof != backends.ProofCertificate {
			t.Errorf("got %v, want %v\n%v", got, want, wide)
		}
	}
}

func TestWarningsHaveKinds(t *testing.T) {
	m := coverOne()
	m.Add("nothing", model.Const(0).LE(5))
	r := solve(t, testenv.HiGHS(t), m, backends.For("higs", backends.Seed(1)), backends.Start(model.Point{0, 0}))
	for _, kind := range []backends.WarningKind{backends.WarnModel, backends.WarnOption, backends.WarnStart} {
		if !r.Warned(kind) {
			t.Errorf("there is no warning of the kind %s in %q", kind, r.Warnings)
		}
	}
	if len(r.Warnings) != 3 || len(r.Diagnostics) != 3 {
		t.Errorf("got %q and %q", r.Warnings, r.Diagnostics)
	}
}

func TestAnAbsoluteGapEndsASolve(t *testing.T) {
	m := marketSplit(4)
	r := solve(t, testenv.HiGHS(t), m, backends.AbsoluteGap(40))
	if distance := r.Objective - r.Bound; r.Status != backends.Optimal || distance > 40 || distance < 1 {
		t.Errorf("got %v with the bound %v", r, r.Bound)
	}
}

func TestAConflictKeepsNoBoundForTheSakeOfABigM(t *testing.T) {
	m := model.New("dock")
	windows, lengths := [][2]float64{{0, 5}, {0, 18}, {4, 5}, {4, 20}, {5, 7}}, []float64{3, 6, 4, 4, 2}
	var starts []model.Var
	for k, window := range windows {
		starts = append(starts, m.Continuous("start", window[0], window[1], k))
	}
	for k := range starts {
		for l := range k {
			before := func(x, y int) model.Constraint { return model.LE(starts[x].PlusConst(lengths[x]), starts[y]) }
			m.Require("apart", model.Or(before(k, l), before(l, k)), l, k)
		}
	}
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		conflict, err := backends.FindConflict(t.Context(), solver, m)
		if err != nil || len(conflict.Members) != 5 || !conflict.Irreducible {
			t.Errorf("got %v, %v", conflict, err)
		}
	})
}
