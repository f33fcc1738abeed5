package modelfile_test

import (
	"flag"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/internal/dataset"
	"github.com/milp/milp/internal/oracle"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/modelfile"
)

func init() { _ = flag.Set("rapid.seed", "1") }

// through writes a model to a file, and reads it back.
func through(t *testing.T, m *model.Model, path string, options modelfile.WriteOptions) *model.Model {
	t.Helper()
	if err := modelfile.Write(t.Context(), path, m, options); err != nil {
		t.Fatal(err)
	}
	back, _, err := modelfile.Read(t.Context(), path)
	if err != nil {
		t.Fatalf("%v\n%v", err, m)
	}
	return back
}

var awkwardNames = []string{"x+", "x-", "x_", "end", "Free", "st", "2x", ".5", "e1", "inflow", "NaN", "a b", "", "é", "*", "$x", "obj", "RHS", "a:b", "x[1]", "x(1)", "MARKER", "S1", "ship[Zürich,São Paulo]", "東京", "sos2", "inf1", "a//b", "QUADOBJ"}

func TestEveryNumberSurvives(t *testing.T) {
	folder := t.TempDir()
	number := rapid.OneOf(rapid.Float64Range(-1e29, 1e29), rapid.Float64Range(-1, 1), rapid.SampledFrom([]float64{0, 1, -1, 0.1, 0.3}))
	lower, upper := rapid.OneOf(number, rapid.Just(-model.Inf)), rapid.OneOf(number, rapid.Just(model.Inf))
	name := rapid.OneOf(rapid.SampledFrom(awkwardNames), rapid.String())
	rapid.Check(t, func(r *rapid.T) {
		extension := rapid.SampledFrom([]string{".mps", ".lp", ".mps.gz", ".LP.gz", ".mps.bz2", ".lpsolve.lp"}).Draw(r, "extension")
		options := modelfile.WriteOptions{}
		if extension == ".lpsolve.lp" {
			options.Format = modelfile.LPSolve
		}
		m := model.New(name.Draw(r, "title"))
		m.Maximize(model.Const(number.Draw(r, "constant")))
		for range rapid.IntRange(1, 6).Draw(r, "vars") {
			v := m.NewVar(name.Draw(r, "name"), model.Kind(rapid.IntRange(0, 3).Draw(r, "kind")), lower.Draw(r, "lower"), upper.Draw(r, "upper"))
			m.SetCost(v, number.Draw(r, "cost"))
		}
		for range rapid.IntRange(0, 5).Draw(r, "rows") {
			e := model.SumOver(m.NumVars(), func(j int) model.Expr { return m.Var(j).Times(number.Draw(r, "coef")) })
			a, b := number.Draw(r, "a"), number.Draw(r, "b")
			rows := []model.Constraint{e.LE(a), e.GE(a), e.EQ(a), e.LE(model.Inf)}
			if extension[1] == 'm' || options.Format != "" {
				rows = append(rows, e.Between(min(a, b), max(a, b)), e.Between(min(a, b), max(a, b)))
			}
			m.Add(name.Draw(r, "row"), rapid.SampledFrom(rows).Draw(r, "sense"))
		}
		if last := m.Var(m.NumVars() - 1); options.Format == "" && rapid.Bool().Draw(r, "quadratic") {
			m.MaximizeQuad(m.QuadObjective().PlusTerm(number.Draw(r, "square"), last, last).PlusTerm(number.Draw(r, "product"), m.Var(0), last))
		}
		back := through(t, m, filepath.Join(folder, "m"+extension), options)
		if diff := cmp.Diff(m.Arrays(), back.Arrays(), cmpopts.IgnoreFields(model.Arrays{}, "Edits"), cmpopts.EquateEmpty()); diff != "" {
			r.Fatal(diff)
		}
	})
}

