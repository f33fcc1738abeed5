package mesh

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/figure"
	"github.com/milp/milp/internal/testenv"
)

func TestALargeGrid(t *testing.T) {
	const side = 160
	rng, in := rand.New(rand.NewPCG(3, 4)), &Instance{Threshold: 2}
	for k, matrix := range in.matrices() {
		for range side {
			row := make([]float64, side)
			for j := range row {
				row[j] = [][]float64{{0, 0.1, 0.2, 0.3, 0.3, 0.3, 0.3, 4}, {0.1, 0.3, 0.5, 0.5, 0.6, 0.7, 1, 1}}[k%2][rng.IntN(8)]
			}
			*matrix = append(*matrix, row)
		}
	}
	g, s := in.territory(), Solution{}
	g.Prune(t.Context(), func(region []int) bool { s = solutionOf(g, region); return true })
	if size, err := in.Evaluate(s); err != nil || size < 0.8*float64(g.SizeBound(t.Context())) {
		t.Fatalf("pruning gives %v cells, %v; the bound is %d", size, err, g.SizeBound(t.Context()))
	}
	if shapes := plot(in, s).Rows[0][0].Shapes; len(shapes) > side*side || !slices.ContainsFunc(shapes, func(s figure.Shape) bool { return s.Text == "150" }) {
		t.Errorf("the plot has %d shapes, or no number for column 150", len(shapes))
	}
	o := formulations.Options{Formulation: "levels", Solver: testenv.HiGHS(t), OnProgress: func(formulations.Progress) { t.Error("the search began") }}
	if _, err := Solve(t.Context(), in, o); err == nil || !strings.Contains(err.Error(), "too large") {
		t.Errorf("got %v", err)
	}
}

func TestLevelsSolvesAGridOfThirtyFiveByThirtyFive(t *testing.T) {
	in, err := ReadFile(t.Context(), "testdata/mesh-35.dat")
	if err != nil {
		t.Fatal(err)
	}
	r, err := Solve(t.Context(), in, formulations.Options{Formulation: "levels", Solver: testenv.HiGHS(t)})
	if err != nil || r.Status != backends.Optimal || *r.Objective != 1150 {
		t.Errorf("got %+v, %v", r, err)
	}
}
