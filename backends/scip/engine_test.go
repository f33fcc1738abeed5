package scip_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/scip"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
)

func TestQuadraticRows(t *testing.T) {
	for name, c := range map[string]struct {
		build func(m *model.Model, x, y model.Var)
		want  float64
	}{
		"disc": {func(m *model.Model, x, y model.Var) {
			m.AddQuad("disc", model.Square(x.PlusConst(-1)).Plus(model.Square(y)).LE(2))
			m.Minimize(x.Plus(y))
		}, -1},
		"hyperbola": {func(m *model.Model, x, y model.Var) {
			m.AddQuad("area", model.Mul(x, y).EQ(5))
			m.Minimize(x.PlusTerm(2, y))
		}, -20.5},
		"cone": {func(m *model.Model, x, y model.Var) {
			model.AddCone(m, "cone", y.Times(2).PlusConst(1), x.PlusConst(-13), model.Const(4))
			m.Minimize(y)
		}, 2},
		"the tip of a cone": {func(m *model.Model, x, y model.Var) {
			model.AddCone(m, "cone", y, x.PlusConst(-1))
			m.Minimize(y.PlusTerm(0.5, x))
		}, 0.5},
		"with a quadratic objective": {func(m *model.Model, x, y model.Var) {
			m.AddQuad("outside", model.Square(x).Plus(model.Square(y)).GE(9))
			m.MinimizeQuad(model.Square(x.PlusConst(-1)).Plus(model.Square(y)))
		}, 4},
	} {
		t.Run(name, func(t *testing.T) {
			m := model.New(name)
			c.build(m, m.Continuous("x", -10, 10), m.Continuous("y", -10, 10))
			out := testenv.RunEngine(t, scip.New(), m, driver.Options{})
			got := m.Arrays().Objective(out.Point)
			if out.Status != driver.Optimal || math.Abs(got-c.want) > 1e-5 {
				t.Errorf("got %s %v, want %v", out.Status, got, c.want)
			}
			if err := m.Check(out.Point, 2e-6); err != nil {
				t.Error(err)
			}
		})
	}
}

// transport has size² variables with squared costs. Its optimum is size², with 1 on each lane.
func transport(size int) *model.Model {
	m := model.New("transport")
	ship := m.Vars2("ship", model.Continuous, 0, model.Inf, size, size)
	var cost model.Quad
	for i := range size {
		m.Add("supply", model.Sum(ship[i]...).EQ(float64(size)), i)
		m.Add("demand", model.Sum(model.Column(ship, i)...).EQ(float64(size)), i)
		for _, lane := range ship[i] {
			cost = cost.PlusTerm(1, lane, lane)
		}
	}
	m.MinimizeQuad(cost)
	return m
}

func TestALargeQPLeavesTheHeapWhole(t *testing.T) {
	const size = 110
	folder := t.TempDir()
	t.Setenv("TMPDIR", folder)
	m := transport(size)
	// The fault is in Ipopt, so the search goes to it at once, and ends with its point.
	out := testenv.RunEngine(t, scip.New(), m, driver.Options{Native: map[string]any{
		"emphasis/presolving": "off", "emphasis/heuristics": "off", "emphasis/separating": "off", "misc/usesymmetry": 0,
		"heuristics/subnlp/freq": 1, "heuristics/subnlp/presolveemphasis": 3, "limits/solutions": 1, "lp/solvefreq": -1,
	}})
	if got := m.Arrays().Objective(out.Point); math.Abs(got-size*size) > 1e-2 {
		t.Errorf("got %v, want %v", got, size*size)
	}
	if left, _ := os.ReadDir(folder); len(left) > 0 {
		t.Errorf("%v is left behind", left)
	}
}

func TestQPsMayBeSolvedFromAnyNumberOfThreads(t *testing.T) {
	m := model.New("saddle")
	x := m.Vars("x", model.Continuous, -1, 2, 3)
	m.Add("sum", model.Sum(x...).EQ(1))
	m.MinimizeQuad(model.Mul(x[0], x[1]).Plus(model.Mul(x[1], x[2])).Plus(model.Square(x[0])).Plus(model.Square(x[2])))
	solver := testenv.Require(t, scip.New())
	for range 80 {
		done := make(chan error)
		go func() {
			runtime.LockOSThread() // never unlocked, so that the thread ends here
			_, err := testenv.TryEngine(t.Context(), solver, m, driver.Options{})
			done <- err
		}()
		if err := <-done; err != nil {
			t.Fatal(err)
		}
	}
}

// knapsacks needs several rounds of cuts at its root.
func knapsacks() *model.Model {
	rng := rand.New(rand.NewPCG(1, 1))
	m := model.New("knapsacks")
	take := m.Binaries("take", 30)
	weighed := func() model.Expr {
		return model.SumOver(len(take), func(j int) model.Expr { return take[j].Times(float64(1 + rng.IntN(50))) })
	}
	for i := range 3 {
		m.Add("capacity", weighed().LE(250), i)
	}
	m.Minimize(weighed().Times(-1))
	return m
}

func TestTheBoundIsHeardBetweenRoundsOfCuts(t *testing.T) {
	bounds := map[float64]bool{}
	testenv.RunEngine(t, scip.New(), knapsacks(), driver.Options{
		Native:     map[string]any{"limits/nodes": 1, "presolving/maxrestarts": 0, "emphasis/heuristics": "off"},
		OnProgress: func(p driver.Progress) { bounds[p.Bound] = true },
	})
	if len(bounds) < 6 {
		t.Errorf("the root reported only the bounds %v", bounds)
	}
}

func TestAStartIsTakenWithIndicators(t *testing.T) {
	m := model.New("indicator")
	shut, flow := m.Binary("shut"), m.Continuous("flow", 0, 9)
	m.AddIndicator(model.Indicator{Name: "off", If: shut, Is: true, Then: flow.Between(1, 2)})
	m.Minimize(flow.Minus(shut))
	out := testenv.RunEngine(t, scip.New(), m, driver.Options{
		Start:  model.Point{0, 7},
		Native: map[string]any{"limits/nodes": 0, "emphasis/presolving": "off", "emphasis/heuristics": "off"},
	})
	if out.Point == nil || out.Point[1] != 7 {
		t.Errorf("got the point %v", out.Point)
	}
}

func TestParametersThatChangeWhatAStatusMeansAreRefused(t *testing.T) {
	solver := testenv.Require(t, scip.New())
	for name, value := range map[string]any{"constraints/countsols/active": "TRUE", "constraints/nonlinear/assumeconvex": true, "numerics/infinity": 1e10} {
		_, err := testenv.TryEngine(t.Context(), solver, knapsacks(), driver.Options{Native: map[string]any{name: value}})
		if !errors.Is(err, driver.ErrOption) || !strings.Contains(err.Error(), name) {
			t.Errorf("%s gave %v", name, err)
		}
	}
}

func TestAFileThatAParameterNamesIsWritten(t *testing.T) {
	path := filepath.Join(t.TempDir(), "tree.vbc")
	testenv.RunEngine(t, scip.New(), knapsacks(), driver.Options{Native: map[string]any{"visual/vbcfilename": path, "limits/nodes": 1}})
	if text, _ := os.ReadFile(path); !strings.Contains(string(text), "#TYPE: COMPLETE TREE") {
		t.Errorf("the file holds %q", text)
	}
}
