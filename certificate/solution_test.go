package certificate

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/milp/milp/model"
)

func wantSolution(t *testing.T, m *model.Model, p model.Point, fault string) {
	t.Helper()
	err := CheckSolution(m, p, 1e-6)
	if fault == "" && err != nil || fault != "" && (!errors.Is(err, model.ErrViolated) || !strings.Contains(err.Error(), fault)) {
		t.Errorf("%v: got %v, want %q", p, err, fault)
	}
}

func TestDomainsAreExact(t *testing.T) {
	for _, c := range []struct {
		kind         model.Kind
		lower, upper float64
		in, out      []float64
	}{
		{model.Continuous, 1, 2, []float64{1, 1.5, 2}, []float64{0, 1 - 1e-15, 2 + 1e-15, math.NaN()}},
		{model.Continuous, -inf, inf, []float64{math.MaxFloat64}, []float64{inf, -inf}},
		{model.Integer, 1 + 1e-10, 3 - 1e-10, []float64{1, 3}, []float64{0, 4, 2 + 1e-15}},
		{model.SemiContinuous, 2, 5, []float64{0, 2}, []float64{1e-300, 1, 6}},
		{model.SemiInteger, 2, 5, []float64{0, 5}, []float64{1, 2.5}},
	} {
		m := model.New("domain")
		m.NewVar("x", c.kind, c.lower, c.upper)
		for _, x := range c.in {
			wantSolution(t, m, model.Point{x}, "")
		}
		for _, x := range c.out {
			wantSolution(t, m, model.Point{x}, "x cannot be")
		}
	}
}

func TestSetsAreExact(t *testing.T) {
	for _, c := range []struct {
		setType int
		point   model.Point
		fault   string
	}{
		{1, model.Point{0, 0, 0, 0}, ""}, {1, model.Point{0, 0, -3, 0}, ""}, {1, model.Point{1, 1e-300, 0, 0}, "set s"},
		{2, model.Point{0, 1, 1, 0}, ""}, {2, model.Point{0, 1, 0, 1e-9}, "set s"}, {2, model.Point{1, 1, 1, 0}, "set s"},
	} {
		m := model.New("set")
		m.AddSOS(model.SOS{Name: "s", Type: c.setType, Vars: m.Vars("x", model.Continuous, -9, 9, 4)})
		wantSolution(t, m, c.point, c.fault)
	}
}

func TestWhatARowMayMissBy(t *testing.T) {
	for _, c := range []struct {
		kind        model.Kind
		upper, coef float64
		x, y, side  float64 // the row is coef × (x - y) = side
		fault       string
	}{
		{model.Continuous, 9, 1, 2, 1, 1 + 0.9e-6, ""},
		{model.Continuous, 9, 1, 2, 1, 1 + 1.1e-6, "row r"},
		{model.Continuous, 9, 1, 2, 1, 1 - 1.1e-6, "row r"},
		{model.Continuous, 9, 1000, 2, 1, 1000 + 1.1e-6, "row r"},
		// Small terms get a small tolerance.
		{model.Continuous, 9, 1e-3, 0, 0, 0.9e-9, ""},
		{model.Continuous, 9, 1e-3, 0, 0, 1.1e-9, "row r"},
		{model.Continuous, 9, 1e-3, 0, 5, -5e-3 + 4e-9, ""},
		{model.Continuous, 1e-3, 1, 0, 0, 1.1e-9, "row r"},
		{model.Continuous, 0, 1, 0, 0, 0.9e-6, ""},
		// Large terms have lost digits, but only so many.
		{model.Continuous, inf, 1, 1e7, 1e7, 1.9e-5, ""},
		{model.Continuous, inf, 1, 1e7, 1e7, 2.3e-5, "row r"},
		{model.Continuous, inf, 1, 1e12, 1e12, 5e-3, ""},
		{model.Continuous, inf, 1, 1e12, 1e12, 1e-2, "row r"},
		{model.Integer, inf, 1, 1e15, 1e15, 1, "row r"},
		{model.Integer, inf, 1, 1e15, 0, 1e15 + 1, "row r"},
		{model.Integer, inf, 1, 1e12, 0, 1e12 + 1e-3, ""},
		{model.Integer, inf, 0.1, 1e12, 1e12, 1e-4, ""},
		{model.Integer, inf, 0.1, 1e12, 1e12, 1e-3, "row r"},
		{model.Continuous, inf, 1e10, 1e308, 1e308, 0, "row r"},
	} {
		m := model.New("row")
		x := m.Vars("x", c.kind, 0, c.upper, 2)
		m.Add("r", x[0].Minus(x[1]).Times(c.coef).EQ(c.side))
		t.Log(c)
		wantSolution(t, m, model.Point{c.x, c.y}, c.fault)
	}
}

