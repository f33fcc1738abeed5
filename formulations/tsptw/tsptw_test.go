package tsptw

import (
	"math"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/problemtest"
	"github.com/milp/milp/formulations/tsptw/internal/dp"
	"github.com/milp/milp/formulations/tsptw/internal/route"
	"github.com/milp/milp/internal/dataset"
	"github.com/milp/milp/internal/oracle"
	"github.com/milp/milp/internal/testenv"
)

// randomInstance is asymmetric, breaks the triangle inequality, and has arcs of
// length zero. Its windows lie about a random tour, often with no room to spare.
func randomInstance(rng *rand.Rand, n int) *Instance {
	unit, zeros := []float64{1, 0.1}[rng.IntN(2)], rng.IntN(3)*8
	matrix := func() (m [][]float64) {
		for range n {
			row := make([]float64, n)
			for j := range row {
				row[j] = unit * float64(max(rng.IntN(30)-zeros, 0))
			}
			m = append(m, row)
		}
		return m
	}
	in := &Instance{Cost: matrix(), Earliest: make([]float64, n), Latest: make([]float64, n)}
	if rng.IntN(2) == 0 {
		in.Time = matrix()
	}
	now, from, width, late := 0.0, 0, []int{1, 20, 60, 200}[rng.IntN(4)], 8*rng.IntN(2)
	for _, v := range append(rng.Perm(n-1), -1) {
		now += in.times()[from][v+1] + unit*float64(rng.IntN(3))
		in.Latest[v+1] = max(now+unit*float64(rng.IntN(width+late)-late), 0)
		if from = v + 1; from > 0 {
			in.Earliest[from] = max(min(now, in.Latest[from])-unit*float64(rng.IntN(width)), 0)
		}
	}
	return in
}

func bruteForce(in *Instance) float64 {
	best, s := math.Inf(1), Solution{make([]int, len(in.Cost))}
	for v := range s.Tour {
		s.Tour[v] = v
	}
	oracle.Permutations(s.Tour[1:], func() {
		if cost, err := in.Evaluate(s); err == nil {
			best = min(best, cost)
		}
	})
	return best
}

func TestMethodsAgreeWithBruteForce(t *testing.T) {
	rng, infeasible := rand.New(rand.NewPCG(1, 5)), 0
	for i := range 400 {
		in := randomInstance(rng, 1+rng.IntN(8))
		optimum := bruteForce(in)
		if math.IsInf(optimum, 1) {
			infeasible++
		} else {
			problemtest.Reaches(t, Problem(), in, formulations.Options{Method: "local"}, optimum+1e-9)
		}
		for _, m := range Problem().Methods {
			if m.Name != "local" {
				problemtest.Proves(t, Problem(), in, formulations.Options{Method: m.Name, NoStart: i%8 > 0, Threads: 1 + i%4}, optimum)
			}
		}
	}
	if infeasible < 20 {
		t.Errorf("only %d instances were infeasible", infeasible)
	}
}

func TestCustomersAtOneAddress(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 5))
	for i := range 1500 {
		n := 4 + rng.IntN(4)
		in, address := randomInstance(rng, n), []int{0}
		for range n - 1 {
			address = append(address, 1+rng.IntN(3))
		}
		// Now and then some rows stay random, so that customers are only nearly alike.
		for _, matrix := range [][][]float64{in.Cost, in.Time} {
			for u := 0; u < len(matrix) && rng.IntN(20) > 0; u++ {
				for v := range n {
					matrix[u][v] = float64((address[u]*7 + address[v]*i) % 11)
				}
			}
		}
		problemtest.Proves(t, Problem(), in, formulations.Options{Method: "dp", NoStart: true, Threads: 1 + i%2}, bruteForce(in))
	}
}