func TestEveryFormatKeepsTheOptimum(t *testing.T) {
	rng, folder := rand.New(rand.NewPCG(1, 2)), t.TempDir()
	for range 150 {
		m := oracle.Random(rng, true)
		want, feasible := oracle.Solve(m)
		for name, options := range map[string]modelfile.WriteOptions{"m.lp": {}, "m.mps": {}, "fixed.mps": {Fixed: true}, "own.lp": {Format: modelfile.LPSolve}} {
			if got, ok := oracle.Solve(through(t, m, filepath.Join(folder, name), options)); got != want || ok != feasible {
				t.Fatalf("%s: got %v %v, want %v %v\n%v", name, got, ok, want, feasible, m)
			}
		}
	}
}

func TestOtherSolversAgreeWithBruteForce(t *testing.T) {
	rng, folder := rand.New(rand.NewPCG(2, 2)), t.TempDir()
	for i := range 60 {
		m := oracle.Random(rng, i%2 == 0)
		want, feasible := oracle.Solve(m)
		if m.Arrays().Maximize {
			want = -want
		}
		for name, fixed := range map[string]bool{"m.lp": false, "m.mps": false, "fixed.mps": true} {
			path := filepath.Join(folder, name)
			through(t, m, path, modelfile.WriteOptions{Portable: true, Fixed: fixed})
			for solver, solve := range map[string]func(testing.TB, string) (float64, bool){"CBC": testenv.CBC, "GLPK": testenv.GLPK} {
				if got, ok := solve(t, path); ok != feasible || ok && math.Abs(got-want) > 1e-6 {
					t.Fatalf("%s on %s: got %v %v, want %v %v\n%v", solver, name, got, ok, want, feasible, m)
				}
			}
		}
	}
}

func TestOtherSolversTakeAwkwardNames(t *testing.T) {
	m := model.New("names")
	for j, name := range awkwardNames {
		v := m.Integer(name, 0, 100)
		m.Add(name, v.Times(2).Between(float64(2*j-1), 150))
		m.SetCost(v, 1)
	}
	want := float64(len(awkwardNames) * (len(awkwardNames) - 1) / 2)
	for _, name := range []string{"m.lp", "m.mps"} {
		path := filepath.Join(t.TempDir(), name)
		through(t, m, path, modelfile.WriteOptions{})
		highs := testenv.HiGHSFile(t, path)
		cbc, _ := testenv.CBC(t, path)
		if glpk, _ := testenv.GLPK(t, path); cbc != want || glpk != want || highs != want {
			t.Errorf("%s: CBC %v, GLPK %v, HiGHS %v; want %v", name, cbc, glpk, highs, want)
		}
	}
}

func TestAFailedWriteLeavesTheOldFile(t *testing.T) {
	folder := t.TempDir()
	path, m := filepath.Join(folder, "m.mps"), model.New("m")
	x := m.Binary("x")
	through(t, m, path, modelfile.WriteOptions{})
	before, _ := os.ReadFile(path)
	m.Minimize(x.Times(math.Pi))
	err := modelfile.Write(t.Context(), path, m, modelfile.WriteOptions{Fixed: true})
	after, _ := os.ReadFile(path)
	if files, _ := os.ReadDir(folder); err == nil || string(before) != string(after) || len(files) != 1 {
		t.Errorf("error %v, %d files, and the text\n%s", err, len(files), after)
	}
}

func TestPublicModels(t *testing.T) {
	for _, row := range testenv.Expected(t, "mps") {
		m, _, err := modelfile.Read(t.Context(), dataset.Path("mps/"+row["file"]))
		if err != nil {
			t.Fatal(err)
		}
		back := through(t, m, filepath.Join(t.TempDir(), "m.lp"), modelfile.WriteOptions{})
		back = through(t, back, filepath.Join(t.TempDir(), "m.mps"), modelfile.WriteOptions{})
		for _, m := range []*model.Model{m, back} {
			r, err := backends.Solve(t.Context(), testenv.HiGHS(t), m)
			if err != nil {
				t.Fatalf("%s: %v", row["file"], err)
			}
			want := row.Float("optimum")
			if string(r.Status) != row["optimum"] && (r.Status != backends.Optimal || !(math.Abs(r.Objective-want) <= 1e-7*math.Abs(want))) {
				t.Errorf("%s: got %s %v, want %s", row["file"], r.Status, r.Objective, row["optimum"])
			}
		}
	}
}
