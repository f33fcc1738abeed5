package modelfile_test

import (
	"bytes"
	"errors"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/internal/dataset"
	"github.com/milp/milp/internal/oracle"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/modelfile"
)

func optimum(t *testing.T, m *model.Model) float64 {
	t.Helper()
	r, err := backends.Solve(t.Context(), testenv.HiGHS(t), m, backends.NoConfirm())
	if err != nil || r.Status != backends.Optimal {
		t.Fatal(r, err)
	}
	return r.Objective
}

func TestWhatOtherToolsWrite(t *testing.T) {
	for file, want := range map[string]float64{
		"from-pulp.mps": 45.75, "from-ortools.mps": 52.75, "from-lpsolve-sos.mps": 13, "from-lpsolve-fixed.mps": -52.75,
		"sos-markers.mps": -13, "after-endata.mps": 6, "dollar-comments.mps": 6, "one-line.lp": 6, "lpsolve-dialect.lp": 1132,
		"star.lp": 30, "general-commas.lp": 4, "indicator-to-export.lp": 5, "indicator-no-bound.lp": 17, "lot-no-bound.lp": 8,
	} {
		text, _ := os.ReadFile("testdata/" + file)
		for _, name := range []string{file, "a stream"} {
			m, _, err := modelfile.Decode(t.Context(), bytes.NewReader(text), name)
			if err != nil {
				t.Fatal(err)
			}
			if got := optimum(t, m); math.Abs(got-want) > 1e-9 {
				t.Errorf("%s as %s: got %v, want %v", file, name, got, want)
			}
		}
	}
	for file, want := range map[string]string{"two-objectives.lp": "several objectives", "piecewise.lp": "piecewise-linear"} {
		if _, _, err := modelfile.Read(t.Context(), "testdata/"+file); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", file, err)
		}
	}
}

func encoded(t *testing.T, m *model.Model, format modelfile.Format) string {
	t.Helper()
	var b strings.Builder
	if err := modelfile.Encode(t.Context(), &b, m, modelfile.WriteOptions{Format: format}); err != nil {
		t.Fatal(err)
	}
	return strings.Join(strings.Fields(b.String()), " ")
}

func TestAnIndicatorsColumnIsDeclaredBinary(t *testing.T) {
	m, _, _ := modelfile.Read(t.Context(), "testdata/indicator-to-export.lp")
	for _, upper := range []float64{1, 0} {
		m.SetBounds(m.Var(0), 0, upper)
		back := through(t, m, filepath.Join(t.TempDir(), "m.mps"), modelfile.WriteOptions{})
		if text := encoded(t, m, modelfile.MPS); !strings.Contains(text, "BV BND z") || back.Arrays().Upper[0] != upper {
			t.Error(text)
		}
	}
}

func TestNamesStayReadable(t *testing.T) {
	m := model.New("names")
	m.RemoveVars(m.Binary("gone"))
	m.Minimize(m.Binary("ship[Zürich,Le Mans]"))
	for format, want := range map[modelfile.Format]string{
		modelfile.MPS: "ship[Zürich,Le_Mans]", modelfile.LP: "ship(Zurich,Le_Mans)", modelfile.LPSolve: "ship[Zurich_Le_Mans]",
	} {
		if text := encoded(t, m, format); !strings.Contains(text, want) || strings.Contains(text, "gone") {
			t.Error(text)
		}
	}
}

func TestHiGHSTakesOurQuadraticObjectives(t *testing.T) {
	m := model.New("fit")
	x, y := m.Continuous("x", -9, 9), m.Continuous("y", -9, 9)
	m.Add("sum", x.Plus(y).LE(1))
	// The least is at x = y = 1/2.
	m.MaximizeQuad(model.Square(x.Plus(y).PlusConst(-3)).Plus(model.Square(x.Minus(y)).Times(0.5)).Times(-1))
	for name, options := range map[string]modelfile.WriteOptions{"m.lp": {}, "m.mps": {}, "f.mps": {Fixed: true}, "p.lp": {Portable: true}, "p.mps": {Portable: true}} {
		path, want := filepath.Join(t.TempDir(), name), -4.0
		if options.Portable {
			want = 4
		}
		ours := optimum(t, through(t, m, path, options))
		if theirs := testenv.HiGHSFile(t, path); math.Abs(ours-want) > 1e-6 || math.Abs(theirs-want) > 1e-6 {
			t.Errorf("%s: we read %v and HiGHS %v, want %v", name, ours, theirs, want)
		}
	}
	if err := modelfile.Encode(t.Context(), new(bytes.Buffer), m, modelfile.WriteOptions{Format: modelfile.LPSolve}); !errors.Is(err, model.ErrQuadratic) {
		t.Errorf("lp_solve's format: %v", err)
	}
}

