// Package backendtest is the conformance suite for backends. A backend joins with
// one call:
//
//	func TestConformance(t *testing.T) { backendtest.Run(t, mysolver.New()) }
package backendtest

import (
	"errors"
	"math"
	"os"
	"slices"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/model"
)

// Run tests a backend. If its solver is not installed, the test is skipped, or
// fails when the environment variable CI is true.
//
// An engine whose abilities say Exact may refuse a model with an infinite bound. One that
// says Batch need report nothing until a run ends.
func Run(t *testing.T, solver backends.Solver) {
	if _, err := solver.Version(); errors.Is(err, backends.ErrUnavailable) && os.Getenv("CI") != "true" {
		t.Skip(err)
	} else if err != nil {
		t.Fatal(err)
	}
	able, names := describe(t, solver)
	for name, test := range map[string]func(suite){
		"Statuses": statuses, "BruteForce": bruteForce, "Cutoff": cutoff, "Duals": duals, "Resolve": resolve,
		"BigM": bigM, "Lexicographic": lexicographic, "Conflict": conflict, "Lazy": lazy,
		"Start": start, "Stopping": stopping, "Options": options, "Callbacks": listening, "Concurrent": concurrent,
	} {
		t.Run(name, func(t *testing.T) { test(suite{t, solver, able, names}) })
	}
}

type suite struct {
	*testing.T
	solver backends.Solver
	able   backends.Abilities
	// names holds the backends that a result may name.
	names []string
}

func describe(t *testing.T, solver backends.Solver) (able backends.Abilities, names []string) {
	names = []string{solver.Name()}
	engine, err := solver.NewEngine()
	if errors.Is(err, backends.ErrUnsupported) {
		return able, names // it runs other solvers' engines
	}
	if err != nil {
		t.Fatal(err)
	}
	defer engine.Close()
	if e, ok := engine.(backends.Able); ok {
		able = e.Abilities()
	}
	if e, ok := engine.(driver.Assisted); ok && able.Exact {
		names = append(names, e.Assistant().Name()) // relaxations go to it
	}
	return able, names
}

// draws returns how many random models to solve: fewer for a solver that starts afresh each time.
func (s suite) draws(usual int) int {
	if s.able.Batch {
		return usual / 5
	}
	return usual
}

func (s suite) solve(m *model.Model, options ...backends.Option) *backends.Result {
	s.Helper()
	r, err := backends.Solve(s.Context(), s.solver, m, options...)
	if err != nil {
		s.Fatalf("%v\n%v", err, m)
	}
	return r
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-6*max(1, math.Abs(b)) }

// expect checks a finished solve against the optimum, or against infeasibility.
func (s suite) expect(m *model.Model, r *backends.Result, optimum float64, feasible bool) {
	s.Helper()
	switch {
	case r.Stop != backends.StopDone || !slices.Contains(s.names, r.Backend):
		s.Fatalf("stop %s on backend %q\n%v", r.Stop, r.Backend, m)
	case !feasible && (r.Status != backends.Infeasible || r.HasSolution()):
		s.Fatalf("got %s, want infeasible\n%v", r.Status, m)
	case feasible && (r.Status != backends.Optimal || !near(r.Objective, optimum) || !near(r.Bound, optimum)):
		s.Fatalf("got %s %v with bound %v, want optimal %v\n%v", r.Status, r.Objective, r.Bound, optimum, m)
	}
}

func knapsack() *model.Model {
	m := model.New("knapsack")
	take := m.Binaries("take", 5)
	m.Add("capacity", model.Dot([]int{12, 2, 1, 1, 4}, take).LE(15))
	m.Maximize(model.Dot([]int{4, 2, 1, 2, 10}, take).PlusConst(100))
	return m
}

const knapsackOptimum = 115
