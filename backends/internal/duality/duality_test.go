package duality

import (
	"math"
	"testing"

	"github.com/milp/milp/model"
)

// diet minimises 2 x + 3 y with x + y >= 4 and x <= 1, in units that differ by scale.
func diet(scale float64) model.Arrays {
	m := model.New("diet")
	x, y := m.Continuous("x", 0, 1), m.Continuous("y", 0, model.Inf)
	m.Add("need", x.PlusTerm(scale, y).GE(4))
	m.Minimize(x.Times(2).PlusTerm(3*scale, y))
	return m.Arrays()
}

func TestDualsProveABoundInAnyUnits(t *testing.T) {
	for _, scale := range []float64{1, 1e-12, 1e12} {
		x := model.Point{1, 3 / scale}
		for dual, want := range map[float64]float64{3: 11, 2: 8, 3.000001: 0, -1: 0, math.NaN(): 0} {
			// Duals that prove nothing give 0, which the variables' bounds do, or less.
			if got := Bound(diet(scale), x, []float64{dual}, Tolerance); !(math.Abs(max(got, 0)-want) < 1e-12) {
				t.Errorf("scale %v, dual %v: got %v, want %v", scale, dual, got, want)
			}
		}
	}
}

func TestOnlyTrueRaysPass(t *testing.T) {
	a := diet(1e-12)
	if Farkas(a, []float64{1}) != nil {
		t.Error("a tiny coefficient on an unbounded variable can meet any need")
	}
	if a.Upper[1] = 2e12; Farkas(a, []float64{1}) == nil || Farkas(a, []float64{-1}) != nil {
		t.Error("with y bounded, only the positive multiplier is a proof")
	}
	a = diet(1)
	if Ray(a, model.Point{0, 1}) != nil || !Confined(a) {
		t.Error("a direction that costs more is no ray")
	}
	if a.Cost[1] = -1; Ray(a, model.Point{1e-13, 1}) == nil || Confined(a) {
		t.Error("with a negative cost it is one")
	}
	if a.RowUpper[0] = 9; Ray(a, model.Point{0, 1}) != nil || !Confined(a) {
		t.Error("until a row stops it")
	}
}
