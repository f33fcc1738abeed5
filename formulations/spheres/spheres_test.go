package spheres

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/problemtest"
	"github.com/milp/milp/formulations/spheres/internal/pack"
	"github.com/milp/milp/internal/testenv"
)

// geometric holds the radii that follow from the regular solids.
var geometric = map[int]float64{1: 1, 2: 2, 3: 1 + 2/math.Sqrt(3), 4: 1 + math.Sqrt(1.5), 6: 1 + math.Sqrt2, 13: 3}

func TestEvaluateAllowsNoOverlap(t *testing.T) {
	in := &Instance{N: 2}
	if radius, err := in.Evaluate(Solution{[][]float64{{0, 0, 0}, {0, 2, 0}}}); err != nil || radius != 3 {
		t.Errorf("got %v, %v", radius, err)
	}
	for _, second := range [][]float64{{0, 2 - 1e-15, 0}, {0, 2}, {0, 2, math.NaN()}} {
		if _, err := in.Evaluate(Solution{[][]float64{{0, 0, 0}, second}}); err == nil {
			t.Errorf("%v was accepted", second)
		}
	}
}

func TestMethodsReachTheRegularSolids(t *testing.T) {
	for n, radius := range geometric {
		for _, method := range []string{"auto", "pso"} {
			r := problemtest.Reaches(t, Problem(), &Instance{N: n}, formulations.Options{Method: method}, radius+1e-8)
			if proved := n <= mostWithBound; (r.Status == backends.Optimal) != proved || (r.Bound != nil) != proved {
				t.Errorf("%s on %d spheres: got %+v", method, n, r)
			}
		}
	}
}

func TestLPsPolishToFullPrecision(t *testing.T) {
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		for _, n := range []int{1, 2, 3, 4} {
			r := problemtest.Solve(t, Problem(), &Instance{N: n}, formulations.Options{Solver: solver, NoStart: true})
			if math.Abs(*r.Objective-geometric[n]) > 1e-9 || r.Status != backends.Feasible || r.Stop != backends.StopDone {
				t.Errorf("N = %d: got %v, want %v", n, *r.Objective, geometric[n])
			}
		}
	})
}

func TestPublishedRadii(t *testing.T) {
	for _, row := range testenv.Expected(t, "spheres") {
		if n := row.Int("n"); n <= 30 {
			problemtest.Reaches(t, Problem(), &Instance{N: n}, formulations.Options{}, row.Float("best_known_radius")*(1+1e-6))
		}
	}
}

func TestAThousandSpheresUnderAShortLimit(t *testing.T) {
	for _, method := range []string{"auto", "pso"} {
		if r := problemtest.Solve(t, Problem(), &Instance{N: 1000}, formulations.Options{Method: method, TimeLimit: 300 * time.Millisecond}); *r.Objective > 13 {
			t.Errorf("%s: the radius is %v", method, *r.Objective)
		}
	}
}

func TestNearPairsMissesNone(t *testing.T) {
	rng, centers := rand.New(rand.NewPCG(1, 7)), make([]float64, 3*400)
	for k := range centers {
		centers[k] = 4 * rng.NormFloat64()
	}
	got, want := pack.NearPairs(centers, 2.5), 0
	for i := range int32(400) {
		for j := range i {
			a, b := centers[3*i:], centers[3*j:]
			if length([]float64{a[0] - b[0], a[1] - b[1], a[2] - b[2]}) < 2.5 {
				if want++; !slices.Contains(got, [2]int32{j, i}) {
					t.Fatalf("the pair %d, %d is missing", j, i)
				}
			}
		}
	}
	if len(got) != want {
		t.Errorf("got %d pairs, want %d", len(got), want)
	}
}
