package certificate

import (
	"testing"

	"github.com/milp/milp/model"
)

func TestTheSidesOfADecimalSplitAreWidened(t *testing.T) {
	m := model.New("tenths")
	m.Minimize(m.Integer("x", 0, 9).Times(0.1))
	box := NewBox(m.Arrays())
	above := box.SetCutoff(0.35)
	objective, _ := box.Row(Objective)
	// Three tenths, as a float64 adds them, must stay on the left.
	if !(objective.Lower == -inf && objective.Upper >= 0.30000000000000004 && above < 0.4 && above > 0.39) {
		t.Errorf("the sides are %+v and %v", objective, above)
	}
	if far := 1e14 + 0.25; box.SetCutoff(far) != far {
		t.Error("hundredths were counted where a float64 has none")
	}
	if least, err := box.Apply(Step{{Row: 5, Value: 1}}); err == nil || least != -inf {
		t.Errorf("a faulty step proves %v", least)
	}
}

func TestTheUnitOfARowOfIntegers(t *testing.T) {
	for name, c := range map[string]struct {
		row      func(x, y, z model.Var) model.Constraint
		accepted bool
	}{
		"tiny terms at 0":     {func(x, _, _ model.Var) model.Constraint { return x.Times(1e-9).GE(1e-9) }, false},
		"ordinary terms at 0": {func(x, _, _ model.Var) model.Constraint { return x.Times(1).GE(1e-9) }, true},
		"a term at 1":         {func(_, y, z model.Var) model.Constraint { return y.PlusTerm(1e-9, z).GE(1 + 1e-9) }, true},
		"a tiny real term":    {func(_, _, z model.Var) model.Constraint { return z.Times(1e-9).GE(1e-9) }, false},
	} {
		m := model.New(name)
		m.Add("row", c.row(m.Binary("x"), m.Binary("y"), m.Continuous("z", 0, 1)))
		if err := CheckSolution(m, model.Point{0, 1, 0}, 2e-6); (err == nil) != c.accepted {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestAMissBelowTheLastDigitOfASumCounts(t *testing.T) {
	const large = 1 << 60
	for _, sign := range []float64{1, -1} {
		m := model.New("large")
		sum := m.Binary("x").Times(large).PlusTerm(sign, m.Binary("y"))
		m.Add("row", sum.LE(large))
		m.Add("mirror", sum.Times(-1).GE(-large))
		for i := range 2 {
			a := m.Arrays()
			s := solution{a: &a, p: model.Point{1, 1}, allowed: 2e-6}
			if _, ok := s.meets(modelRow(&a, i)); ok != (sign < 0) {
				t.Errorf("row %d with the sign %v: got %v", i, sign, ok)
			}
		}
	}
}

func TestARayMustGainMoreThanItsTermsCouldHide(t *testing.T) {
	for gain, accepted := range map[float64]bool{1: false, 1e5: true} {
		m := model.New("close")
		x, y := m.Continuous("x", 0, inf), m.Continuous("y", 0, inf)
		m.Minimize(x.Times(1e12).PlusTerm(-1e12-gain, y))
		_, err := Check(t.Context(), m, &Certificate{Point: model.Point{0, 0}, Ray: model.Point{1, 1}})
		if (err == nil) != accepted {
			t.Errorf("a gain of %v: got %v", gain, err)
		}
	}
}

func TestTheErrorInACoefficientCountsAgainstTheProof(t *testing.T) {
	for _, c := range []struct {
		lower, upper float64
		g            sum
		most         float64
	}{
		{-500, 100, sum{high: 1, err: 0.125}, 112.5},
		{-500, 100, sum{high: 0.25, err: 1}, 625},
		{-100, 500, sum{high: -0.25, err: 1}, 625},
		{-100, 500, sum{high: 0.25, err: 1}, 625},
	} {
		m := model.New("doubt")
		m.Continuous("x", c.lower, c.upper)
		box := NewBox(m.Arrays())
		box.coefs[0] = c.g
		var total sum
		if !box.addMost(&total, 0) || total.upper() < c.most || total.upper() > 1.2*c.most {
			t.Errorf("%+v: the most is %v", c, total.upper())
		}
	}
}

func TestATinyCoefficientIsNotACancelledOne(t *testing.T) {
	m := model.New("tiny")
	m.Add("row", m.Continuous("x", -inf, inf).GE(1e30))
	box := NewBox(m.Arrays())
	_, err := box.Apply(Step{{Row: 0, Value: 1e-30}})
	if err != nil || box.Empty() || !(box.lower[0] > 0.99e30) {
		t.Errorf("got the bound %v, empty %v, %v", box.lower[0], box.Empty(), err)
	}
}

func TestANarrowingAllowsForTheErrorInItsCoefficient(t *testing.T) {
	m := model.New("doubt")
	m.Continuous("x", 0, inf)
	box := NewBox(m.Arrays())
	box.coefs[0] = sum{high: 1, err: 0.125}
	box.tighten(0, sum{high: -9}, 1)
	if got := box.lower[0]; !(got > 0 && got <= 8) {
		t.Errorf("1.125 x ≥ 9 gave x ≥ %v", got)
	}
}

func TestScalingARowDownHidesNoLeak(t *testing.T) {
	m := model.New("breakpoint")
	weight := m.Continuous("weight", 0, 1)
	m.Add("touches", weight.Minus(m.Binary("chosen")).Times(0.01).LE(0))
	m.Minimize(weight.Times(-1e5))
	if CheckSolution(m, model.Point{4e-8, 0}, 2e-6) == nil {
		t.Error("the weight was accepted")
	}
}
