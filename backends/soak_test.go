package backends_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"sync/atomic"
	"testing"
	"time"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/cpsat"
	"github.com/milp/milp/backends/scip"
	"github.com/milp/milp/internal/oracle"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
)

// soakSize is the number of models for each backend: a quick slice, or what
// MILP_SOAK says, which is "full" or a number.
func soakSize() int {
	if os.Getenv("MILP_SOAK") == "full" {
		return 100_000
	}
	if size, err := strconv.Atoi(os.Getenv("MILP_SOAK")); err == nil {
		return size
	}
	return 900
}

// falsehood says what is false about a result, given the exact optimum.
func falsehood(m *model.Model, r *backends.Result, optimum float64, marginal bool) string {
	sign := 1.0
	if m.Arrays().Maximize {
		sign = -1
	}
	optimum *= sign
	tolerance := 3e-6
	if !math.IsInf(optimum, 0) {
		tolerance *= max(1, math.Abs(optimum))
	}
	switch {
	case r.Status == backends.Unbounded && !math.IsInf(optimum, -1):
		return "it is not unbounded"
	case sign*r.Bound > optimum+tolerance:
		return "the bound excludes the optimum"
	case r.HasSolution() && m.Check(r.Point, 2e-6) != nil:
		return "the point is not feasible"
	case r.Status == backends.Optimal && sign*r.Objective > optimum+tolerance:
		return "there is a better point"
	case r.HasSolution() && sign*r.Objective < optimum-tolerance && !marginal:
		return "no point is that good"
	}
	return ""
}

// tally counts one backend's failures.
type tally struct{ wrong, unsettled atomic.Int64 }

// judge solves a model, and shows the first few failures of each kind.
func (c *tally) judge(t *testing.T, solver backends.Solver, seed int, m *model.Model, optimum float64, marginal bool) {
	r, err := backends.Solve(t.Context(), solver, m, backends.TimeLimit(5*time.Second))
	if err == nil && falsehood(m, r, optimum, marginal) != "" {
		if c.wrong.Add(1) <= 3 {
			t.Errorf("%s, seed %d: %s %v at %v, but %s: the optimum is %v\n%v", solver.Name(), seed, r.Status, r.Objective, r.Point, falsehood(m, r, optimum, marginal), optimum, m)
		}
	} else if (err != nil || r.Status == backends.Feasible || r.Status == backends.Unknown) && c.unsettled.Add(1) <= 3 {
		t.Logf("%s, seed %d is unsettled: %v, %v; the optimum is %v\n%v", solver.Name(), seed, r, err, optimum, m)
	}
}

func TestSoak(t *testing.T) {
	each, solvers := (soakSize()+len(oracle.Families)-1)/len(oracle.Families), testenv.Solvers(t)
	totals := make([]tally, len(solvers))
	t.Cleanup(func() {
		models := each * len(oracle.Families)
		for s, solver := range solvers {
			t.Logf("%s in all: %d models, %d false claims, %d unsettled", solver.Name(), models, totals[s].wrong.Load(), totals[s].unsettled.Load())
			if totals[s].unsettled.Load() > int64(models+999)/1000 {
				t.Error("more than 0.1 % are unsettled")
			}
		}
	})
	for f, family := range oracle.Families {
		t.Run(family.Name, func(t *testing.T) {
			t.Parallel()
			tallies := make([]tally, len(solvers))
			for seed := range each {
				m, optimum := family.Make(rand.New(rand.NewPCG(uint64(seed), uint64(f))))
				for s, solver := range solvers {
					tallies[s].judge(t, solver, seed, m, optimum, family.Marginal)
				}
			}
			for s, solver := range solvers {
				wrong, unsettled := tallies[s].wrong.Load(), tallies[s].unsettled.Load()
				t.Logf("%s, %s: %d models, %d false claims, %d unsettled", solver.Name(), family.Name, each, wrong, unsettled)
				totals[s].wrong.Add(wrong)
				totals[s].unsettled.Add(unsettled)
			}
		})
	}
}

// TestSoakKinds holds logic, the functions and quadratic rows against enumeration.
func TestSoakKinds(t *testing.T) {
	each := max(soakSize()/60, 1)
	for _, solver := range append(testenv.Solvers(t), testenv.Require(t, cpsat.New())) {
		for f, family := range oracle.Kinds {
			t.Run(solver.Name()+"/"+family.Name, func(t *testing.T) {
				t.Parallel()
				soakKind(t, solver, family, uint64(f), each)
			})
		}
	}
}

func mayRefuse(solver backends.Solver, family oracle.Family) bool {
	if solver.Name() == "cpsat" {
		return family.Fractional
	}
	return family.Nonconvex && solver.Name() != "scip"
}

func soakKind(t *testing.T, solver backends.Solver, family oracle.Family, stream uint64, models int) {
	var refused, infeasible, certified, wrong, unsettled int
	for seed := range models {
		m, optimum := family.Make(rand.New(rand.NewPCG(uint64(seed), stream)))
		linear := len(m.Arrays().QuadRows) == 0

		r, err := backends.Solve(t.Context(), solver, m, backends.TimeLimit(10*time.Second), backends.Threads(1))
		switch {
		case mayRefuse(solver, family) && errors.Is(err, backends.ErrUnsupported):
			refused++
			continue
		case err == nil && falsehood(m, r, optimum, false) != "":
			wrong++
			t.Errorf("seed %d: %v, but %s: the optimum is %v\n%v", seed, r, falsehood(m, r, optimum, false), optimum, m)
		case err != nil || r.Proof == "" || linear && r.Proof != backends.ProofCertificate:
			unsettled++
			t.Logf("seed %d is unsettled: %v, %v; the optimum is %v\n%v", seed, r, err, optimum, m)
		case r.Proof == backends.ProofCertificate:
			certified++
		}
		if math.IsInf(optimum, 0) {
			infeasible++
		}
	}
	t.Logf("%s, %s: %d models, %d refused, %d infeasible, %d certified, %d false claims, %d unsettled",
		solver.Name(), family.Name, models, refused, infeasible, certified, wrong, unsettled)
	if unsettled > models/1000 {
		t.Error("more than 0.1 % are unsettled")
	}
}

// With presolving, SCIP loses the optima of these models with quadratic rows. Without derived
// bounds, it branches for ever on the other.
func TestModelsThatSCIPGetsWrongUnaided(t *testing.T) {
	solver := testenv.Require(t, scip.New())
	for seed, name := range map[uint64]string{1841: "products", 3251: "products", 3818: "products", 543: "convex rows", 642: "abs, min and max"} {
		f := slices.IndexFunc(oracle.Kinds, func(family oracle.Family) bool { return family.Name == name })
		m, optimum := oracle.Kinds[f].Make(rand.New(rand.NewPCG(seed, uint64(f))))
		r, err := backends.Solve(t.Context(), solver, m, backends.TimeLimit(10*time.Second))
		if err != nil || r.Status != backends.Optimal || !near(r.Objective, optimum) {
			t.Errorf("%s: got %v, %v; want %v", name, r, err, optimum)
		}
	}
}
