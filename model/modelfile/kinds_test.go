package modelfile_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/linearize"
	"github.com/milp/milp/model/modelfile"
)

// withEveryGeneral has the kinds that Gurobi's files hold, and those that they lack.
func withEveryGeneral() *model.Model {
	m := model.New("generals")
	x, b := m.Vars("x", model.Integer, -3, 4, 3), m.Binaries("b", 4)
	model.Max(m, "most", model.AsExpr(x[0]), model.AsExpr(x[1]), model.Const(-1))
	model.Min(m, "least", x...)
	model.Abs(m, "size", x[2])
	model.Abs(m, "apart", x[0].Minus(x[2]))
	model.Piecewise(m, "wave", x[1], []float64{-2, 0, 0, 3}, []float64{1, 4, -1, 2})
	m.Require("both", model.Iff(b[0], model.And(b[1], b[2])))
	m.Require("either", model.Iff(b[3], model.Or(b[1], b[2])))
	m.Require("when", model.Implies(x[0].GE(2), b[0]))
	m.Require("distinct", model.AllDifferent(x...))
	m.Require("queue", model.NoOverlap(x[:2], []float64{2, 1}))
	m.AddIndicator(model.Indicator{Name: "off", If: b[3], Then: x[2].Between(-1, 2)})
	m.AddSOS(model.SOS{Name: "one", Type: 1, Vars: []model.Var{x[2], b[1]}})
	return m
}

func loweredOptimum(t *testing.T, m *model.Model) float64 {
	t.Helper()
	plain, err := linearize.Lower(m)
	if err != nil {
		t.Fatal(err)
	}
	r, err := backends.Solve(t.Context(), testenv.HiGHS(t), plain, backends.NoConfirm())
	if err != nil || r.Status != backends.Optimal {
		t.Fatalf("got %v, %v for\n%v", r, err, m)
	}
	return r.Objective
}

func TestGeneralConstraintsKeepTheirOptimum(t *testing.T) {
	random := rand.New(rand.NewPCG(26, 4))
	for range 4 {
		m := withEveryGeneral()
		for j := range m.NumVars() {
			m.SetCost(m.Var(j), float64(random.IntN(19)-9))
		}
		want := loweredOptimum(t, m)
		for name, c := range map[string]struct {
			options modelfile.WriteOptions
			kept    int
		}{
			"m.lp": {kept: 6}, "m.mps": {kept: 6}, "fixed.mps": {modelfile.WriteOptions{Fixed: true}, 6}, "m.mof.json.gz": {kept: 1},
			"portable.mps": {modelfile.WriteOptions{Portable: true}, 0}, "lpsolve.lp": {modelfile.WriteOptions{Format: modelfile.LPSolve}, 0},
		} {
			back := through(t, m, filepath.Join(t.TempDir(), name), c.options)
			if got := loweredOptimum(t, back); math.Abs(got-want) > 1e-6 || len(back.Arrays().Generals) != c.kept {
				t.Fatalf("%s: got %v, want %v, from\n%v", name, got, want, back)
			}
		}
	}
}

func TestQuadraticRowsReadBack(t *testing.T) {
	m := model.New("quadratic")
	x, y, on := m.Continuous("x", 0, 9), m.Continuous("y", -1, 9), m.Binary("on")
	m.Add("plain", x.Plus(y).LE(7))
	m.AddQuad("area", model.Mul(x.PlusConst(0.1), y).GE(2))
	m.AddQuad("ring", model.Square(x).PlusTerm(-0.3, y, y).EQ(1))
	m.AddIndicator(model.Indicator{Name: "when", If: on, Is: true, Then: x.LE(3)})
	m.MinimizeQuad(model.Square(x.Minus(y)))
	for _, name := range []string{"m.lp", "m.mps", "m.mof.json"} {
		path := filepath.Join(t.TempDir(), name)
		if back := through(t, m, path, modelfile.WriteOptions{}); back.String() != m.String() {
			t.Errorf("%s: got\n%v\nwant\n%v", name, back, m)
		}
		wider := m.Clone()
		wider.AddQuad("band", model.QuadRow{Expr: model.Square(y), Lower: 1, Upper: 4})
		model.AddCone(wider, "cone", y.PlusConst(1), x)
		back := through(t, wider, path, modelfile.WriteOptions{})
		for _, y := range []float64{-0.9, 0.9, 1.2, 1.9, 2.1} {
			p := model.Point{math.Sqrt(1 + 0.3*y*y), y, 0}
			if got, want := back.Check(p, 1e-9), wider.Check(p, 1e-9); (got == nil) != (want == nil) {
				t.Errorf("%s at %v: got %v, want %v", name, p, got, want)
			}
		}
	}
	err := modelfile.Encode(t.Context(), new(strings.Builder), withLinearObjective(m), modelfile.WriteOptions{Format: modelfile.LPSolve})
	if err == nil || !strings.Contains(err.Error(), "row area is quadratic") {
		t.Errorf("lp_solve's format: got %v", err)
	}
}

func withLinearObjective(m *model.Model) *model.Model {
	m.Minimize(model.Const(0))
	return m
}

func TestOrdinaryFilesOfOtherTools(t *testing.T) {
	blend, _, err := modelfile.Read(t.Context(), "testdata/blank-name.mps")
	if err != nil || math.Abs(loweredOptimum(t, blend)-380) > 1e-6 {
		t.Errorf("got %v for\n%v", err, blend)
	}
	bowl, _, err := modelfile.Read(t.Context(), "testdata/factor-before-bracket.lp")
	if err != nil || bowl.Arrays().Objective(model.Point{1, 2}) != -11 {
		t.Errorf("got %v for\n%v", err, bowl)
	}
}

func TestAStreamIsToldByItsContent(t *testing.T) {
	const nl = "g3 1 1 0\n1 0 1 0 0\n0 0\n0 0\n0 0 0\n0 0 0 1\n0 0 0 0 0\n0 1\n0 0\n0 0 0 0 0\nO0 1\nn0\nb\n1 4\nG0 1\n0 2\n"
	const mof = `{"version":{"major":1},"variables":[{"name":"v0"}],"constraints":[],"objective":{"sense":"max","function":{"type":"Variable","name":"v0"}}}`
	for text, want := range map[string]string{nl: "maximize 2 v0", mof: "maximize v0"} {
		m, _, err := modelfile.Decode(t.Context(), strings.NewReader(text), "stdin")
		if err != nil || !strings.HasPrefix(m.String(), want) {
			t.Errorf("got %v, %v; want %s", m, err, want)
		}
	}
}

func TestAForeignFormatIsNamed(t *testing.T) {
	for path, want := range map[string]string{"a.GMS.gz": "is a GAMS model: have GAMS", "a.mps.xz": "unpack it first", "a.json": "a.json: the name must end in"} {
		_, _, err := modelfile.Read(t.Context(), path)
		if !errors.Is(err, modelfile.ErrFormat) || !strings.Contains(err.Error(), want) || modelfile.CheckName(path) == nil || modelfile.Recognizes(path) {
			t.Errorf("%s: got %v", path, err)
		}
	}
	path := filepath.Join(t.TempDir(), "a.nl")
	err := modelfile.Write(t.Context(), path, model.New("m"), modelfile.WriteOptions{})
	if _, statErr := os.Stat(path); !errors.Is(err, modelfile.ErrFormat) || statErr == nil {
		t.Errorf("writing .nl: got %v", err)
	}
}
