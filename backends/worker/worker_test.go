package worker_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/backendtest"
	"github.com/milp/milp/backends/cpsat"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/backends/lpsolve"
	"github.com/milp/milp/backends/scip"
	"github.com/milp/milp/backends/worker"
	"github.com/milp/milp/internal/oracle"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
)

func knapsack() (*model.Model, []model.Var) {
	m := model.New("knapsack")
	take := m.Binaries("take", 5)
	m.Add("capacity", model.Dot([]int{12, 2, 1, 1, 4}, take).LE(15))
	m.Maximize(model.Dot([]int{4, 2, 1, 2, 10}, take))
	return m, take
}

func ExampleNew() {
	m, _ := knapsack()
	fmt.Println(worker.New(highs.New()).Solve(context.Background(), m))
	// Output: optimal 15 (highs; proof: certificate) <nil>
}

func TestConformance(t *testing.T) {
	for _, solver := range []backends.Solver{highs.New(), scip.New(), lpsolve.New()} {
		t.Run(solver.Name(), func(t *testing.T) { backendtest.Run(t, worker.New(solver)) })
	}
}

func TestEveryKindOfConstraintReachesTheWorker(t *testing.T) {
	logic := model.New("logic")
	x, y, z := logic.Integer("x", 0, 4), logic.Integer("y", 0, 4), logic.Integer("z", 0, 4)
	logic.Require("distinct", model.AllDifferent(x, y, z))
	logic.Require("apart", model.NoOverlap([]model.Var{x, y}, []float64{3, 2}))
	logic.Require("either", model.Or(x.LE(0), z.GE(4)))
	logic.Minimize(x.PlusTerm(2, y).Plus(z).PlusConst(1))

	disc := model.New("disc")
	u, v := disc.Integer("u", 0, 9), disc.Integer("v", 0, 9)
	disc.AddQuad("product", model.Mul(u, v).PlusLinear(u).LE(14))
	model.AddCone(disc, "radius", model.Const(6), u, v)
	disc.Maximize(u.Plus(v))

	for _, c := range []struct {
		solver  backends.Solver
		m       *model.Model
		optimum float64
		proof   backends.Proof
	}{{cpsat.New(), logic, 7, backends.ProofCertificate}, {scip.New(), disc, 7, backends.ProofSolver}} {
		r, err := worker.New(testenv.Require(t, c.solver)).Solve(t.Context(), c.m)
		if err != nil || r.Objective != c.optimum || r.Proof != c.proof {
			t.Errorf("%s: got %v, %v", c.solver.Name(), r, err)
		}
	}
}

// The difference between the two is what a kept worker adds to a small solve.
func BenchmarkSmallSolves(b *testing.B) {
	var models []*model.Model
	for seed := range uint64(100) {
		models = append(models, oracle.Random(rand.New(rand.NewPCG(seed, 0)), false))
	}
	for name, solver := range map[string]backends.Solver{"direct": highs.New(), "worker": worker.New(highs.New())} {
		b.Run(name, func(b *testing.B) {
			testenv.Require(b, solver)
			for k := 0; b.Loop(); k++ {
				if _, err := backends.Solve(b.Context(), solver, models[k%len(models)]); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func TestTheProverCanKeepItsLPsLocal(t *testing.T) {
	m := model.New("knapsack")
	x := m.Binaries("x", 5)
	m.Add("room", model.Dot([]int{12, 7, 11, 8, 9}, x).LE(26))
	m.Maximize(model.Dot([]int{24, 13, 23, 15, 16}, x))
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		r, err := worker.New(solver, worker.LocalLPs()).Solve(t.Context(), m)
		if err != nil || r.Objective != 51 || r.Proof != backends.ProofCertificate {
			t.Errorf("got %v, %v", r, err)
		}
	})
}
