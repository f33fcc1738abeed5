package backends_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/internal/oracle"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
)

// hard is a market split, whose points are easy to find and whose optimum is out of reach.
func hard() *model.Model {
	rng, m := rand.New(rand.NewPCG(1, 2)), model.New("hard")
	x := m.Binaries("x", 60)
	for i := range 7 {
		over, under := m.Continuous("over", 0, model.Inf, i), m.Continuous("under", 0, model.Inf, i)
		m.Add("split", model.SumOver(len(x), func(j int) model.Expr { return x[j].Times(float64(rng.IntN(100))) }).Plus(under).Minus(over).EQ(1500), i)
		m.SetCost(over, 1)
		m.SetCost(under, 1)
	}
	return m
}

func TestASolversOwnLimitsSaySo(t *testing.T) {
	solvers := testenv.Solvers(t)
	highs, scip := solvers[0], solvers[2]
	for _, c := range []struct {
		solver backends.Solver
		name   string
		value  any
		want   backends.Stop
	}{
		{highs, "time_limit", 0.05, backends.StopTimeLimit},
		{highs, "mip_max_nodes", 1e1, backends.StopNodeLimit},
		{highs, "mip_max_improving_sols", "1", backends.StopSolverLimit},
		{highs, "mip_abs_gap", 1e6, backends.StopSolverLimit},
		{highs, "objective_bound", -1, backends.StopSolverLimit},
		{scip, "limits/time", "0.05", backends.StopTimeLimit},
		{scip, "limits/nodes", "1e1", backends.StopNodeLimit},
		{scip, "limits/absgap", 1e6, backends.StopSolverLimit},
	} {
		if r := solve(t, c.solver, hard(), backends.Native(c.name, c.value)); r.Stop != c.want || r.Proof != "" || r.Status != backends.Feasible && r.Status != backends.Unknown {
			t.Errorf("%s: got %v", c.name, r)
		}
	}
	if r := solve(t, highs, coverOne(), backends.Native("mip_max_nodes", 1e6)); r.Status != backends.Optimal {
		t.Errorf("a million nodes: got %v", r)
	}
	if _, err := backends.Solve(t.Context(), highs, coverOne(), backends.Native("solve_relaxation", true)); !errors.Is(err, backends.ErrOption) {
		t.Errorf("solve_relaxation: got %v", err)
	}
}

func TestAnOptionThatActsOnLoadingComesInTime(t *testing.T) {
	m := model.New("large")
	m.Add("row", m.Continuous("x", 0, 1).Times(5000).LE(1))
	if _, err := backends.Solve(t.Context(), testenv.HiGHS(t), m, backends.Native("large_matrix_value", 1000)); err == nil {
		t.Error("HiGHS took a coefficient that the option forbids")
	}
}

func TestProgressHasNoObjectiveBeforeAPoint(t *testing.T) {
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		heard := 0
		_, err := backends.Solve(ctx, solver, hard(), backends.Cutoff(0.5), backends.OnProgress(func(p backends.Progress) {
			if heard++; !math.IsInf(p.Objective, 1) {
				t.Errorf("the objective is %v", p.Objective)
			}
			if heard == 5 {
				cancel()
			}
		}))
		if err != nil || heard < 5 {
			t.Errorf("%d reports, %v", heard, err)
		}
	})
}

func TestALibraryPrintsNothing(t *testing.T) {
	solvers := testenv.Solvers(t)
	if os.Getenv("MILP_TEST_CHILD") != "" {
		for _, solver := range solvers {
			for _, m := range []*model.Model{coverOne(), portfolio(6, 2), portfolio(6, 6)} {
				solve(t, solver, m, backends.OnLog(func(string) {}))
				solve(t, solver, m, backends.OnLog(func(string) {}), backends.Relax(), backends.Tolerance(1e-10))
			}
			_, _ = backends.Solve(t.Context(), solver, coverOne(), backends.Native("limits/nodes", -7))
		}
		return
	}
	child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	child.Env = append(os.Environ(), "MILP_TEST_CHILD=1")
	if out, err := child.CombinedOutput(); err != nil || !strings.HasPrefix(string(out), "PASS\n") {
		t.Errorf("%v\n%s", err, out)
	}
}

func TestPrioritiesAreHonouredOrReported(t *testing.T) {
	m := coverOne()
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		r := solve(t, solver, m, backends.Priorities(map[model.Var]int{m.Var(1): 5}))
		if r.Objective != 1 || warned(r, "priorities") != (solver.Name() == "highs") {
			t.Errorf("got %v %q", r, r.Warnings)
		}
	})
}