func TestIndicatorsAndQuadraticRows(t *testing.T) {
	m := model.New("others")
	x, z := m.Continuous("x", 0, 9), m.Binary("z")
	m.AddIndicator(model.Indicator{Name: "off", If: z, Is: false, Then: x.LE(1)})
	m.AddIndicator(model.Indicator{Name: "on", If: z, Is: true, Then: x.GE(3)})
	wantSolution(t, m, model.Point{1, 0}, "")
	wantSolution(t, m, model.Point{5, 1}, "")
	wantSolution(t, m, model.Point{1.0001, 0}, "indicator off")
	wantSolution(t, m, model.Point{2.9999, 1}, "indicator on")
	m.AddQuad("disc", model.Square(x).LE(16))
	wantSolution(t, m, model.Point{4, 1}, "")
	wantSolution(t, m, model.Point{5, 1}, "disc")
	m.Require("rule", model.Not(z))
	wantSolution(t, m, model.Point{4, 1}, "rule")
}

func TestRays(t *testing.T) {
	const stops, flat, nonlinear = "a row stops", "does not improve", "the ray moves"
	type vars struct{ w, x, y, z model.Var }
	nothing := func(*model.Model, vars) {}
	for name, c := range map[string]struct {
		add    func(*model.Model, vars)
		ray    model.Point
		reason string
	}{
		"plain":          {nothing, model.Point{1, 1, 0, 0}, ""},
		"minimising":     {func(m *model.Model, v vars) { m.Minimize(v.w.Times(-1)) }, model.Point{1, 1, 0, 0}, ""},
		"with room":      {nothing, model.Point{1, 2, 0, 0}, ""},
		"short":          {nothing, model.Point{1, 1, 0}, "a value for each"},
		"infinite":       {nothing, model.Point{1, inf, 0, 0}, "variable 1"},
		"past an upper":  {nothing, model.Point{1, 1, 0, 1}, "variable 3"},
		"past a lower":   {nothing, model.Point{1, 1, 0, -1}, "variable 3"},
		"level":          {nothing, model.Point{0, 1, 0, 0}, flat},
		"uphill":         {nothing, model.Point{-1, 1, 0, 0}, flat},
		"all but level":  {func(m *model.Model, v vars) { m.Maximize(v.w.Minus(v.x)) }, model.Point{1 + 1e-10, 1, -1, 0}, flat},
		"into a row":     {nothing, model.Point{1, 1 - 1e-13, 0, 0}, stops},
		"into a lower":   {func(m *model.Model, v vars) { m.Add("r", v.y.GE(0)) }, model.Point{1, 1, -1, 0}, stops},
		"decimals":       {func(m *model.Model, v vars) { m.Add("r", v.x.Times(0.1).PlusTerm(-0.3, v.w).EQ(0)) }, model.Point{1, 3, 0, 0}, ""},
		"huge and exact": {nothing, model.Point{1, 1e15 + 1, 1e15, 0}, ""},
		"hidden drift":   {func(m *model.Model, v vars) { m.Add("r", model.LE(v.x, v.y)) }, model.Point{1, 1e15 + 1, 1e15, 0}, stops},
		"underflow":      {func(m *model.Model, v vars) { m.Add("r", v.w.Times(0.1).LE(1)) }, model.Point{5e-324, 1, 0, 0}, flat},
		"row underflow":  {func(m *model.Model, v vars) { m.Add("r", v.y.Times(0.1).LE(1)) }, model.Point{1, 2, 5e-324, 0}, stops},
		"overflow":       {func(m *model.Model, v vars) { m.Add("r", model.LE(v.x, v.y)) }, model.Point{1e307, 1.5e308, 1e308, 0}, stops},
		"in a set": {func(m *model.Model, v vars) {
			m.AddSOS(model.SOS{Name: "s", Type: 1, Vars: []model.Var{v.x, v.y}})
		}, model.Point{1, 1, 0, 0}, ""},
		"out of a set": {func(m *model.Model, v vars) {
			m.AddSOS(model.SOS{Name: "s", Type: 1, Vars: []model.Var{v.x, v.z}})
		}, model.Point{1, 1, 0, 0}, "leaves set s"},
		"an indicator that is on": {func(m *model.Model, v vars) {
			m.AddIndicator(model.Indicator{Name: "i", If: v.z, Is: true, Then: v.x.LE(5)})
		}, model.Point{1, 1, 0, 0}, stops},
		"an indicator that is off": {func(m *model.Model, v vars) {
			m.AddIndicator(model.Indicator{Name: "i", If: v.z, Is: false, Then: v.x.LE(5)})
		}, model.Point{1, 1, 0, 0}, ""},
		"a product's first":  {func(m *model.Model, v vars) { m.MaximizeQuad(model.Mul(v.x, v.z).PlusLinear(v.w)) }, model.Point{1, 1, 0, 0}, "a row stops the ray"},
		"a product's second": {func(m *model.Model, v vars) { m.MaximizeQuad(model.Mul(v.x, v.y).PlusLinear(v.w)) }, model.Point{1, 0, -1, 0}, "a row stops the ray"},
		"a product at rest":  {func(m *model.Model, v vars) { m.MaximizeQuad(model.Square(v.y).PlusLinear(v.w)) }, model.Point{1, 1, 0, 0}, ""},
		"a row's first":      {func(m *model.Model, v vars) { m.AddQuad("q", model.Mul(v.x, v.z).LE(9)) }, model.Point{1, 1, 0, 0}, nonlinear},
		"a row's second":     {func(m *model.Model, v vars) { m.AddQuad("q", model.Mul(v.x, v.y).LE(9)) }, model.Point{1, 0, -1, 0}, nonlinear},
		"a row's linear part": {func(m *model.Model, v vars) {
			m.AddQuad("q", model.Square(v.y).PlusLinear(v.x).LE(9))
		}, model.Point{1, 1, 0, 0}, stops},
	} {
		t.Run(name, func(t *testing.T) {
			m := model.New("open")
			v := vars{m.Continuous("w", -inf, inf), m.Continuous("x", -inf, inf), m.Continuous("y", -inf, inf), m.Binary("z")}
			m.Add("gain", model.LE(v.w, v.x.Minus(v.y)))
			m.Maximize(v.w)
			c.add(m, v)
			proof := &Certificate{Point: model.Point{0, 0, 0, 1}, Ray: slices.Clone(c.ray)}
			if c.reason != "" {
				refused(t, m, proof, c.reason)
				return
			}
			if verdict := accepted(t, m, proof); !verdict.Unbounded || verdict.Optimal(0) {
				t.Errorf("%+v", verdict)
			}
			refused(t, m, &Certificate{Ray: c.ray}, "needs a solution")
			proof.Cuts = []Row{{[]int32{0}, []float64{1}, -inf, 100}}
			refused(t, m, proof, stops)
		})
	}
}

func TestAMissCountsForWhatItIsWorthElsewhere(t *testing.T) {
	for name, use := range map[string]func(m *model.Model, worth model.Expr){
		"row":  func(m *model.Model, worth model.Expr) { m.Add("far", worth.GE(0)) },
		"cost": func(m *model.Model, worth model.Expr) { m.Minimize(worth) },
		"indicator": func(m *model.Model, worth model.Expr) {
			m.AddIndicator(model.Indicator{If: m.Var(1), Then: worth.GE(0)})
		},
	} {
		for coefficient, accepted := range map[float64]bool{50: true, 1e3: true, 1e4: false, -1e9: false} {
			m := model.New("breakpoint")
			weight, chosen := m.Continuous("weight", 0, 1), m.Binary("chosen")
			m.Add("touches", weight.Minus(chosen).LE(0))
			use(m, weight.Times(coefficient).PlusConst(100))
			if err := CheckSolution(m, model.Point{4e-8, 0}, 2e-6); (err == nil) != accepted {
				t.Errorf("%s of %v: got %v", name, coefficient, err)
			}
		}
	}
}
