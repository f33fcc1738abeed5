package certificate

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/milp/milp/model"
)

var inf = model.Inf

func leaf(steps ...Step) *Node { return &Node{Steps: steps} }

func on(v model.Var, at float64) *Split {
	return &Split{Index: []int32{int32(v.Index())}, Value: []float64{1}, At: at}
}

func accepted(t *testing.T, m *model.Model, c *Certificate) Verdict {
	t.Helper()
	verdict, err := Check(t.Context(), m, c)
	if err != nil {
		t.Fatal(err)
	}
	return verdict
}

func refused(t *testing.T, m *model.Model, c *Certificate, reason string) {
	t.Helper()
	verdict, err := Check(t.Context(), m, c)
	if !errors.Is(err, ErrInvalid) || !strings.Contains(err.Error(), reason) {
		t.Errorf("got %+v, %v; want a refusal with %q", verdict, err, reason)
	}
}

// charged has the optimum 10 + 2 × 3 + 7 at x = 3, y = 1. Its relaxation hardly pays the charge.
func charged() (*model.Model, *Certificate) {
	m := model.New("charged")
	x, y := m.Continuous("x", 0, inf), m.Binary("y")
	m.Add("demand", x.GE(3))
	m.Add("link", x.PlusTerm(-1e9, y).LE(0))
	m.Minimize(x.Times(2).PlusTerm(10, y).PlusConst(7))
	return m, &Certificate{
		Point: model.Point{3, 1}, Cutoff: 16 - 1e-6,
		Tree: &Node{Split: on(y, 0), Left: leaf(Step{{0, 1}, {1, -1}}), Right: leaf(Step{{Objective, -1}, {0, 2}})},
	}
}

func TestOptimum(t *testing.T) {
	m, c := charged()
	v := accepted(t, m, c)
	if v.Objective != 23 || v.Bound != c.Cutoff+7 || !v.Optimal(0) || v.Infeasible || v.Unbounded || v.Assumed != 0 {
		t.Errorf("minimising: %+v", v)
	}
	m.Maximize(m.Objective().Times(-1))
	v = accepted(t, m, c)
	if v.Objective != -23 || v.Bound != -c.Cutoff-7 || !v.Optimal(0) {
		t.Errorf("maximising: %+v", v)
	}
}

func TestPartsMayBeAbsent(t *testing.T) {
	m, c := charged()
	v := accepted(t, m, &Certificate{Tree: c.Tree, Cutoff: 12})
	if !math.IsNaN(v.Objective) || v.Bound != 19 || v.Optimal(1) {
		t.Errorf("a tree alone: %+v", v)
	}
	v = accepted(t, m, &Certificate{Point: c.Point})
	if v.Objective != 23 || v.Bound != -inf || v.Optimal(inf) || v.Infeasible {
		t.Errorf("a point alone: %+v", v)
	}
	m.Maximize(m.Objective())
	if v := accepted(t, m, &Certificate{}); v.Bound != inf || v.Infeasible {
		t.Errorf("nothing: %+v", v)
	}
	refused(t, m, nil, "there is none")
}

