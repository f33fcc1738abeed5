package tire

import (
	"errors"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/scip"
	"github.com/milp/milp/certificate"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/problemtest"
	"github.com/milp/milp/formulations/tire/internal/ring"
	"github.com/milp/milp/formulations/tire/internal/search"
	"github.com/milp/milp/internal/dataset"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model/modelfile"
)

func bruteForce(in *Instance, evaluate func(*Instance, Solution) (float64, error)) float64 {
	best, s := math.Inf(1), Solution{make([]int, in.N)}
	for code := range int(math.Pow(float64(len(in.Lengths)), float64(in.N))) {
		for j := range s.Sequence {
			s.Sequence[j], code = code%len(in.Lengths)+1, code/len(in.Lengths)
		}
		if noise, err := evaluate(in, s); err == nil {
			best = min(best, noise)
		}
	}
	return best
}

func randomInstance(rng *rand.Rand, most int) *Instance {
	for {
		in := New(1 + rng.IntN(most))
		in.Lengths = [][]int{{4, 5, 6}, {2, 3}, {3, 7, 4}, {2, 2, 5}, {3, 4, 5, 7}, {1}}[rng.IntN(6)]
		in.Groove, in.Height = []float64{0.1, 0.35, 0.8}[rng.IntN(3)], []float64{100, 1, 0.01}[rng.IntN(3)]
		in.Harmonics, in.MinOcc = 1+rng.IntN(3*in.N), nil
		for range in.Lengths {
			in.MinOcc, in.MaxOcc, in.MaxRun = append(in.MinOcc, rng.IntN(2)), append(in.MaxOcc, 1+rng.IntN(2*in.N)), append(in.MaxRun, 1+rng.IntN(in.N))
		}
		for range rng.IntN(3) {
			in.Incompatible = append(in.Incompatible, [2]int{1 + rng.IntN(len(in.Lengths)), 1 + rng.IntN(len(in.Lengths))})
		}
		if rng.IntN(6) == 0 {
			in.Length = in.N*in.Lengths[0] + rng.IntN(2*in.N)
		}
		if in.Validate() == nil && math.Pow(float64(len(in.Lengths)), float64(in.N)) < 7000 {
			return in
		}
	}
}

func TestEvaluateGivesThePapersNoise(t *testing.T) {
	for sequence, want := range map[string]float64{"1311323331": 9.019, "111333123111133": 7.027, "331111321333111": 7.367} {
		s, _ := given(nil, formulations.Params{"sequence": sequence})
		if got, err := New(len(sequence)).Evaluate(*s); err != nil || math.Abs(got-want) > 5e-4 {
			t.Errorf("%s: got %v, %v", sequence, got, err)
		}
	}
}

func TestRulesHoldRoundTheRing(t *testing.T) {
	in := New(6)
	in.MaxRun, in.Incompatible = []int{2}, [][2]int{{3, 1}}
	for want, sequence := range map[string][]int{"max-run": {1, 2, 3, 2, 1, 1}, "incompatible": {1, 2, 1, 2, 2, 3}, "min-occ": {1, 2, 1, 2, 1, 2}, "type 4": {1, 2, 3, 4, 1, 2}} {
		if _, err := in.Evaluate(Solution{sequence}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %s", sequence, err, want)
		}
	}
}

func TestFormulationsAgreeWithBruteForce(t *testing.T) {
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		rng := rand.New(rand.NewPCG(1, 3))
		for i := range 25 {
			in := randomInstance(rng, 6)
			for _, f := range Problem().Formulations {
				evaluate := (*Instance).Evaluate
				if f.Objective != nil {
					evaluate = f.Objective
				}
				problemtest.Proves(t, Problem(), in, formulations.Options{Formulation: f.Name, Solver: solver, NoStart: i%2 == 0}, bruteForce(in, evaluate))
			}
		}
	})
}

func TestSearchesAgreeWithBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 3))
	for i := range 300 {
		in := randomInstance(rng, 12)
		optimum := bruteForce(in, (*Instance).Evaluate)
		problemtest.Proves(t, Problem(), in, formulations.Options{Method: "exact", NoStart: true}, optimum)
		problemtest.Proves(t, Problem(), in, formulations.Options{}, optimum)
		if i < 60 && !math.IsInf(optimum, 1) {
			problemtest.Reaches(t, Problem(), in, formulations.Options{Method: []string{"anneal", "genetic"}[i%2]}, optimum+1e-9)
		}
	}
}

func TestTheLinearStartFindsTheLinearOptimum(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 3))
	for range 30 {
		in, best := randomInstance(rng, 8), math.Inf(1)
		search.AnnealLinear(t.Context(), in.spec(), ring.Sink{Threads: 1, Cutoff: func() float64 { return best }, Offer: func(types []byte) {
			noise, err := in.linearNoise(solutionOf(types))
			if err != nil {
				t.Errorf("%v breaks a rule: %v", types, err)
			}
			best = min(best, noise)
		}}, startWalks*in.N)
		if want := bruteForce(in, (*Instance).linearNoise); math.Abs(best-want) > 1e-9 {
			t.Errorf("got %v, want %v\n%+v", best, want, in)
		}
	}
}

