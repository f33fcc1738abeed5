package lower

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/model"
)

func lowered(t *testing.T, m *model.Model, target Target) *Problem {
	t.Helper()
	p, err := For(m, target)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func everyKind() *model.Model {
	m := model.New("kinds")
	x, y, on := m.Integer("x", 0, 3.5), m.Integer("y", 0, 4), m.Binary("on")
	m.AddSOS(model.SOS{Name: "either", Type: 1, Vars: []model.Var{x, y}})
	m.AddIndicator(model.Indicator{Name: "cap", If: on, Is: true, Then: x.LE(1)})
	m.Require("apart", model.AllDifferent(x, y))
	m.Maximize(x.Plus(y))
	return m
}

func TestAnEngineGetsOnlyWhatItTakes(t *testing.T) {
	m := everyKind()
	plain := lowered(t, m, Target{}).Arrays
	if len(plain.Sets)+len(plain.Indicators)+len(plain.Generals) > 0 || len(plain.RowLower) == 0 {
		t.Errorf("an engine of plain rows got %+v", plain)
	}
	if plain.Maximize || plain.Cost[0] != -1 || plain.Upper[0] != 3 {
		t.Errorf("it is no minimisation with whole bounds: %+v", plain)
	}

	able := Target{Abilities: driver.Abilities{Special: true}, Takes: func(model.General) bool { return true }}
	native := lowered(t, m, able)
	if a := native.Arrays; len(a.Sets) != 1 || len(a.Indicators) != 1 || len(a.Generals) != 1 || native.Reference != m {
		t.Errorf("an engine that takes everything got %+v", a)
	}
	if m.NumRows() != 0 || !m.Arrays().Maximize {
		t.Error("the user's model has changed")
	}
}

func TestASolutionExtendsToTheReference(t *testing.T) {
	p := lowered(t, everyKind(), Target{})
	if err := p.Reference.Check(p.Extend(model.Point{0, 4, 1}), 1e-9); err != nil {
		t.Error(err)
	}
}

func TestARelaxationIsTheSameForEveryEngine(t *testing.T) {
	plain := lowered(t, everyKind(), Target{Relax: true})
	able := lowered(t, everyKind(), Target{Relax: true, Abilities: driver.Abilities{Special: true}, Takes: func(model.General) bool { return true }})
	if !plain.Relaxed || slices.Contains(plain.Arrays.Kind, model.Integer) || !slices.Equal(plain.Arrays.Value, able.Arrays.Value) {
		t.Errorf("got %+v and %+v", plain.Arrays, able.Arrays)
	}
}

func TestConvexRowsAreApproximatedAndOthersRefusedByName(t *testing.T) {
	m := model.New("disc")
	x, y := m.Continuous("x", -2, 2), m.Continuous("y", -2, 2)
	m.AddQuad("inside", model.Square(x).Plus(model.Square(y)).LE(1))
	if p := lowered(t, m, Target{}); !p.NeedsTangents || len(p.Rows) != 1 {
		t.Errorf("got %+v", p)
	}
	m.AddQuad("product", model.Mul(x, y).EQ(0.25))
	_, err := For(m, Target{Name: "plain"})
	if !errors.Is(err, driver.ErrUnsupported) || !strings.Contains(err.Error(), "product") || !strings.Contains(err.Error(), "scip") {
		t.Errorf("got %v", err)
	}
	if p := lowered(t, m, Target{Abilities: driver.Abilities{QuadRows: true}}); p.NeedsTangents {
		t.Error("an engine that takes quadratic rows is to get tangents")
	}
}
