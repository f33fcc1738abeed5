package mesh

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/problemtest"
	"github.com/milp/milp/internal/dataset"
	"github.com/milp/milp/internal/testenv"
)

func randomInstance(rng *rand.Rand) *Instance {
	in := &Instance{Threshold: []float64{2, 2.5, 3.2}[rng.IntN(3)], Alpha: defaultAlpha}
	rows := 1 + rng.IntN(3)
	columns := 1 + rng.IntN(11/rows)
	for k, matrix := range in.matrices() {
		values := []float64{0, 0.05, 0.1, 0.2, 0.3, 1, 2, 4}
		if k%2 == 1 {
			values = []float64{0, 0.1, 0.125, 0.3, 0.5, 0.5, 0.5, 0.63, 0.63, 0.75, 0.75, 0.75, 1, 1, 1, 1}
		}
		for range rows {
			row := make([]float64, columns)
			for j := range row {
				row[j] = values[rng.IntN(len(values))]
			}
			*matrix = append(*matrix, row)
		}
	}
	return in
}

// bruteForce returns the optimum, and the optimum without connectivity.
func bruteForce(in *Instance) (connected, loose float64) {
	g := in.territory()
	connected, loose = math.Inf(-1), math.Inf(-1)
	for mask := 1; mask < 1<<len(g.Cells); mask++ {
		var region []int
		for v := range g.Cells {
			if mask>>v&1 == 1 {
				region = append(region, v)
			}
		}
		if s := solutionOf(g, region); float64(len(region)) > connected && in.reaches(s) {
			loose = max(loose, float64(len(region)))
			if size, err := in.Evaluate(s); err == nil {
				connected = size
			}
		}
	}
	return connected, loose
}

func TestFormulationsAgreeWithBruteForce(t *testing.T) {
	rng, solvers := rand.New(rand.NewPCG(1, 4)), testenv.Solvers(t)
	for i := range 40 {
		in := randomInstance(rng)
		optimum, loose := bruteForce(in)
		if bound := in.territory().SizeBound(t.Context()); float64(bound) < loose {
			t.Fatalf("sorting gives %d, under %v\n%+v", bound, loose, in)
		}
		problemtest.Proves(t, Problem(), in, formulations.Options{}, optimum)
		if optimum > 0 {
			problemtest.Reaches(t, Problem(), in, formulations.Options{Method: "anneal"}, optimum)
		}
		for _, solver := range solvers {
			for _, name := range []string{"cuts", "flow", "levels", "lazy-levels"} {
				problemtest.Proves(t, Problem(), in, formulations.Options{Formulation: name, Solver: solver, NoStart: i%4 > 0}, optimum)
			}
			r := problemtest.Solve(t, Problem(), in, formulations.Options{Formulation: "relaxed", Solver: solver})
			if (r.Status == backends.Infeasible) != (loose < 0) || loose > 0 && *r.Bound != loose {
				t.Fatalf("relaxed: got %+v, want the bound %v\n%+v", r, loose, in)
			}
			if r = problemtest.Solve(t, Problem(), in, formulations.Options{Formulation: "border", Solver: solver}); r.Bound != nil || r.Status == backends.Optimal {
				t.Fatalf("border claims a proof: %+v", r)
			}
		}
	}
}

func TestTheThresholdIsExact(t *testing.T) {
	// In floating point 0.1 + 0.7 is under 0.8, and a solver takes 0.79999999 for 0.8.
	for slope, want := range map[float64]float64{0.7: 2, 0.69999998: 1} {
		ones := [][]float64{{1, 1}}
		in := &Instance{Ha: [][]float64{{0.1, 0.1}}, Ca: ones, Hp: [][]float64{{0.7, slope}}, Cp: ones, Threshold: 0.8}
		problemtest.Proves(t, Problem(), in, formulations.Options{}, want)
		for _, name := range []string{"cuts", "flow", "levels"} {
			problemtest.Proves(t, Problem(), in, formulations.Options{Formulation: name, Solver: testenv.HiGHS(t), NoStart: true}, want)
		}
	}
}

func TestHardNumbers(t *testing.T) {
	for file, want := range map[string]float64{"auto-optimal": 2, "highs-infeasible": 1, "lpsolve-optimal": 5} {
		in, err := ReadFile(t.Context(), "testdata/mesh-"+file+".dat")
		if err != nil {
			t.Fatal(err)
		}
		problemtest.Proves(t, Problem(), in, formulations.Options{}, want)
		for _, solver := range testenv.Solvers(t) {
			for _, name := range []string{"cuts", "flow", "levels", "lazy-levels"} {
				problemtest.Proves(t, Problem(), in, formulations.Options{Formulation: name, Solver: solver, NoStart: true}, want)
			}
		}
	}
}

