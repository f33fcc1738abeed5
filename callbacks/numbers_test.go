package callbacks_test

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/scip"
	"github.com/milp/milp/callbacks"
	"github.com/milp/milp/certificate"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
)

// violatedOf returns the separator that has a list of rows.
func violatedOf(rows []model.Constraint) callbacks.Lazy {
	return callbacks.Lazy{Integer: func(p model.Point) (cuts []model.Constraint) {
		for _, row := range rows {
			value, size := p.Value(row.Expr), math.Inf(1)
			for _, term := range row.Expr.Terms() {
				size = min(size, math.Abs(term.Coef))
			}
			if max(value-row.Upper, row.Lower-value) > 1e-5*size {
				cuts = append(cuts, row)
			}
		}
		return cuts
	}}
}

// depots returns a choice of depots, the rows that tie each flow to its depot with a big M
// and are multiplied by a factor, and the optimum.
func depots(rng *rand.Rand, bigM, factor float64) (m *model.Model, links []model.Constraint, optimum float64) {
	const sites, clients = 6, 8
	m = model.New("depots")
	open := m.Binaries("open", sites)
	fixed, unit := make([]float64, sites), make([][]float64, clients)
	for i := range fixed {
		fixed[i] = float64(20 + rng.IntN(60))
	}
	cost, shipped := model.Dot(fixed, open), make([]model.Expr, sites)
	for c := range unit {
		flows := m.Vars("flow", model.Continuous, 0, 1, sites)
		for i := range sites {
			unit[c] = append(unit[c], float64(1+rng.IntN(50)))
			shipped[i] = shipped[i].Plus(flows[i])
		}
		m.Add("served", model.Sum(flows...).EQ(1), c)
		cost = cost.Plus(model.Dot(unit[c], flows))
	}
	m.Minimize(cost)
	for i := range sites {
		links = append(links, shipped[i].PlusTerm(-bigM, open[i]).Times(factor).LE(0))
	}

	optimum = model.Inf
	for chosen := 1; chosen < 1<<sites; chosen++ {
		total := 0.0
		for i := range sites {
			total += fixed[i] * float64(chosen>>i&1)
		}
		for _, costs := range unit {
			least := model.Inf
			for i, c := range costs {
				if chosen>>i&1 == 1 {
					least = min(least, c)
				}
			}
			total += least
		}
		optimum = min(optimum, total)
	}
	return m, links, optimum
}

func TestCutsWithHardNumbersAreCertified(t *testing.T) {
	for _, solver := range []backends.Solver{testenv.HiGHS(t), testenv.Require(t, scip.New())} {
		rng := rand.New(rand.NewPCG(5, 6))
		for _, c := range []struct{ bigM, factor float64 }{{8, 1 << 28}, {8, 1.0 / (1 << 20)}, {1e6, 1}, {1e7, 1}, {1e9, 1}} {
			for range 6 {
				m, links, optimum := depots(rng, c.bigM, c.factor)
				r, err := callbacks.Solve(t.Context(), solver, m, violatedOf(links))
				if err != nil || r.Proof != backends.ProofCertificate || math.Abs(r.Objective-optimum) > 1e-6 {
					t.Errorf("%s, %+v: got %v, %v; want %v", solver.Name(), c, r, err, optimum)
					continue
				}
				verdict, err := certificate.Check(t.Context(), m, r.Certificate())
				if err != nil || verdict.Assumed == 0 {
					t.Errorf("%s, %+v: the certificate shows %+v, %v", solver.Name(), c, verdict, err)
				}
			}
		}
	}
}

func TestAMasterWithNoColumnsTakesLargeCosts(t *testing.T) {
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		for _, unit := range []float64{1, 1e6, 1e9} {
			m := model.New("empty")
			need := m.Add("need", model.Const(0).GE(3))
			g, err := callbacks.Generate(t.Context(), solver, m, callbacks.Pricing{
				Price: func(_ context.Context, dual func(model.Row) float64) ([]callbacks.Column, error) {
					if dual(need) <= 7*unit {
						return nil, nil
					}
					return []callbacks.Column{{Cost: 7 * unit, Entries: []model.Entry{{Row: need, Coef: 1}}}}, nil
				},
			})
			if err != nil || g.Status != backends.Optimal || g.Objective != 21*unit {
				t.Errorf("costs of %v: got %v, %v", unit, g, err)
			}
		}
	})
}
