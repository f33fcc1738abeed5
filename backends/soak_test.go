package backends_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strconv"
	"testing"
	"time"

	"github.com/milp/milp/backends"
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

func TestSoak(t *testing.T) {
	each := (soakSize() + len(oracle.Families) - 1) / len(oracle.Families)
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		t.Parallel()
		var allFalse, allUnsettled int
		for f, family := range oracle.Families {
			t.Run(family.Name, func(t *testing.T) {
				var wrong, unsettled int
				for seed := range each {
					m, optimum := family.Make(rand.New(rand.NewPCG(uint64(seed), uint64(f))))
					r, err := backends.Solve(t.Context(), solver, m, backends.TimeLimit(5*time.Second))
					outcome := fmt.Sprint(err)
					if err == nil {
						outcome = fmt.Sprint(r.Status, " ", r.Objective, " at ", r.Point, " with bound ", r.Bound, r.Warnings)
						if fault := falsehood(m, r, optimum, family.Marginal); fault != "" {
							if wrong++; wrong <= 2 {
								t.Errorf("seed %d: %s, but %s: the optimum is %v\n%v", seed, outcome, fault, optimum, m)
							}
							continue
						}
					}
					if err != nil || r.Status == backends.Feasible || r.Status == backends.Unknown {
						if unsettled++; unsettled <= 1 {
							t.Logf("seed %d is unsettled: %s; the optimum is %v\n%v", seed, outcome, optimum, m)
						}
					}
				}
				t.Logf("%s, %s: %d models, %d false claims, %d unsettled", solver.Name(), family.Name, each, wrong, unsettled)
				allFalse, allUnsettled = allFalse+wrong, allUnsettled+unsettled
			})
		}
		total := each * len(oracle.Families)
		t.Logf("%s in all: %d models, %d false claims, %d unsettled", solver.Name(), total, allFalse, allUnsettled)
		if allUnsettled > (total+999)/1000 {
			t.Error("more than 0.1 % are unsettled")
		}
	})
}
