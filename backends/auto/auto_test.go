package auto_test

import (
	"errors"
	"math"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/auto"
	"github.com/milp/milp/backends/cpsat"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
)

func twoTasks(first float64) func(*model.Model, []model.Var) {
	return func(m *model.Model, x []model.Var) {
		m.Require("machine", model.NoOverlap(x, []float64{first, 5}))
		m.Minimize(model.Sum(x...))
	}
}

func newModel(build func(*model.Model, []model.Var)) *model.Model {
	m := model.New("small")
	build(m, m.Vars("x", model.Integer, 0, 9, 2))
	return m
}

func TestEachKindOfModelGoesToItsSolver(t *testing.T) {
	testenv.Solvers(t)
	testenv.Require(t, cpsat.New())
	for _, c := range []struct {
		backend, reason string
		optimum         float64
		build           func(m *model.Model, x []model.Var)
	}{
		{"highs", "guided by LPs", 18, func(m *model.Model, x []model.Var) { m.Maximize(model.Sum(x...)) }},
		{"highs", "a convex quadratic", -0.25, func(m *model.Model, x []model.Var) { m.MaximizeQuad(model.Square(x[0].PlusConst(-2.5)).Times(-1)) }},
		{"scip", "not convex", 81, func(m *model.Model, x []model.Var) { m.MaximizeQuad(model.Mul(x[0], x[1])) }},
		{"scip", "quadratic rows", 3, func(m *model.Model, x []model.Var) { m.AddQuad("r", model.Square(x[0]).LE(10)); m.Maximize(x[0]) }},
		{"cpsat", "no-overlap", 2, twoTasks(2)},
		{"cpsat", "all-different", 17, func(m *model.Model, x []model.Var) {
			m.Require("g", model.AllDifferent(x...))
			m.Maximize(model.Sum(x...))
		}},
		{"cpsat", "few have a cost", 9, func(m *model.Model, x []model.Var) { m.Binaries("b", 20); m.Maximize(x[0]) }},
		{"highs", "cpsat refused it", 4, twoTasks(math.Pi)},
	} {
		r, err := auto.New().Solve(t.Context(), newModel(c.build))
		if err != nil || r.Backend != c.backend || !strings.Contains(r.Choice, c.reason) || math.Abs(r.Objective-c.optimum) > 1e-6 {
			t.Errorf("got %#v, %v; want %v from %s, as %q", r, err, c.optimum, c.backend, c.reason)
		}
	}
}

// A process keeps a library once it has found it, so hiding one takes a new process.
func TestItMakesDoWithWhatIsInstalled(t *testing.T) {
	const variable = "MILP_TEST_CHOICE"
	if want, isChild := os.LookupEnv(variable); isChild {
		r, err := auto.New().Solve(t.Context(), newModel(twoTasks(2)))
		if want == "" && errors.Is(err, backends.ErrUnavailable) {
			return
		}
		if err != nil || r.Backend != want || r.Objective != 2 || !strings.Contains(r.Choice, "cpsat is not installed") {
			t.Errorf("got %#v, %v", r, err)
		}
		return
	}
	testenv.Solvers(t)
	testenv.Program(t, "cbc")
	environment := os.Environ()
	for _, c := range []struct{ hide, want string }{
		{"MILP_CPSAT_LIB", "highs"}, {"MILP_HIGHS_LIB", "scip"}, {"MILP_SCIP_LIB", "cbc"}, {"PATH", "lpsolve"}, {"MILP_LPSOLVE_LIB", ""},
	} {
		environment = append(environment, c.hide+"="+t.TempDir(), variable+"="+c.want)
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env = environment
		if output, err := child.CombinedOutput(); err != nil {
			t.Errorf("without %s: %v\n%s", c.hide, err, output)
		}
	}
}
