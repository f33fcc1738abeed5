package tsptw

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/problemtest"
	"github.com/milp/milp/internal/testenv"
)

func readCase(t *testing.T, name string) *Instance {
	t.Helper()
	in, err := ReadFile(t.Context(), "testdata/tsptw-"+name+".txt")
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func TestHardNumbers(t *testing.T) {
	for name, want := range map[string]float64{
		"highs-cuts-optimal": 11942, "highs-bigm-infeasible": 5290, "lpsolve-epoch-infeasible": 106, "lpsolve-bigarc-optimal": 9,
		"late-1ms": math.Inf(1), "depot-opens-late": math.Inf(1),
	} {
		in := readCase(t, name)
		for _, method := range []string{"auto", "dp", "cp"} {
			problemtest.Proves(t, Problem(), in, formulations.Options{Method: method, NoStart: true}, want)
		}
		for _, f := range Problem().Formulations {
			for _, solver := range testenv.Solvers(t) {
				problemtest.Proves(t, Problem(), in, formulations.Options{Formulation: f.Name, Solver: solver, NoStart: true}, want)
			}
			program, err := Problem().Build(t.Context(), in, f.Name)
			if err != nil {
				t.Fatal(err)
			}
			if a := program.Model.Arrays(); slices.ContainsFunc(slices.Concat(a.Value, a.Cost), func(x float64) bool { return math.Abs(x) > 1e6 }) && want < 1e6 {
				t.Errorf("%s: the export of %s has a huge coefficient", name, f.Name)
			}
		}
	}
}

func TestALateDepotIsNamed(t *testing.T) {
	r := problemtest.Solve(t, Problem(), readCase(t, "depot-opens-late"), formulations.Options{})
	if want := "the earliest arrival is 110, and its window closes at 15; the depot opens at 100"; !strings.Contains(r.Notes[0], want) {
		t.Errorf("got %q", r.Notes)
	}
}

// On a wide clock, the constraint solver must not tighten a cycle's times step by step.
func TestAnEnormousArcThatIsNeeded(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	for range 20 {
		in := randomInstance(rng, 7)
		for v := range in.Cost {
			in.times()[v][3], in.Cost[v][3], in.Latest[v] = 1e9, 1e9, in.Latest[v]+3e9
		}
		for _, method := range []string{"dp", "cp", "cp-basic-path"} {
			problemtest.Proves(t, Problem(), in, formulations.Options{Method: method, NoStart: true}, bruteForce(in))
		}
	}
}

func TestColumnsFollowTheirHeadings(t *testing.T) {
	for _, name := range []string{"header-order", "no-demand"} {
		if r := problemtest.Solve(t, Problem(), readCase(t, name), formulations.Options{}); math.Abs(*r.Objective-398.3314) > 1e-4 {
			t.Errorf("%s: got %v", name, *r.Objective)
		}
	}
	for _, text := range []string{
		"CUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME\n7 0 0 0 0 90 0\n12 3 4 9 5 20 2\n",
		"due,ready,service time,y,x,id\n90,0,0,0,0,7\n20,5,2,4,3,12\n",
		"2\nNode;X (km);Y (km);tw_start;tw_end;Duration;note\n7;0;0;0;90;0;a\n12.0;3;4;5;20;2;b\n",
		"Trip to B from A\n7 0 0 0 0 90 0\n12 3 4 9 5 20 2\n",
		"# id demand x y ready due service\n7 0 0 0 0 90 0\n12 9 3 4 5 20 2\n",
		"Kunde x y Menge von bis Dauer\n7 0 0 0 0 90 0\n12 3 4 9 5 20 2\n",
	} {
		in, err := Read(t.Context(), strings.NewReader(text), "f")
		if err != nil || in.Cost[1][0] != 7 || in.Earliest[1] != 5 || in.Latest[1] != 20 || !slices.Equal(in.IDs, []string{"7", "12"}) {
			t.Errorf("%q: got %+v, %v", text, in, err)
		}
	}
	for text, want := range map[string]string{
		"id demand 92 C x y ready due service\n1 0 0 0 0 9 0\n": `the heading "92" is not known`,
		"id demand ost nord von bis dauer\n1 0 0 0 0 9 0\n":     `"ost" is not known`,
		"id x y ready service\n1 0 0 0 0\n":                     "f:1: no heading stands for the due date",
		"id x y ready due end\n1 0 0 0 9 9\n":                   "f:1: two headings stand for the due date",
		"id x y ready due pause\n1 0 0 0 9 1\n":                 `"pause" is not known`,
		"id x y ready due service\n1 0 0 0 9 0\n2 0 0 0 0 9 0":  "f:3: a node needs 6 values",
	} {
		if _, err := Read(t.Context(), strings.NewReader(text), "f"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}