// Each region with a cell of the middle column misses by a hair, and there are
// far too many to exclude one by one.
func TestNearMissesAreExcludedTogether(t *testing.T) {
	in := &Instance{Threshold: 2}
	for range 5 {
		in.Hp, in.Cp = append(in.Hp, []float64{1, 1, 1, 0.999999999, 1, 1}), append(in.Cp, []float64{1e4, 1, 3, 1e-4, 1, 50})
		in.Ha, in.Ca = append(in.Ha, []float64{1, 1, 1, 1, 1, 1}), append(in.Ca, []float64{1, 1, 1e4, 1, 1e-4, 1})
	}
	for _, name := range []string{"cuts", "flow"} {
		problemtest.Proves(t, Problem(), in, formulations.Options{Formulation: name, Solver: testenv.HiGHS(t), NoStart: true}, 15)
	}
}

func TestAnExclusionKeepsEveryValidRegion(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 4))
	for range 40 {
		in := randomInstance(rng)
		g := in.territory()
		regionOf := func(mask int) (region []int) {
			for v := range g.Cells {
				if mask>>v&1 == 1 {
					region = append(region, v)
				}
			}
			return region
		}
		missed := regionOf(rng.IntN(1 << len(g.Cells)))
		if len(missed) == 0 || in.reaches(solutionOf(g, missed)) {
			continue
		}
		e := in.exclusionOf(g, missed)
		for mask := 1; mask < 1<<len(g.Cells); mask++ {
			kept := slices.ContainsFunc(e.drop, func(v int) bool { return mask>>v&1 == 0 }) || slices.ContainsFunc(e.add, func(v int) bool { return mask>>v&1 == 1 })
			if region := regionOf(mask); !kept && in.reaches(solutionOf(g, region)) || kept && slices.Equal(region, missed) {
				t.Fatalf("%+v, from %v, is wrong about %v\n%+v", e, missed, region, in)
			}
		}
	}
}

func TestPublishedValues(t *testing.T) {
	for _, row := range testenv.Expected(t, "mesh") {
		in, err := ReadFile(t.Context(), dataset.Path("mesh/"+row["file"]))
		if err != nil {
			t.Fatal(err)
		}
		names := []string{"cuts", "flow", "levels", "lazy-levels"}
		switch {
		case strings.Contains(row["file"], "_12_10_"):
			names = names[:1]
		case !strings.Contains(row["file"], "_5_8_"):
			problemtest.Reaches(t, Problem(), in, formulations.Options{Method: "anneal"}, row.Float("best_known"))
			continue
		}
		for _, name := range names {
			problemtest.Proves(t, Problem(), in, formulations.Options{Formulation: name, Solver: testenv.HiGHS(t)}, row.Float("best_known"))
		}
	}
}

func TestRead(t *testing.T) {
	const others = "Ha=[[1,2]];Hp=[[3,4]];Cp=[[1,1]];\n"
	in, err := Read(t.Context(), strings.NewReader("/* a\ncomment */ N = 2; m=1 // more\n"+others+"CA = [\n[0.5 0,]\n]"), "f")
	if err != nil || in.Ca[0][0] != 0.5 || in.Hp[0][1] != 4 {
		t.Errorf("%+v, %v", in, err)
	}
	for text, want := range map[string]string{
		others:                       "f: the matrix Ca is missing",
		others + "Ca=[\n[1]];":       "f:3: row 1 of Ca has 1 values, and n is 2",
		others + "Ca=[[1,1],[1,1]];": "f:2: Ca has 2 rows, and m is 1",
		others + "Ca=[[1,-1]];":      "f:2: Ca in row 1, column 2 is -1, and a weight cannot be negative",
		others + "Ca=[[1,x]];":       "f:2: expected a number for Ca in row 1, column 2",
		others + "Ca=[[0,5,0,5]];":   "decimals need a point",
		others + "Ca=[[1,1":          "the file ends",
		others + "Ha=[[1,1]];":       "f:2: Ha is given twice",
		"n=2000000000;":              "f:1: n is",
		"n=100000;m=100000;":         "past the limit",
	} {
		if _, err := Read(t.Context(), strings.NewReader(text), "f"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func FuzzRead(f *testing.F) { problemtest.Fuzz(f, Read, "../../testdata/grid.dat") }
