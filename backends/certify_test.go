package backends_test

import (
	"context"
	"math"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/scip"
	"github.com/milp/milp/certificate"
	"github.com/milp/milp/internal/medium"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
)

func withOwnLPs(t *testing.T) []backends.Solver {
	return []backends.Solver{testenv.HiGHS(t), testenv.Require(t, scip.New())}
}

func TestHardNumbersAreCertified(t *testing.T) {
	for _, solver := range withOwnLPs(t) {
		for file, want := range map[string]float64{
			"certify/fixed-charge.lp": 738, "certify/big-m-blocks.lp": 236 + 7.0/12, "certify/big-m-both.lp": 361 + 1.0/6,
			"certify/far-breakpoint.lp": 202, "certify/wide-bounds.lp": 69, "certify/wide-bounds-scip.lp": 159.35,
			"wide-bounds-crash.lp": 24, "max-int32-hang.lp": 66, "huge-penalty.lp": 20,
		} {
			m := read(t, filepath.Join("testdata", file))
			r := solve(t, solver, m)
			if r.Status != backends.Optimal || r.Proof != backends.ProofCertificate || math.Abs(r.Objective-want) > 1e-9*want {
				t.Errorf("%s: got %v %q, want %v", file, r, r.Warnings, want)
				continue
			}
			verdict, err := certificate.Check(t.Context(), m, r.Certificate())
			if err != nil || !near(verdict.Bound, want) {
				t.Errorf("%s: the certificate shows %+v, %v", file, verdict, err)
			}
		}
	}
	r := solve(t, withOwnLPs(t)[1], read(t, "testdata/certify/unbounded-special.lp"))
	if r.Status != backends.Unbounded || r.Proof != backends.ProofCertificate {
		t.Errorf("unbounded-special.lp: got %v", r)
	}
}

func TestMediumModelsHaveNoFalseClaimAndMostlyCertificates(t *testing.T) {
	for _, solver := range withOwnLPs(t) {
		t.Run(solver.Name(), func(t *testing.T) {
			t.Parallel()
			solved, certified := 0, 0
			for _, seed := range append(seedsUpTo(42), 152, 232) {
				c := medium.Generate(seed)
				// HiGHS refuses sets without bounds, and SCIP is slow on these schedules.
				if c.Family == map[string]string{"highs": "open-sets", "scip": "schedule-pairs"}[solver.Name()] {
					continue
				}
				r := solve(t, solver, c.Model)
				if lie := c.Falsehood(medium.Claim{Status: string(r.Status), Point: r.Point, Objective: r.Objective, Bound: r.Bound}); lie != "" {
					t.Errorf("seed %d: got %v, but %s", seed, r, lie)
				}
				solved++
				if r.Proof == backends.ProofCertificate {
					certified++
				}
			}
			if certified < solved*9/10 {
				t.Errorf("only %d of %d have a certificate", certified, solved)
			}
		})
	}
}

func seedsUpTo(count uint64) (seeds []uint64) {
	for seed := range count {
		seeds = append(seeds, seed)
	}
	return seeds
}

// marketSplit returns a model whose tree is huge beside its size (Cornuéjols and Dawande,
// "A class of hard small 0-1 programs").
func marketSplit(rows int) *model.Model {
	m, rng := model.New("market"), rand.New(rand.NewPCG(1, 2))
	x := m.Binaries("x", 10*(rows-1))
	var misses model.Expr
	for i := range rows {
		weights, total := make([]float64, len(x)), 0.0
		for j := range weights {
			weights[j] = float64(rng.IntN(100))
			total += weights[j]
		}
		over, under := m.Continuous("over", 0, 1000, i), m.Continuous("under", 0, 1000, i)
		m.Add("half", model.Dot(weights, x).Minus(over).Plus(under).EQ(math.Floor(total/2)), i)
		misses = misses.Plus(over).Plus(under)
	}
	m.Minimize(misses.Plus(model.Sum(x...)))
	return m
}

func TestByDefaultTheProverGivesUpOnAHugeTree(t *testing.T) {
	m := marketSplit(5)
	claim := backends.NewResult(m, nil)
	claim.Status, claim.Proof, claim.Bound, claim.Backend = backends.NoBetter, backends.ProofSolver, 19.5, "highs"
	r, err := backends.Prove(t.Context(), testenv.HiGHS(t), m, claim, backends.Cutoff(claim.Bound))
	if err != nil || r.Status != backends.NoBetter || r.Proof != backends.ProofSolver {
		t.Errorf("got %v, %v", r, err)
	}
}

func TestAStoppedProofClaimsOnlyItsCertifiedBound(t *testing.T) {
	m := marketSplit(5)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	r, err := backends.Solve(ctx, testenv.HiGHS(t), m, backends.ProverOnly(), backends.OnProgress(func(now backends.Progress) {
		if now.Nodes > 300 {
			cancel()
		}
	}))
	if err != nil || r.Status != backends.Feasible || r.Proof != "" || r.Stop != backends.StopInterrupt {
		t.Fatalf("got %v, %v", r, err)
	}
	verdict, err := certificate.Check(t.Context(), m, r.Certificate())
	if err != nil || verdict.Bound != r.Bound || !(r.Bound > 10 && r.Bound < r.Objective) {
		t.Errorf("got %v, and the certificate shows %+v, %v", r, verdict, err)
	}
}

func TestTheProverFindsTheOptimumAlone(t *testing.T) {
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		for _, sign := range []float64{1, -1} {
			m, row, optimum := workshop(sign)
			m.Add("capacity", row)
			poor := make(model.Point, m.NumVars())
			for _, options := range [][]backends.Option{{}, {backends.Start(poor)}} {
				r := solve(t, solver, m, append(options, backends.ProverOnly())...)
				if !near(r.Objective, optimum) || r.Proof != backends.ProofCertificate || r.Backend != solver.Name() || r.Warnings != nil {
					t.Errorf("got %v %q, want %v", r, r.Warnings, optimum)
				}
			}
			r, err := backends.Prove(t.Context(), solver, m, backends.NewResult(m, poor), backends.Certify())
			if err != nil || !near(r.Objective, optimum) || r.Proof != backends.ProofCertificate {
				t.Errorf("from another's solution: got %v, %v; want %v", r, err, optimum)
			}
		}
	})
}

func TestTheSameSolveGivesTheSameCertificate(t *testing.T) {
	m := marketSplit(3)
	first := solve(t, testenv.HiGHS(t), m, backends.ProverOnly(), backends.Threads(2))
	second := solve(t, testenv.HiGHS(t), m, backends.ProverOnly(), backends.Threads(2))
	if first.Nodes != second.Nodes || first.Nodes < 200 || first.Proof != backends.ProofCertificate {
		t.Errorf("got %v in %d nodes, and then %v in %d", first, first.Nodes, second, second.Nodes)
	}
}
