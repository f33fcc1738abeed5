package solfile_test

import (
	"bytes"
	"errors"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/milp/milp/internal/dataset"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/modelfile"
	"github.com/milp/milp/model/solfile"
)

func load(t testing.TB, path string) *model.Model {
	t.Helper()
	m, _, err := modelfile.Read(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// judge returns the objective of a solution's text, in which | is a line end.
func judge(t *testing.T, m *model.Model, text string) (objective float64, remark string, err error) {
	s, err := solfile.Read(t.Context(), strings.NewReader(strings.ReplaceAll(text, "|", "\n")), m, solfile.ReadOptions{File: "t.sol"})
	if err != nil {
		return 0, "", err
	}
	remark, err = s.Check(m)
	return m.Arrays().Objective(s.Rounded(m)), remark, err
}

func contents(path string) string {
	text, _ := os.ReadFile(path) // an empty text fails its test
	return string(text)
}

func TestWhatOtherSolversWrite(t *testing.T) {
	for files, want := range map[[2]string]float64{
		{"plan.lp", "plan.cplex.sol"}: 52.75, {"plan.lp", "plan.highs-sparse.sol"}: 52.75, {"plan.lp", "plan.python-mip.sol"}: 52.75,
		{"plan.lp", "plan.scip.sol"}: 52.75, {"hash.lp", "hash.sol"}: 11, {"spaces.mps", "spaces.cbc.sol"}: 4, {"long-names.lp", "long-names.cbc.sol"}: 6,
	} {
		if got, _, err := judge(t, load(t, "testdata/"+files[0]), contents("testdata/"+files[1])); err != nil || got != want {
			t.Errorf("%s: %v, %v", files[1], got, err)
		}
	}
	_, _, err := judge(t, load(t, "testdata/large.lp"), contents("testdata/large.cbc.sol"))
	if !errors.Is(err, model.ErrViolated) || !strings.Contains(err.Error(), "not feasible as printed") || !strings.Contains(err.Error(), "CBC kept only 8 digits") {
		t.Errorf("got %v", err)
	}
}

func TestTheSolversOwnFiles(t *testing.T) {
	for path, want := range map[string]float64{"testdata/plan.lp": 52.75, dataset.Path("mps/adlittle.mps"): 225494.96316} {
		if _, err := os.Stat(path); err != nil {
			continue // the public models are optional
		}
		m, folder := load(t, path), t.TempDir()
		for name, format := range map[string]modelfile.Format{"m.mps": "", "m.lp": "", "own.lp": modelfile.LPSolve} {
			if err := modelfile.Write(t.Context(), filepath.Join(folder, name), m, modelfile.WriteOptions{Portable: true, Format: format}); err != nil {
				t.Fatal(err)
			}
		}
		for _, line := range []string{
			"cbc m.mps solve solution out", "cbc m.lp solve printingOptions all solution out", "cbc m.mps solve printingOptions rows solution out",
			"glpsol --freemps m.mps -o out", "glpsol --lp m.lp -w out", "lp_solve -S3 own.lp",
		} {
			words, out := strings.Fields(line), filepath.Join(folder, "out")
			testenv.Program(t, words[0])
			command := exec.CommandContext(t.Context(), words[0], words[1:]...)
			command.Dir, _ = folder, os.Remove(out)
			text, err := command.Output()
			if words[len(words)-1] == "out" {
				text = []byte(contents(out))
			}
			if got, _, readErr := judge(t, m, string(text)); err != nil || readErr != nil || math.Abs(got-want) > 1e-5*want {
				t.Errorf("%s, %s: %v, %v, %v", path, line, got, err, readErr)
			}
		}
	}
}

func TestOnlyPrintedDigitsAreAllowedFor(t *testing.T) {
	for _, c := range []struct {
		kind       model.Kind
		rhs        float64
		text, want string
	}{
		{model.Integer, 1, "x 123456790|y 123456789", ""},
		{model.Integer, 1, "x 123456789|y 123456789", "not feasible: row c is 0"},
		{model.Integer, 1, "x 1e12|y 1e12", "not feasible: row c is 0"},
		{model.Integer, 1, "x 1.5|y 0.5", "not whole"},
		{model.Continuous, 1, "x 123456789.25|y 123456789.25", "not feasible: row c is 0"},
		{model.Continuous, 1, "Optimal - objective value 0|0 x 1.2345679e+08 0|1 y 1.2345679e+08 0", "CBC kept only 8 digits"},
		{model.Continuous, 1.0 / 3, "Optimal - objective value 0|0 x 123456.33 0|1 y 123456 0", "row c is missed by 0.0033"},
		{model.Continuous, 1.0 / 3, "Optimal - objective value 0|0 x 123456.3 0|1 y 123456 0", "not feasible: row c"},
		{model.Continuous, 1.0 / 3, "x 123456.330000000|y 123456", "not feasible: row c"},
		{model.Continuous, 1.0 / 3, "x 0.3", "not feasible: row c"},
	} {
		m := model.New("")
		m.Add("c", m.NewVar("x", c.kind, 0, model.Inf).Minus(m.NewVar("y", c.kind, 0, model.Inf)).EQ(c.rhs))
		_, got, err := judge(t, m, c.text)
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%s: got %q, want %q", c.text, got, c.want)
		}
	}
}

func TestAnIntegerLetsNothingTrickleThroughABigM(t *testing.T) {
	m := model.New("")
	m.Add("link", m.Continuous("x", 0, 9).PlusTerm(-1e6, m.Binary("open")).LE(0))
	if _, _, err := judge(t, m, "x 5|open 0.000005"); !errors.Is(err, model.ErrViolated) {
		t.Errorf("got %v", err)
	}
}

var refused = map[string]string{
	"a 1|q 2":                                `t.sol:2: the model has no variable "q"`,
	"a 1|a 2":                                `t.sol:2: "a" has a value already`,
	"a one":                                  `t.sol:1: the value of a is "one"`,
	"a 1 2":                                  "t.sol:1: expected a variable and its value",
	"Infeasible - objective value 0|0 a 1 0": "t.sol:1: CBC reports",
	"solution status: infeasible|no solution available":  "t.sol:1: SCIP reports",
	"Model status|Infeasible|# Primal solution values":   "t.sol:2: HiGHS reports",
	"Model status|Optimal|# Columns 5|a 1":               "t.sol:3: 5 columns are announced",
	"s mip 5 5 n 0":                                      "t.sol:1: GLPK reports",
	"s mip 5 1 o 0|j 1 0":                                "t.sol: the file has 1 columns",
	`<CPLEXSolution>|<variable name="a" value="1"/>|<va`: "t.sol:3: this is not a whole CPLEXSolution",
	"Columns|Index Status|0 BS 0 inf":                    "t.sol:3: expected a variable",
}

func TestErrorsGiveLineAndCause(t *testing.T) {
	for text, want := range refused {
		if _, _, err := judge(t, load(t, "testdata/plan.lp"), text); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestWriteReadsBackAndOmissionsAreListed(t *testing.T) {
	m := model.New("")
	for _, name := range []string{"gone", "#a", "ship[Le Mans,Zürich]", "twin", "twin"} {
		m.Continuous(name, 0, 9)
	}
	m.RemoveVars(m.Var(0))
	point, b := model.Point{0, 1.0 / 3, 2, 3, 4}, new(bytes.Buffer)
	if err := solfile.Write(t.Context(), b, m, point); err != nil || strings.Contains(b.String(), "gone") {
		t.Fatal(err, b)
	}
	for text, omitted := range map[string]int{b.String(): 0, "ship[Le_Mans,Z__rich] 2": 3, "ship(Le_Mans,Zurich) 2": 3, "=obj= 0\nship[Le Mans,Zürich] 2": 0} {
		s, err := solfile.Read(t.Context(), strings.NewReader(text), m, solfile.ReadOptions{})
		if err != nil || len(s.Omitted) != omitted || s.Point[2] != 2 || text == b.String() && !slices.Equal(s.Point, point) {
			t.Errorf("%q: %v, %v", text, s, err)
		}
	}
}

// Whatever is accepted is a finite point of the model, which can be checked.
func FuzzRead(f *testing.F) {
	paths, _ := filepath.Glob("testdata/plan.*.sol")
	for _, path := range paths {
		f.Add(contents(path))
	}
	for text := range refused {
		f.Add(strings.ReplaceAll(text, "|", "\n"))
	}
	f.Add("Problem:\nStatus: OPTIMAL\nNo. Column name\n--\n1 a\n* 1 0\nEnd")
	f.Add("Value of objective function: 1\nActual values of the variables:\na 1")
	m := load(f, "testdata/plan.lp")
	f.Fuzz(func(t *testing.T, text string) {
		s, err := solfile.Read(t.Context(), strings.NewReader(text), m, solfile.ReadOptions{})
		if err != nil {
			return
		}
		if _, err := s.Check(m); len(s.Point) != m.NumVars() || slices.ContainsFunc(s.Point, math.IsNaN) || err != nil && !errors.Is(err, model.ErrViolated) {
			t.Fatal(s, err)
		}
	})
}
