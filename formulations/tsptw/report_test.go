package tsptw

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/figure"
	"github.com/milp/milp/formulations/problemtest"
	"github.com/milp/milp/internal/testenv"
)

func TestCustomersKeepTheirNumbers(t *testing.T) {
	in, err := Read(t.Context(), strings.NewReader("1 0 0 0 0 90 0\n12 3 4 0 30 40 0\n7 6 8 0 0 20 0\n"), "f")
	if err != nil {
		t.Fatal(err)
	}
	s := Solution{[]int{0, 2, 1}}
	if text, details := describe(in, s); !strings.HasPrefix(text, "tour       1 7 12 1\n") || !slices.Equal(details["ids"].([]string), []string{"1", "7", "12"}) {
		t.Errorf("got %s%v", text, details)
	}
	panels := plot(in, s).Rows[0]
	if !slices.Equal(panels[0].YNames, []string{"1", "12", "7", "1"}) || !slices.ContainsFunc(panels[1].Shapes, func(s figure.Shape) bool { return s.Text == "12" }) {
		t.Errorf("the plot has the names %q", panels[0].YNames)
	}
	if _, err := in.Evaluate(Solution{[]int{0, 1, 2}}); err == nil || !strings.Contains(err.Error(), "customer 7 is reached at 35") {
		t.Errorf("got %v", err)
	}
	for _, ids := range [][]string{in.IDs, nil, {"D", "=x", "=x"}} {
		var b bytes.Buffer
		in.IDs = ids
		if err := Problem().Outputs[".csv"](&b, in, s); err != nil {
			t.Fatal(err)
		}
		if got, err := Problem().Inputs[".csv"](t.Context(), &b, "f", in); err != nil || !slices.Equal(got.Tour, s.Tour) {
			t.Errorf("%q: read back %v, %v", ids, got, err)
		}
	}
	if _, err := readCSV(t.Context(), strings.NewReader("id\nD\nE\n"), "f", in); err == nil || !strings.Contains(err.Error(), `f:3: the instance has no node "E"`) {
		t.Errorf("got %v", err)
	}
}

func TestALargeOpenInstance(t *testing.T) {
	const n = 700
	rng, at := rand.New(rand.NewPCG(6, 5)), make([][2]float64, n)
	for v := range at {
		at[v] = [2]float64{1000 * rng.Float64(), 1000 * rng.Float64()}
	}
	in := &Instance{Cost: travelTimes(t.Context(), at, make([]float64, n), false), Earliest: make([]float64, n), Latest: slices.Repeat([]float64{1e7}, n)}
	// A random tour costs about 365,000, and the best about 19,500.
	if r := problemtest.Reaches(t, Problem(), in, formulations.Options{}, 26_000); r.Backend != "" {
		t.Errorf("auto started a solver: %+v", r.Summary)
	}
	o := formulations.Options{Formulation: "precedence", Solver: testenv.HiGHS(t), OnProgress: func(formulations.Progress) { t.Error("the search began") }}
	if _, err := Solve(t.Context(), in, o); err == nil || !strings.Contains(err.Error(), "too large") {
		t.Errorf("got %v", err)
	}
}

func TestSizesAreEstimatedWell(t *testing.T) {
	in := randomInstance(rand.New(rand.NewPCG(7, 5)), 30)
	for v := range in.Latest {
		in.Earliest[v], in.Latest[v] = 0, 1e4
	}
	for name, estimate := range map[string]size{"flow": flowSize, "bigm": bigMSize, "position": positionSize, "precedence": precedenceSize} {
		program, err := Problem().Build(t.Context(), in, name)
		if err != nil {
			t.Fatal(err)
		}
		lines := float64(program.Model.NumVars() + program.Model.NumRows())
		if guess := estimate(censusOf(in.graph(t.Context()))).Lines; guess < 0.7*lines || guess > 1.4*lines {
			t.Errorf("%s has %v variables and rows, and the estimate is %v", name, lines, guess)
		}
	}
}