func TestOptimalToAGap(t *testing.T) {
	for _, c := range []struct {
		objective, bound, gap float64
		want                  bool
	}{
		{100, 100 - 0.9e-4, 0, true}, {100, 100 - 1.1e-4, 0, false}, {-100, -100 + 1.1e-4, 0, false},
		{0, -0.9e-6, 0, true}, {0, -1.1e-6, 0, false}, {100, 90, 0.1, true}, {100, 89, 0.1, false}, {inf, 0, 0, false},
	} {
		if got := (Verdict{Objective: c.objective, Bound: c.bound}).Optimal(c.gap); got != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

func TestDamagedProofs(t *testing.T) {
	const open = "does not rule out"
	for name, c := range map[string]struct {
		damage func(*Certificate)
		reason string
	}{
		"a cutoff at the optimum":  {func(c *Certificate) { c.Cutoff = 16 }, open},
		"an infinite cutoff":       {func(c *Certificate) { c.Cutoff = inf }, open},
		"a cutoff of NaN":          {func(c *Certificate) { c.Cutoff = math.NaN() }, "cutoff"},
		"a cutoff of -Inf":         {func(c *Certificate) { c.Cutoff = -inf }, "cutoff"},
		"no left side":             {func(c *Certificate) { c.Tree.Left = nil }, open},
		"no right side":            {func(c *Certificate) { c.Tree.Right = nil }, open},
		"no split":                 {func(c *Certificate) { c.Tree.Split = nil }, open},
		"swapped sides":            {func(c *Certificate) { c.Tree.Left, c.Tree.Right = c.Tree.Right, c.Tree.Left }, open},
		"a dual of the wrong sign": {func(c *Certificate) { c.Tree.Right.Steps[0][1].Value = -2 }, open},
		"the objective's sign":     {func(c *Certificate) { c.Tree.Right.Steps[0][0].Value = 1 }, open},
		"a dual that overflows":    {func(c *Certificate) { c.Tree.Right.Steps[0][1].Value = 1e308 }, open},
		"a dual of NaN":            {func(c *Certificate) { c.Tree.Left.Steps[0][0].Value = math.NaN() }, "cannot be used"},
		"an infinite dual":         {func(c *Certificate) { c.Tree.Left.Steps[0][0].Value = inf }, "cannot be used"},
		"a dual of 0":              {func(c *Certificate) { c.Tree.Left.Steps[0][0].Value = 0 }, "cannot be used"},
		"a row past the last":      {func(c *Certificate) { c.Tree.Left.Steps[0][0].Row = 2 }, "cannot be used"},
		"a row of no split":        {func(c *Certificate) { c.Tree.Left.Steps[0][0].Row = -2 }, "cannot be used"},
		"a split at NaN":           {func(c *Certificate) { c.Tree.Split.At = math.NaN() }, "a split is at"},
		"a split on variable 2":    {func(c *Certificate) { c.Tree.Split.Index[0] = 2 }, "variable 2, of 2"},
		"a split on variable -1":   {func(c *Certificate) { c.Tree.Split.Index[0] = -1 }, "variable -1"},
		"a split's coefficient":    {func(c *Certificate) { c.Tree.Split.Value[0] = inf }, "+Inf times"},
		"a split's lengths":        {func(c *Certificate) { c.Tree.Split.Value = nil }, "0 coefficients"},
		"a split on no set":        {func(c *Certificate) { c.Tree.Split = &Split{} }, "set 0, of 0"},
		"a split on set -1":        {func(c *Certificate) { c.Tree.Split = &Split{Set: -1} }, "set -1"},
		"a short point":            {func(c *Certificate) { c.Point = c.Point[:1] }, "1 values for 2"},
		"a leaking binary":         {func(c *Certificate) { c.Point[1] = 3e-9 }, "y cannot be"},
		"a point that misses":      {func(c *Certificate) { c.Point[0] = 3 - 1e-5 }, "row demand"},
		"a cut of no variable":     {func(c *Certificate) { c.Point, c.Cuts = nil, []Row{{[]int32{5}, []float64{1}, 0, 1}} }, "variable 5"},
		"a cut's lower bound":      {func(c *Certificate) { c.Cuts = []Row{{Lower: inf, Upper: inf}} }, "a cut has the bounds"},
		"a cut's upper bound":      {func(c *Certificate) { c.Cuts = []Row{{Lower: -inf, Upper: -inf}} }, "a cut has the bounds"},
		"a cut that is missed":     {func(c *Certificate) { c.Cuts = []Row{{[]int32{0}, []float64{1}, 3.001, inf}} }, "misses cut 0"},
	} {
		t.Run(name, func(t *testing.T) {
			m, proof := charged()
			c.damage(proof)
			refused(t, m, proof, c.reason)
		})
	}
}

func TestCutsAreAssumedAndCounted(t *testing.T) {
	m, _ := charged()
	c := &Certificate{Cuts: []Row{{[]int32{0}, []float64{1}, -inf, 2}}, Tree: leaf(Step{{0, 1}, {2, -1}}), Cutoff: inf}
	if v := accepted(t, m, c); !v.Infeasible || v.Bound != inf || v.Assumed != 1 {
		t.Errorf("%+v", v)
	}
}

func TestASolutionMayNotBeatTheBound(t *testing.T) {
	for _, sign := range []float64{1, -1} {
		m := model.New("steep")
		x := m.Continuous("x", 0, 9)
		m.Add("least", x.GE(1))
		m.Minimize(x.Times(1e7).PlusConst(-1e7))
		if sign < 0 {
			m.Maximize(m.Objective().Times(-1))
		}
		c := &Certificate{Point: model.Point{1 - 1e-6}, Tree: leaf(Step{{Objective, -1}, {0, 1e7}}), Cutoff: 1e7 - 1e-7}
		refused(t, m, c, "beats its own bound")
	}
}

func TestStepsAfterAnEmptyBoxAreIgnored(t *testing.T) {
	m, c := charged()
	c.Tree.Left.Steps = append(c.Tree.Left.Steps, Step{{99, 1}})
	accepted(t, m, c)
}

func TestErrorsThatAreNotTheCertificates(t *testing.T) {
	m, c := charged()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Check(ctx, m, c); !errors.Is(err, context.Canceled) || errors.Is(err, ErrInvalid) {
		t.Errorf("cancelled: %v", err)
	}
	fault := errors.New("fault")
	m.Fail(fault)
	if _, err := Check(t.Context(), m, c); !errors.Is(err, fault) || errors.Is(err, ErrInvalid) {
		t.Errorf("a faulty model: %v", err)
	}
}

func TestADeepTree(t *testing.T) {
	const depth = 100_000
	m := model.New("deep")
	x := m.Integer("x", 0, depth-1)
	m.Add("never", x.LE(-1))
	var tree *Node
	for at := range depth {
		tree = &Node{Split: on(x, float64(at-1)), Left: tree, Right: leaf(Step{{0, -1}})}
	}
	if v := accepted(t, m, &Certificate{Tree: tree, Cutoff: inf}); !v.Infeasible {
		t.Errorf("%+v", v)
	}
}

func TestAQuadraticObjectiveHasNoFiniteCutoff(t *testing.T) {
	m, c := charged()
	m.MinimizeQuad(model.Square(m.Var(0)).Times(-1).PlusLinear(m.Objective()))
	refused(t, m, c, "cannot have the cutoff")
	if v := accepted(t, m, &Certificate{Point: c.Point}); v.Objective != 23-9 {
		t.Errorf("%+v", v)
	}
	m.Add("never", m.Var(0).LE(-1))
	if v := accepted(t, m, &Certificate{Tree: leaf(Step{{2, -1}}), Cutoff: inf}); !v.Infeasible {
		t.Errorf("%+v", v)
	}
}

func TestTheObjectiveSurvivesCancellation(t *testing.T) {
	m := model.New("cancel")
	x := m.Vars("x", model.Continuous, -inf, inf, 3)
	m.Minimize(model.Sum(x...))
	if v := accepted(t, m, &Certificate{Point: model.Point{1e17, 3, -1e17}}); v.Objective != 3 {
		t.Errorf("%+v", v)
	}
}

func TestLogicIsProvedThroughItsExpansion(t *testing.T) {
	m := model.New("logic")
	x := m.Integer("x", 3, 5)
	m.Require("outside", model.Or(x.LE(2), x.GE(5)))
	m.Minimize(x)
	expanded, extend, err := m.Expand(nil)
	if err != nil {
		t.Fatal(err)
	}
	whole := extend(model.Point{5}, 0)
	tree := exhaust(expanded, 4.5)
	for _, point := range []model.Point{{5}, whole} {
		if v := accepted(t, m, &Certificate{Point: point, Tree: tree, Cutoff: 4.5}); v.Objective != 5 || v.Bound != 5 {
			t.Errorf("%v: %+v", point, v)
		}
	}
	refused(t, m, &Certificate{Point: model.Point{4}}, "outside")
	onAdded := Row{[]int32{1}, []float64{1}, 0, 1}
	refused(t, m, &Certificate{Point: model.Point{5}, Cuts: []Row{onAdded}}, "variable 1, of 1")
	whole[1] = 0.5
	refused(t, m, &Certificate{Point: whole}, "cannot be 0.5")
}