func lpSolve(t *testing.T, args ...string) string {
	t.Helper()
	testenv.Program(t, "lp_solve")
	out, _ := exec.CommandContext(t.Context(), "lp_solve", args...).CombinedOutput() // the status is the solve's
	return string(out)
}

func TestLPSolveAgreesWithBruteForce(t *testing.T) {
	rng, path := rand.New(rand.NewPCG(3, 2)), filepath.Join(t.TempDir(), "m.lp")
	for range 40 {
		m := oracle.Random(rng, false)
		want, feasible := oracle.Solve(m)
		if m.Arrays().Maximize {
			want = -want
		}
		through(t, m, path, modelfile.WriteOptions{Format: modelfile.LPSolve, Portable: true})
		out := lpSolve(t, "-S3", path)
		got, err := strconv.ParseFloat(append(regexp.MustCompile(`function: (\S+)`).FindStringSubmatch(out), "", "")[1], 64)
		if feasible && (err != nil || math.Abs(got-want) > 1e-6) || !feasible && !strings.Contains(out, "infeasible") {
			t.Fatalf("want %v %v, got %s\n%v", want, feasible, out, m)
		}
	}
}

// byName lists a model's numbers, since lp_solve may change the order of the columns.
func byName(m *model.Model) map[string]float64 {
	a := m.Arrays()
	numbers := map[string]float64{"constant": a.Constant}
	for j, cost := range a.Cost {
		name := m.Var(j).String()
		numbers["cost "+name], numbers["lower "+name], numbers["upper "+name], numbers["kind "+name] = cost, a.Lower[j], a.Upper[j], float64(a.Kind[j])
	}
	for i := range a.RowLower {
		row, c := strconv.Itoa(i)+" ", m.Constraint(m.Row(i))
		numbers[row+"<"], numbers[row+">"] = c.Lower, c.Upper
		for _, t := range c.Expr.Terms() {
			numbers[row+t.Var.String()] = t.Coef
		}
	}
	return numbers
}

// same allows for lp_solve's twelve digits.
func same(a, b map[string]float64) bool {
	return maps.EqualFunc(a, b, func(x, y float64) bool { return x == y || math.Abs(x-y) <= 1e-11*math.Abs(x) && !math.IsInf(x, 0) })
}

// Our file goes through lp_solve's reader and writer, and must come back the same.
// So must what lp_solve writes from the MPS file.
func TestPublicModelsInLPSolvesFormat(t *testing.T) {
	ours, theirs := filepath.Join(t.TempDir(), "ours.lp"), filepath.Join(t.TempDir(), "theirs.lp")
	for _, row := range testenv.Expected(t, "mps") {
		path := dataset.Path("mps/" + row["file"])
		m, _, err := modelfile.Read(t.Context(), path)
		if err != nil {
			t.Fatal(err)
		}
		renamed := through(t, m, ours, modelfile.WriteOptions{Format: modelfile.LPSolve})
		written := func(args ...string) *model.Model {
			_ = os.Remove(theirs)
			out := lpSolve(t, append(args, "-S1", "-parse_only", "-wlp", theirs)...)
			back, _, err := modelfile.Read(t.Context(), theirs)
			if err != nil {
				t.Fatal(row["file"], err, out)
			}
			return back
		}
		if want, got := byName(renamed), byName(written(ours)); !same(want, got) {
			t.Errorf("%s: %.2000s", row["file"], cmp.Diff(want, got))
		}
		if want, got := byName(m), byName(written("-fmps", path, "-mps_negobjconst")); !same(want, got) {
			t.Errorf("%s, from MPS: %.2000s", row["file"], cmp.Diff(want, got))
		}
	}
}