func TestFormulationsAgreeWithBruteForce(t *testing.T) {
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		rng := rand.New(rand.NewPCG(2, 5))
		for i := range 50 {
			in := randomInstance(rng, 1+rng.IntN(7))
			optimum := bruteForce(in)
			for _, f := range Problem().Formulations {
				problemtest.Proves(t, Problem(), in, formulations.Options{Formulation: f.Name, Solver: solver, NoStart: i%4 > 0}, optimum)
				if f.Lazy {
					continue
				}
				// An exported model has no separator to fall back on.
				program, err := Problem().Build(t.Context(), in, f.Name)
				if err != nil {
					t.Fatal(err)
				}
				r, err := backends.Solve(t.Context(), solver, program.Model)
				if err != nil || !(math.Abs(r.Objective-optimum) < 1e-6) && r.Bound != optimum {
					t.Fatalf("%s as exported: got %+v, %v; want %v\n%+v", f.Name, r, err, optimum, in)
				}
			}
		}
	})
}

// At this size the bounds, filters and beams do real work.
func TestExactMethodsAgreeWithEachOther(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 5))
	solvers := testenv.Solvers(t)
	for i := range 20 {
		in := randomInstance(rng, 14+rng.IntN(6))
		optimum := math.Inf(1)
		if r := problemtest.Solve(t, Problem(), in, formulations.Options{Method: "dp", Threads: 1, NoStart: true}); r.Objective != nil {
			optimum = *r.Objective
		}
		for _, o := range []formulations.Options{{Method: "dp"}, {Method: "cp"}, {Method: "cp-boolean-nogood"}, {Solver: solvers[i%2*(len(solvers)-1)]}} {
			problemtest.Proves(t, Problem(), in, o, optimum)
		}
	}
}

func TestTheMemoryCapLeavesAValidBound(t *testing.T) {
	rng, capped := rand.New(rand.NewPCG(4, 5)), 0
	for range 60 {
		in := randomInstance(rng, 16)
		r := problemtest.Solve(t, Problem(), in, formulations.Options{Method: "dp"})
		if r.Objective == nil {
			continue
		}
		optimum, best, bound := *r.Objective, math.Inf(1), math.Inf(-1)
		settled := dp.Search(t.Context(), in.graph(t.Context()), route.Sink{
			Cutoff: func() float64 { return best - 1e-7 },
			Offer:  func(path []int) { cost, _ := in.Evaluate(solutionOf(path)); best = min(best, cost) },
			Prove:  func(proved float64) { bound = max(bound, proved) },
			Count:  func(string, int64) {},
		}, 1)
		// An infinite bound is a claim too: that there is no tour.
		if bound > optimum+1e-9 || settled && best > optimum+1e-6 {
			t.Errorf("the bound is %v and the best tour %v, settled %v; the optimum is %v", bound, best, settled, optimum)
		}
		if !settled {
			capped++
		}
	}
	if capped == 0 {
		t.Error("the cap was never reached")
	}
}

func TestAReducedGraphKeepsEveryCheaperTour(t *testing.T) {
	rng, removed := rand.New(rand.NewPCG(8, 5)), 0.0
	for range 150 {
		in := randomInstance(rng, 3+rng.IntN(5))
		optimum, g := bruteForce(in), in.graph(t.Context())
		if math.IsInf(optimum, 1) {
			continue
		}
		cutoff := optimum*(1+0.2*rng.Float64()) + 1e-4
		reduced := dp.Reduce(t.Context(), g, cutoff, 0)
		removed += censusOf(g).arcs - censusOf(reduced).arcs
		for order := range problemtest.Permutations(g.End - 1) {
			path := []int{0}
			for _, v := range order {
				path = append(path, v+1)
			}
			if cost, err := in.Evaluate(Solution{path}); err != nil || cost >= cutoff {
				continue
			}
			path = append(path, g.End)
			kept := reduced.Obstacle == nil && reduced.Feasible(path)
			for k, j := range path[1:] {
				kept = kept && reduced.Next[path[k]].Has(j)
			}
			if !kept {
				t.Fatalf("%v is under %v, and lost\n%+v", path, cutoff, in)
			}
		}
	}
	if removed < 100 {
		t.Errorf("only %v arcs were removed", removed)
	}
}

