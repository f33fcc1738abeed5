package cpsat_test

import (
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/cpsat"
	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/backends/lpsolve"
	"github.com/milp/milp/backends/scip"
	"github.com/milp/milp/internal/oracle"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
)

const orderVariable = "MILP_TEST_LOAD_ORDER"

var libraries = map[string]backends.Solver{"highs": highs.New(), "scip": scip.New(), "cpsat": cpsat.New(), "lpsolve": lpsolve.New()}

func smallKnapsack() *model.Model {
	m := model.New("knapsack")
	take := m.Binaries("take", 4)
	m.Add("capacity", model.Dot([]int{5, 4, 3, 2}, take).LE(7))
	m.Minimize(model.Dot([]int{-8, -7, -5, -3}, take))
	return m
}

// A process loads each library once, so each order needs a process of its own.
func TestBackendsLoadInAnyOrder(t *testing.T) {
	if order := os.Getenv(orderVariable); order != "" {
		solveInOrder(t, strings.Fields(order))
		return
	}
	for _, solver := range libraries {
		testenv.Require(t, solver)
	}
	var first []string
	names := []string{"highs", "scip", "cpsat"}
	oracle.Permutations(names, func() {
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), orderVariable+"="+strings.Join(names, " ")+" lpsolve")
		output, err := child.CombinedOutput()
		lines := slices.Sorted(strings.Lines(string(output)))
		if first == nil {
			first = lines
		}
		if err != nil || !slices.Equal(lines, first) {
			t.Errorf("in the order %v: %v\n%s\nand in the first:\n%s", names, err, output, first)
		}
	})
}

func solveInOrder(t *testing.T, names []string) {
	for _, name := range names {
		version, err := libraries[name].Version()
		fmt.Println(name, version, err)
	}
	for _, name := range names {
		m := smallKnapsack()
		check(t, m, testenv.RunEngine(t, libraries[name], m, driver.Options{}), -12, true)
	}
}

func TestItRaces(t *testing.T) {
	race := backends.Race(testenv.Require(t, cpsat.New()), testenv.HiGHS(t))
	m := smallKnapsack()
	if r, err := race.Solve(t.Context(), m, backends.Threads(2)); err != nil || r.Objective != -12 {
		t.Errorf("got %+v, %v", r, err)
	}
	// The race goes on without a solver that refuses the model.
	m.SetCost(m.Var(3), -3.0000000000000004)
	if r, err := race.Solve(t.Context(), m, backends.Threads(2)); err != nil || r.Backend != "highs" {
		t.Errorf("got %+v, %v", r, err)
	}
}

// The stages after the engine must not take a native constraint for absent.
func TestNativeConstraintsSurviveTheChecks(t *testing.T) {
	solver := testenv.Require(t, cpsat.New())
	for _, kind := range []model.Kind{model.Integer, model.Continuous} {
		for horizon, want := range map[float64]backends.Status{20: backends.Optimal, 2: backends.Infeasible} {
			m := model.New("one machine")
			start := m.Vars("start", kind, 0, horizon, 3)
			m.Require("machine", model.NoOverlap(start, []float64{2, 3, 4}))
			m.Minimize(model.Max(m, "makespan", start[0].PlusConst(2), start[1].PlusConst(3), start[2].PlusConst(4)))
			r, err := backends.Solve(t.Context(), solver, m)
			if err != nil || r.Status != want || r.HasSolution() && r.Objective != 9 {
				t.Errorf("%v times up to %v: got %v, %v", kind, horizon, r, err)
			}
		}
	}
}