func TestAPartialStartIsFilledIn(t *testing.T) {
	m := hard()
	fixed := map[model.Var]float64{}
	for j := range 56 {
		fixed[m.Var(j)] = float64(j % 2)
	}
	best := m.Clone()
	for v, x := range fixed {
		best.Fix(v, x)
	}
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		r, err := backends.Solve(ctx, solver, m, backends.PartialStart(fixed), backends.OnProgress(func(backends.Progress) { cancel() }))
		if want := solve(t, solver, best).Objective; err != nil || !(r.Objective <= 1.011*want) {
			t.Errorf("got %v, %v; the start is worth %v", r, err, want)
		}
		cover := coverOne()
		if r := solve(t, solver, cover, backends.PartialStart(map[model.Var]float64{cover.Var(0): 0, cover.Var(1): 0})); r.Objective != 1 || !warned(r, "partial start was left out") {
			t.Errorf("an infeasible one gave %v %q", r, r.Warnings)
		}
	})
}

func TestARaceNamesItsWinner(t *testing.T) {
	race := backends.Race(testenv.Solvers(t)...)
	rng := rand.New(rand.NewPCG(7, 7))
	for range 60 {
		m := oracle.Random(rng, true)
		optimum, feasible := oracle.Solve(m)
		r := solve(t, race, m, backends.Threads(3))
		if r.HasSolution() != feasible || feasible && r.Objective != optimum || r.Proof == "" || !slices.Contains([]string{"highs", "lpsolve", "scip"}, r.Backend) {
			t.Fatalf("got %v, want %v\n%v", r, optimum, m)
		}
	}
	if r := solve(t, race, coverOne(), backends.Threads(1)); r.Backend != "highs" {
		t.Errorf("with one thread: got %v", r)
	}
	if r := solve(t, race, coverOne(), backends.Threads(3), backends.Native("limits/nodes", 100)); r.Backend != "scip" || r.Objective != 1 {
		t.Errorf("with an option of SCIP's: got %v", r)
	}
	best := model.Inf
	r := solve(t, race, hard(), backends.Threads(3), backends.TimeLimit(400*time.Millisecond), backends.OnSolution(func(p model.Point) { best = min(best, hard().Arrays().Objective(p)) }))
	if r.Stop != backends.StopTimeLimit || r.Objective > best+1e-4 || r.Bound > 1e-6 {
		t.Errorf("stopped: got %v, and the best point was %v", r, best)
	}
}

// renamed lets two fakes race.
type renamed struct {
	backends.Solver
	name string
}

func (r renamed) Name() string { return r.name }

func TestAStoppedRaceHasTheBestOfEach(t *testing.T) {
	stopped := backends.Outcome{Status: backends.Unknown, Stop: backends.StopNodeLimit}
	finder, prover := stopped, stopped
	finder.Point, finder.Bound, prover.Point, prover.Bound = model.Point{0, 1}, 0, model.Point{1, 1}, 0.75
	race := backends.Race(renamed{claiming(prover), "prover"}, renamed{claiming(finder), "finder"})
	if r := solve(t, race, coverOne(), backends.Threads(2)); r.Objective != 2 || r.Bound != 0.75 || r.Backend != "finder" || r.Stop != backends.StopNodeLimit {
		t.Errorf("got %v", r)
	}
}

func TestAResultPrintsAndSaysWhyItHasNoSolution(t *testing.T) {
	m := coverOne()
	if r := solve(t, testenv.HiGHS(t), m); r.String() != "optimal 1 (highs; proof: certificate)" || r.Err() != nil {
		t.Errorf("got %v, %v", r, r.Err())
	}
	m.Add("none", m.Var(0).Plus(m.Var(1)).LE(0))
	if err := solve(t, testenv.HiGHS(t), m).Err(); !errors.Is(err, backends.ErrNoSolution) || !strings.Contains(err.Error(), "infeasible") {
		t.Errorf("got %v", err)
	}
}

func TestOptionsForOneBackendActLikeAnyOthers(t *testing.T) {
	m := coverOne()
	none := backends.PartialStart(map[model.Var]float64{m.Var(0): 0, m.Var(1): 0})
	race := backends.Race(testenv.Solvers(t)...)
	for _, name := range []string{"race", "highs", "scip"} {
		r := solve(t, race, m, backends.Threads(1), backends.For(name, none))
		if warned(r, "partial start") != (name != "scip") || r.Proof != backends.ProofCertificate {
			t.Errorf("for %s: got %v %q", name, r, r.Warnings)
		}
	}
}
