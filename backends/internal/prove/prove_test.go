package prove_test

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/prove"
	"github.com/milp/milp/backends/internal/search"
	"github.com/milp/milp/certificate"
	"github.com/milp/milp/internal/medium"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
)

func taskFor(t *testing.T, m *model.Model) prove.Task {
	t.Helper()
	solver := testenv.HiGHS(t)
	engine, err := solver.NewEngine()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(engine.Close)
	solveLP := func(ctx context.Context, a model.Arrays, _ bool) driver.Outcome {
		lp := search.NewLP(solver, a)
		defer lp.Close()
		out, _ := lp.Solve(ctx, driver.LPLimits{})
		return out
	}
	return prove.Task{Model: m, NewLP: engine.(driver.Relaxer).NewLP, SolveLP: solveLP, Cutoff: model.Inf, Lazy: &driver.Tree{}, Threads: 2}
}

func checked(t *testing.T, task prove.Task) (certificate.Verdict, prove.Result) {
	t.Helper()
	built := prove.Run(t.Context(), task)
	verdict, err := certificate.Check(t.Context(), task.Model, built.Certificate)
	if err != nil {
		t.Fatal(err)
	}
	return verdict, built
}

func TestKnownOptimaAreFoundAndProvedFromNothing(t *testing.T) {
	for seed := range uint64(2 * len(medium.Families())) {
		c := medium.Generate(seed)
		verdict, _ := checked(t, taskFor(t, c.Model))
		switch {
		case verdict.Infeasible != (c.Status == "infeasible") || verdict.Unbounded != (c.Status == "unbounded"):
			t.Errorf("seed %d, %s: got %+v, want %s", seed, c.Family, verdict, c.Status)
		case c.Status == "optimal" && max(math.Abs(verdict.Bound-c.Optimum), math.Abs(verdict.Objective-c.Optimum)) > 1e-6*max(1, math.Abs(c.Optimum)):
			t.Errorf("seed %d, %s: got %+v, want %v", seed, c.Family, verdict, c.Optimum)
		}
	}
}

func TestParityIsRefutedWithoutBounds(t *testing.T) {
	m := model.New("parity")
	x := m.Vars("x", model.Integer, -model.Inf, model.Inf, 3)
	m.Add("odd", model.Dot([]int{6, 10, -14}, x).EQ(7))
	if verdict, built := checked(t, taskFor(t, m)); !verdict.Infeasible || built.Nodes > 1 {
		t.Errorf("got %+v in %d nodes", verdict, built.Nodes)
	}
}

// knapsacks returns independent knapsacks, each of which takes some branching.
func knapsacks(count, items int) *model.Model {
	m, rng := model.New("knapsacks"), rand.New(rand.NewPCG(1, 1))
	var gain model.Expr
	for k := range count {
		x, weights, values := m.Binaries("x", items), make([]float64, items), make([]float64, items)
		for j := range x {
			weights[j] = 100 + 900*rng.Float64()
			values[j] = weights[j] + 10*rng.Float64()
		}
		m.Add("room", model.Dot(weights, x).LE(250*float64(items)), k)
		gain = gain.Plus(model.Dot(values, x))
	}
	m.Maximize(gain)
	return m
}

func TestIndependentBlocksAddUpAndDoNotMultiply(t *testing.T) {
	verdict, built := checked(t, taskFor(t, knapsacks(20, 10)))
	if verdict.Bound-verdict.Objective > 1e-6*verdict.Objective || built.Nodes > 20<<10 {
		t.Errorf("got %+v in %d nodes", verdict, built.Nodes)
	}
}

func TestAnAllowanceEndsTheSearchWithABoundThatChecks(t *testing.T) {
	task := taskFor(t, knapsacks(1, 60))
	task.Plain, task.Allowance = true, prove.Allowance{Assured: 0.003, Usual: 0.003, Most: 0.003}
	verdict, first := checked(t, task)
	_, second := checked(t, task)
	if math.IsInf(verdict.Bound, 0) || verdict.Bound-verdict.Objective < 1e-3 || first.Work > 0.01 || first.Nodes != second.Nodes {
		t.Errorf("got %+v after %v of work and %d nodes, and then %d nodes", verdict, first.Work, first.Nodes, second.Nodes)
	}
}

// noisy is an LP whose multipliers are wrong.
type noisy struct {
	driver.LP
	rng *rand.Rand
}

func (n noisy) Solve(ctx context.Context, limits driver.LPLimits) (driver.Outcome, error) {
	out, err := n.LP.Solve(ctx, limits)
	for _, multipliers := range [][]float64{out.Duals, out.Farkas} {
		for i := range multipliers {
			multipliers[i] *= []float64{1, -1, 1.01, math.NaN()}[n.rng.IntN(4)]
		}
	}
	return out, err
}

func TestWrongMultipliersProveNothingFalse(t *testing.T) {
	task := taskFor(t, knapsacks(1, 12))
	truth, _ := checked(t, task)
	honest := task.NewLP
	task.Threads, task.Allowance = 1, prove.Allowance{Assured: 0.2, Usual: 0.2, Most: 0.2}
	task.NewLP = func(a model.Arrays) (driver.LP, error) {
		lp, err := honest(a)
		return noisy{lp, rand.New(rand.NewPCG(2, 2))}, err
	}
	if verdict, _ := checked(t, task); verdict.Bound < truth.Objective || verdict.Objective > truth.Objective {
		t.Errorf("got %+v, with the optimum at %v", verdict, truth.Objective)
	}
}

func TestBoundsThatEitherSideOfASetGivesAreFoundAtTheRoot(t *testing.T) {
	m := model.New("lifts")
	sales := m.Vars("sell", model.Continuous, 0, model.Inf, 25)
	for i, sell := range sales {
		lifts := m.Vars("lift", model.Continuous, 0, model.Inf, 2)
		m.AddSOS(model.SOS{Type: 1, Vars: lifts})
		m.Add("first", sell.Minus(lifts[0]).LE(4), i)
		m.Add("second", sell.Minus(lifts[1]).LE(7), i)
	}
	m.Add("joined", model.Sum(sales...).GE(1))
	m.Maximize(model.Sum(sales...))
	task := taskFor(t, m)
	task.Allowance = prove.Allowance{Assured: 0.1, Usual: 0.1, Most: 0.1}
	if verdict, built := checked(t, task); math.Abs(verdict.Bound-175) > 1e-3 || math.Abs(verdict.Objective-175) > 1e-3 {
		t.Errorf("got %+v in %d nodes", verdict, built.Nodes)
	}
}