func instanceOf(row dataset.Row) *Instance {
	in := New(row.Int("N"))
	in.MinOcc, in.MaxOcc, in.Harmonics = []int{row.Int("min_occ")}, []int{row.Int("max_occ")}, row.Int("harmonics")
	return in
}

func TestPublishedOptima(t *testing.T) {
	for _, row := range testenv.Expected(t, "tire") {
		in := instanceOf(row)
		problemtest.Proves(t, Problem(), in, formulations.Options{Method: "exact"}, row.Float("exact_optimum"))
		if in.N == 10 && in.MinOcc[0] > 1 {
			problemtest.Proves(t, Problem(), in, formulations.Options{Solver: testenv.HiGHS(t)}, row.Float("exact_optimum"))
		}
		if in.N == 10 && in.MinOcc[0] == 3 {
			problemtest.Proves(t, Problem(), in, formulations.Options{Formulation: "linear"}, row.Float("linear_optimum"))
		}
	}
}

func TestOptimaUnderSideRules(t *testing.T) {
	for want, set := range map[float64]func(*Instance){
		9.418463:  func(in *Instance) { in.MaxRun = []int{2} },
		10.016593: func(in *Instance) { in.Incompatible = [][2]int{{1, 3}} },
		10.029290: func(in *Instance) { in.MaxRun, in.Incompatible = []int{3}, [][2]int{{1, 3}} },
	} {
		in := New(10)
		set(in)
		problemtest.Proves(t, Problem(), in, formulations.Options{}, want)
		problemtest.Proves(t, Problem(), in, formulations.Options{Solver: testenv.HiGHS(t)}, want)
	}
}

func TestOtherSolversSolveTheExport(t *testing.T) {
	in := New(5)
	in.MaxRun = []int{2}
	want := bruteForce(in, (*Instance).linearNoise)
	program, err := Problem().Build(t.Context(), in, "linear")
	if err != nil {
		t.Fatal(err)
	}
	r, err := backends.Solve(t.Context(), testenv.HiGHS(t), program.Model)
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"tire.mps", "tire.lp"} {
		path := filepath.Join(t.TempDir(), name)
		if err := modelfile.Write(t.Context(), path, program.Model, modelfile.WriteOptions{}); err != nil {
			t.Fatal(err)
		}
		cbc, _ := testenv.CBC(t, path)
		if glpk, _ := testenv.GLPK(t, path); max(math.Abs(cbc-want), math.Abs(glpk-want), math.Abs(r.Objective-want)) > 1e-5 {
			t.Errorf("%s: CBC %v, GLPK %v, HiGHS %v; want %v", name, cbc, glpk, r.Objective, want)
		}
	}
}

func TestATimeLimitKeepsASequenceAndABound(t *testing.T) {
	for _, o := range []formulations.Options{{Solver: testenv.HiGHS(t)}, {Method: "exact"}, {}} {
		o.TimeLimit = 400 * time.Millisecond
		r := problemtest.Solve(t, Problem(), New(40), o)
		if r.Status != backends.Feasible || r.Stop != backends.StopTimeLimit || r.Bound == nil || *r.Bound > 4 {
			t.Errorf("%+v: %+v", o, r)
		}
	}
}

func TestASweepThatStartsAgainProvesNothingByItsStop(t *testing.T) {
	in := &Instance{
		N: 3, Lengths: []int{3, 4, 5, 7}, Groove: 0.35, Height: 1, Harmonics: 2,
		MinOcc: []int{1, 1, 1, 0}, MaxOcc: []int{5, 2, 3, 6}, MaxRun: []int{1, 3, 3, 1}, Incompatible: [][2]int{{4, 3}, {2, 4}},
	}
	o := formulations.Options{Formulation: "tangent", Solver: testenv.Require(t, scip.New()), NoStart: true, Checking: backends.CheckNever}
	for range 20 {
		problemtest.Proves(t, Problem(), in, o, bruteForce(in, (*Instance).Evaluate))
	}
}

func TestACertificateCoversEveryLength(t *testing.T) {
	in := New(8)
	for _, formulation := range []string{"tangent", "linear"} {
		r, err := Solve(t.Context(), in, formulations.Options{Formulation: formulation, Solver: testenv.HiGHS(t), KeepCertificate: true})
		if err != nil || r.Proof != backends.ProofCertificate || len(r.Certificate) < 2 {
			t.Fatalf("%s: got %+v, %v", formulation, r, err)
		}
		verified, err := Problem().Verify(t.Context(), in, r.Certificate)
		if err != nil || verified.Status != backends.Optimal || *verified.Objective != *r.Objective {
			t.Errorf("%s: verified as %+v, %v", formulation, verified, err)
		}
		last := len(r.Certificate) - 1
		if _, err := Problem().Verify(t.Context(), in, r.Certificate[:last]); !errors.Is(err, certificate.ErrInvalid) {
			t.Errorf("%s, without a length: got %v", formulation, err)
		}
	}
}
