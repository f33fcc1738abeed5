package model_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/milp/milp/model"
)

// checkTolerance is a power of two, so that a point can miss by exactly that.
const checkTolerance = 0x1p-10

type points = []model.Point

// Each case has the free variables x and y, and points on both sides of its tolerance.
func TestCheckDrawsTheLineAtTheTolerance(t *testing.T) {
	const e = checkTolerance
	type build = func(m *model.Model, x, y model.Var)
	for name, c := range map[string]struct {
		build     build
		good, bad points
	}{
		"values": {func(*model.Model, model.Var, model.Var) {}, points{{0, 0}}, points{{0}, {0, 0, 0}, {math.NaN(), 0}, {0, model.Inf}}},
		"bounds": {func(m *model.Model, x, _ model.Var) { m.SetBounds(x, 0, 1000) }, points{{-e, 0}, {1000 + 1.9*e, 0}}, points{{-1.1 * e, 0}, {1000 + 2.1*e, 0}}},
		"whole":  {func(m *model.Model, x, _ model.Var) { m.SetKind(x, model.Integer) }, points{{3 + e, 0.5}}, points{{3 + 1.1*e, 0}}},
		"semi": {func(m *model.Model, x, _ model.Var) {
			m.SetBounds(x, 2, 5)
			m.SetKind(x, model.SemiContinuous)
		}, points{{e, 0}, {2, 0}}, points{{1.1 * e, 0}, {1, 0}}},
		"row": {func(m *model.Model, x, y model.Var) { m.Add("r", x.Times(2).Minus(y).LE(0)) },
			points{{0, -e}, {1000, 2000 - 2.9*e}}, points{{0, -1.1 * e}, {1000, 2000 - 3.1*e}}},
		"set 1": {func(m *model.Model, x, y model.Var) { m.AddSOS(model.SOS{Type: 1, Vars: []model.Var{x, y}}) },
			points{{5, e}, {-e, 5}}, points{{5, 1.1 * e}}},
		"set 2": {func(m *model.Model, x, y model.Var) {
			m.AddSOS(model.SOS{Type: 2, Vars: []model.Var{x, y, m.Binary("z"), m.Binary("w")}})
		}, points{{1, 1, 0, 0}, {0, 1, 1, 0}, {0, 0, 1, 1}}, points{{1, 0, 1, 0}, {1, 1, 1, 0}, {0, 1, 0, 1}}},
		"indicator": {func(m *model.Model, x, _ model.Var) {
			m.AddIndicator(model.Indicator{If: m.Binary("z"), Then: x.LE(0)})
		},
			points{{e, 0, 0}, {9, 0, 1}}, points{{1.1 * e, 0, 0}}},
		"product": {func(m *model.Model, x, y model.Var) {
			m.AddQuad("q", model.Mul(x.Times(2), y).PlusLinear(x.Times(-8)).LE(0))
		},
			points{{1, 4}, {125, 4 + 1.9*e/250}}, points{{1, 4 + e}, {125, 4 + 2.1*e/250}}},
		"steep product": {func(m *model.Model, x, y model.Var) { m.AddQuad("q", model.Mul(x, y).LE(1000)) },
			points{{1 + 1.9*e/1000, 1000}}, points{{1 + 2.1*e/1000, 1000}}},
		"cone": {func(m *model.Model, x, y model.Var) { model.AddCone(m, "c", x, y.Times(3), y.Times(4)) },
			points{{5, -1}, {-e, 0}}, points{{5 - 2*e, 1}, {0, e}}},
		"max": {func(m *model.Model, x, y model.Var) { model.Max(m, "z", x, y) }, points{{1, 2, 2}, {2, 1, 2 + e}}, points{{1, 2, 1}, {1, 2, 2 + 2*e}}},
		"min": {func(m *model.Model, x, y model.Var) { model.Min(m, "z", x, y) }, points{{2, 1, 1}, {1, 2, 1 - e}}, points{{2, 1, 2}, {1, 2, 1 - 2*e}}},
		"abs": {func(m *model.Model, x, _ model.Var) { model.Abs(m, "z", x) }, points{{-2, 0, 2}, {2, 0, 2}}, points{{-2, 0, 3}}},
		"piecewise": {func(m *model.Model, x, _ model.Var) {
			model.Piecewise(m, "z", x, []float64{1, 4, 4, 5}, []float64{2, 6, 9, 2001})
		},
			points{{1, 0, 2}, {2.5, 0, 4}, {4, 0, 7}, {4.5, 0, 1006}, {5 + 2*e, 0, 2001}}, points{{2.5, 0, 4 + 4*e}, {4.5, 0, 1020}, {0.25, 0, 1}, {5.001, 0, 1990}}},
		"no overlap": {func(m *model.Model, x, y model.Var) {
			m.Require("", model.NoOverlap([]model.Var{x, y}, []float64{2, 3}))
		},
			points{{1, 3 - e}, {4, 1}}, points{{1, 3 - 2*e}, {3, 1}}},
		"overlap": {func(m *model.Model, x, y model.Var) {
			m.Require("", model.Not(model.NoOverlap([]model.Var{x, y}, []float64{2, 3})))
		},
			points{{1, 2}, {3, 1}}, points{{1, 3.5}, {4.5, 1}}},
	} {
		m := model.New(name)
		c.build(m, m.Continuous("x", -model.Inf, model.Inf), m.Continuous("y", -model.Inf, model.Inf))
		if err := m.Err(); err != nil {
			t.Fatal(name, err)
		}
		for _, p := range c.good {
			if err := m.Check(p, checkTolerance); err != nil {
				t.Errorf("%s at %v: %v", name, p, err)
			}
		}
		for _, p := range c.bad {
			if err := m.Check(p, checkTolerance); !errors.Is(err, model.ErrViolated) {
				t.Errorf("%s at %v: got %v", name, p, err)
			}
		}
	}
}

func TestCheckSaysWhenTasksOverlap(t *testing.T) {
	m := model.New("tasks")
	m.Require("apart", model.NoOverlap([]model.Var{m.Continuous("x", 0, 9), m.Continuous("y", 0, 9)}, []float64{2, 3}))
	err := m.Check(model.Point{4, 5}, checkTolerance)
	if err == nil || !strings.Contains(err.Error(), "x runs from 4 to 6, and y from 5 to 8") {
		t.Errorf("got %v", err)
	}
}