func TestAnUnreachableCustomerIsNamed(t *testing.T) {
	in, err := Read(t.Context(), strings.NewReader("3\n0 2 9\n2 0 5\n9 5 0\n0 99\n0 9\n0 6\n"), "f")
	if err != nil {
		t.Fatal(err)
	}
	r := problemtest.Solve(t, Problem(), in, formulations.Options{})
	if r.Status != backends.Infeasible || !strings.Contains(r.Notes[0], "customer 2 can never be reached in time: the earliest arrival is 7") {
		t.Errorf("%+v", r)
	}
}

func TestPublishedValues(t *testing.T) {
	for _, row := range testenv.Expected(t, "tsptw") {
		in, err := ReadFile(t.Context(), dataset.Path(filepath.Join("tsptw", row["set"], row["instance"])))
		if err != nil {
			t.Fatal(err)
		}
		if name := row["instance"]; strings.HasPrefix(name, "n20w") || strings.HasPrefix(name, "N20") || strings.HasPrefix(name, "rc201") || strings.HasPrefix(name, "rbg01") {
			r := problemtest.Solve(t, Problem(), in, formulations.Options{})
			if r.Status != backends.Optimal || math.Abs(*r.Objective-row.Float("best_known")) > 0.01 {
				t.Errorf("%s: got %+v", name, r)
			}
		}
	}
	for _, name := range []string{"n20w20.001.txt", "n40w40.001.txt"} {
		coordinates, err := ReadFile(t.Context(), dataset.Path("tsptw/coordinates/"+name))
		matrix, _ := ReadFile(t.Context(), dataset.Path("tsptw/Dumas/"+name))
		if diff := cmp.Diff(matrix, coordinates, cmpopts.IgnoreFields(Instance{}, "Coordinates", "IDs")); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", name, err, diff)
		}
	}
}

func TestRead(t *testing.T) {
	const nodes = "1 0 0 0 0 90 0\n2 1 1 0 5 20 2\n"
	for text, want := range map[string]float64{
		"2\n0 1\n1,5 0\n0 9\n0 9\n":                              1.5,
		"2\n0,1\n1.5,0\n0,9\n0,9\n":                              1.5,
		"2 0 1\n1.5\n0 0 9 0 9\n# wrapped":                       1.5,
		"2\n" + nodes:                                            math.Sqrt2 + 2,
		"R1\nVEHICLE\nNUMBER CAPACITY\n1 9\nCUSTOMER\n" + nodes:  math.Sqrt2 + 2,
		"!! name\nCUST NO. X Y\n" + nodes + "999 0 0 0 0 0 0.00": 3,
	} {
		if in, err := Read(t.Context(), strings.NewReader(text), "f"); err != nil || len(in.Cost) != 2 || in.Cost[1][0] != want {
			t.Errorf("%q: got %+v, %v", text, in, err)
		}
	}
	for text, want := range map[string]string{
		"2000000000\n":                "f:1: the number of nodes",
		"2\n0 1 1\n0\n0 9\n0 9\n":     "f:2: the matrix row of node 0 needs 2 values, and has 3",
		"2\n0 1\n1 0\n0 9\n":          "f:4: the file ends here",
		"2\n0 x\n1 0\n0 9\n0 9\n":     "f:2: the time from 0 to 1",
		"2\n0 -1\n1 0\n0 9\n0 9\n":    "f:2: the time from 0 to 1 is -1",
		"2\n0 1\n1 0\n0 9\n9 0\n":     "f:5: the window of node 1 opens at 9",
		"2\n0 1,234\n1 0\n0 9\n0 9\n": "decimals or thousands",
		"3\n" + nodes:                 "f:1: the file lists 2 nodes",
	} {
		if _, err := Read(t.Context(), strings.NewReader(text), "f"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	problemtest.Fuzz(f, Read, "../../testdata/route.txt", "../../testdata/matrix.txt")
}
