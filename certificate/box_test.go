package certificate

import (
	"math"
	"slices"
	"testing"

	"github.com/milp/milp/model"
)

func apply(t *testing.T, box *Box, step Step) float64 {
	t.Helper()
	least, err := box.Apply(step)
	if err != nil {
		t.Fatal(err)
	}
	return least
}

func enter(t *testing.T, box *Box, split *Split, right bool) int32 {
	t.Helper()
	row, err := box.Enter(split, right)
	if err != nil {
		t.Fatal(err)
	}
	return row
}

// wantBounds requires bounds that include the given ones, and are hardly wider.
func wantBounds(t *testing.T, box *Box, v model.Var, from, to float64) {
	t.Helper()
	lower, upper := box.Bounds()
	l, u := lower[v.Index()], upper[v.Index()]
	if box.Empty() || l > from || u < to || l < from-1e-9 || u > to+1e-9 {
		t.Errorf("%v is in [%v, %v], want [%v, %v]; the box is empty: %v", v, l, u, from, to, box.Empty())
	}
}

func TestRootBounds(t *testing.T) {
	for _, c := range []struct {
		kind                   model.Kind
		lower, upper, from, to float64
	}{
		{model.Continuous, -inf, 4, -inf, 4},
		{model.Continuous, 0.1, 0.3, math.Nextafter(0.1, 0), math.Nextafter(0.3, 1)},
		{model.Integer, 0.5, 3.5, 1, 3},
		{model.Integer, 1 + 1e-10, 3 - 1e-10, 1, 3},
		{model.Integer, 1 + 1e-8, 3 - 1e-8, 2, 2},
		{model.SemiContinuous, 2, 5, 0, 5},
		{model.SemiInteger, -5, -2, -5, 0},
	} {
		m := model.New("bounds")
		x := m.NewVar("x", c.kind, c.lower, c.upper)
		m.Continuous("other", 0, 1)
		wantBounds(t, NewBox(m.Arrays()), x, c.from, c.to)
	}
	m := model.New("crossed")
	m.Integer("x", 0.2, 0.8)
	m.Continuous("other", 0, 1)
	if !NewBox(m.Arrays()).Empty() {
		t.Error("an integer between 0.2 and 0.8 is possible")
	}
}

func TestSemiContinuousBoundsSkipTheGap(t *testing.T) {
	for _, c := range []struct {
		lower, upper, at float64
		right            bool
		from, to         float64
	}{
		{2, 5, 1, false, 0, 0}, {2, 5, 0.5, true, 2, 5}, {2, 5, 2, false, 0, 2}, {2, 5, 3, true, 3, 5}, {2, 5, 0, true, 0, 5},
		{-5, -2, -1, true, 0, 0}, {-5, -2, -0.5, false, -5, -2}, {-5, -2, 0, false, -5, 0}, {-5, -2, -3, false, -5, -3},
	} {
		m := model.New("semi")
		x := m.NewVar("x", model.SemiContinuous, c.lower, c.upper)
		box := NewBox(m.Arrays())
		enter(t, box, on(x, c.at), c.right)
		wantBounds(t, box, x, c.from, c.to)
	}
}

func TestAnIndicatorsRowHoldsOnceItsBinaryIsFixed(t *testing.T) {
	for _, is := range []bool{false, true} {
		m := model.New("indicator")
		x, z := m.Continuous("x", 0, 9), m.Binary("z")
		m.Add("plain", x.LE(8))
		m.AddIndicator(model.Indicator{Name: "when", If: z, Is: is, Then: x.Times(2).Between(2, 6)})
		box := NewBox(m.Arrays())
		cut, _ := box.AddCut(Row{[]int32{0}, []float64{1}, 0, 7})
		if row, holds := box.Row(2); cut != 2 || !holds || row.Upper != 7 {
			t.Errorf("the cut is row %d, and row 2 is %v", cut, row)
		}
		root := box.Mark()
		if _, holds := box.Row(1); holds {
			t.Error("the row holds at the root")
		}
		enter(t, box, on(z, 0), !is)
		if _, err := box.Apply(Step{{0, -1}, {1, -1}}); err == nil {
			t.Error("the row holds when it is off")
		}
		box.Undo(root)
		enter(t, box, on(z, 0), is)
		apply(t, box, Step{{1, -1}})
		apply(t, box, Step{{1, 1}})
		wantBounds(t, box, x, 1, 3)
	}
}

func TestSplitsOnSets(t *testing.T) {
	for _, c := range []struct {
		setType int
		right   bool
		upper   []float64
	}{
		{1, false, []float64{5, 5, 0, 0}}, {1, true, []float64{0, 0, 5, 5}},
		{2, false, []float64{5, 5, 0, 0}}, {2, true, []float64{0, 5, 5, 5}},
	} {
		m := model.New("set")
		m.AddSOS(model.SOS{Name: "s", Type: c.setType, Vars: m.Vars("x", model.Continuous, -5, 5, 4)})
		box := NewBox(m.Arrays())
		for _, position := range []int{-1, 4} {
			if _, err := box.Enter(&Split{Position: position}, c.right); err == nil {
				t.Errorf("there is a member %d", position)
			}
		}
		row := enter(t, box, &Split{Position: 1}, c.right)
		for j, upper := range c.upper {
			wantBounds(t, box, m.Var(j), -upper, upper)
		}
		if row != 0 {
			t.Errorf("it added row %d", row)
		}
	}
}

func TestSplitsOnSums(t *testing.T) {
	for _, c := range []struct {
		kind             model.Kind
		lower, upper     float64
		values           []float64
		at, below, above float64
	}{
		{model.Continuous, 0, 9, []float64{1, 1}, 2.5, 2.5, 2.5},
		{model.Integer, 0, 9, []float64{1, 1}, 2.5, 2, 3},
		{model.Integer, 0, 9, []float64{2}, 3, 2, 4},
		{model.Integer, -inf, inf, []float64{6, -9}, -1, -3, 0},
		{model.Integer, 0, 9, []float64{0.25, -0.1}, 0.12, 0.1, 0.15},
		{model.Integer, 0, 9, []float64{0.0002, 0.0006}, 0.0005, 0.0004, 0.0006},
		{model.Integer, 0, 9, []float64{1, 1.0 / 3}, 0.5, 0.5, 0.5},
		{model.Integer, 0, 9, []float64{1, 1}, 1 << 53, 1 << 53, 1 << 53},
		{model.Integer, 0, 9, []float64{1, 1}, -1 << 53, -1 << 53, -1 << 53},
		{model.Integer, 0, inf, []float64{0.1, 0.3}, 0.05, 0, 0.1},
		{model.Integer, -inf, 0, []float64{0.1, 0.3}, 0.05, 0, 0.1},
		// In binary, 0.1 × 3e9 - 0.3 × 1e9 is 3e-8, which is on neither side of 0 to 0.1.
		{model.Integer, 0, inf, []float64{0.1, -0.3}, 0.05, 0.05, 0.05},
		{model.Integer, -inf, 0, []float64{0.1, -0.3}, 0.05, 0.05, 0.05},
		// A hundred times the first is rounded to a multiple of 3, which it is not.
		{model.Integer, 0, 9, []float64{1e15 + 1, 0.03}, 0.01, 0.01, 0.01},
	} {
		m := model.New("sum")
		m.Vars("x", c.kind, c.lower, c.upper, 2)
		box := NewBox(m.Arrays())
		split := &Split{Index: []int32{0, 1}[:len(c.values)], Value: c.values, At: c.at}
		left, _ := box.Row(enter(t, box, split, false))
		number := enter(t, box, split, true)
		right, _ := box.Row(number)
		covers := left.Lower == -inf && left.Upper >= c.below && right.Lower <= c.above && right.Upper == inf
		if number != -3 || !covers || left.Upper > c.below+1e-9 || right.Lower < c.above-1e-9 {
			t.Errorf("%+v: the sides are %v and, as row %d, %v", c, left, number, right)
		}
	}
}

func TestUndoTakesBackBoundsAndRows(t *testing.T) {
	m := model.New("undo")
	x, y := m.Integer("x", 0, 9), m.Integer("y", 0, 9)
	box := NewBox(m.Arrays())
	enter(t, box, on(y, 6), false)
	mark := box.Mark()
	if row := enter(t, box, on(x, 3), true); row != 0 {
		t.Errorf("a bound became row %d", row)
	}
	enter(t, box, on(x, 1), true) // which changes nothing
	row := enter(t, box, &Split{Index: []int32{0, 1}, Value: []float64{1, 1}, At: 5}, false)
	apply(t, box, Step{{row, -1}})
	wantBounds(t, box, x, 4, 5)
	var trail []change
	box.Narrowed(mark, func(j int32, lower, upper float64) { trail = append(trail, change{j, lower, upper}) })
	if want := []change{{0, 0, 9}, {0, 4, 9}, {1, 0, 6}}; !slices.Equal(trail, want) {
		t.Errorf("the narrowings are %v, want %v", trail, want)
	}
	enter(t, box, on(x, 5), true)
	if !box.Empty() {
		t.Error("x can be both at most 5 and at least 6")
	}
	box.Undo(mark)
	wantBounds(t, box, x, 0, 9)
	wantBounds(t, box, y, 0, 6)
	if _, holds := box.Row(row); holds {
		t.Error("the split's row outlived it")
	}
}

func TestDecimalsThatAgreeAreNotRefuted(t *testing.T) {
	for _, c := range []struct {
		coefs, values []float64
		side          float64
		refuted       bool
	}{
		{[]float64{1, 1}, []float64{0.1, 0.2}, 0.3, false},
		{[]float64{0.1, 0.2}, []float64{1, 1}, 0.3, false},
		{[]float64{0.1, -0.3}, []float64{3000, 1000}, 0, false},
		{[]float64{0.1, -0.3}, []float64{3e9, 1e9}, 0, false},
		{[]float64{0.1, -0.3}, []float64{-3e9, -1e9}, 0, false},
		{[]float64{1, 1}, []float64{1, 2}, 3 + 4e-16, false},
		{[]float64{1, 1}, []float64{1, 2}, 3 + 1e-13, true},
		{[]float64{0.1, 0.2}, []float64{1, 1}, 0.3 + 1e-14, true},
		{[]float64{0.1, -0.3}, []float64{3e9, 1e9}, 1e-5, true},
	} {
		m := model.New("decimals")
		x := []model.Var{m.Continuous("x", c.values[0], c.values[0]), m.Continuous("y", c.values[1], c.values[1])}
		m.Add("sum", model.Dot(c.coefs, x).EQ(c.side))
		box := NewBox(m.Arrays())
		apply(t, box, Step{{0, 1}})
		apply(t, box, Step{{0, -1}})
		if box.Empty() != c.refuted {
			t.Errorf("%+v: the box is empty: %v", c, box.Empty())
		}
	}
}

func TestNoLimitDoesNotSwampADecimalRow(t *testing.T) {
	m := model.New("wide")
	x := m.Continuous("x", 0, 1e15)
	m.Add("row", x.Times(0.5).LE(1))
	box := NewBox(m.Arrays())
	apply(t, box, Step{{0, -1}})
	wantBounds(t, box, x, 0, 2)
}

func TestVariablesWithoutBounds(t *testing.T) {
	m := model.New("open")
	x, y, z := m.Continuous("x", -inf, inf), m.Continuous("y", 0, 4), m.Continuous("z", 0, inf)
	m.Add("two open", x.Plus(y).Plus(z).GE(10))
	m.Add("one open", x.Times(2).Plus(y).GE(10))
	m.Add("above", x.Plus(z).LE(8))
	box := NewBox(m.Arrays())
	apply(t, box, Step{{0, 1}})
	wantBounds(t, box, x, -inf, inf)
	wantBounds(t, box, z, 0, inf)
	apply(t, box, Step{{1, 1}})
	wantBounds(t, box, x, 3, inf)
	wantBounds(t, box, y, 0, 4)
	apply(t, box, Step{{2, -1}})
	wantBounds(t, box, x, 3, 8)
	wantBounds(t, box, z, 0, 5)
}

func TestAFreeVariableMustCancelTo24Digits(t *testing.T) {
	const third = 1.0 / 3
	rest := math.FMA(-3, third, 1) / 3
	for _, c := range []struct {
		parts []float64
		side  float64
		want  float64
	}{
		{[]float64{third}, 6, -inf},
		{[]float64{third, rest}, 6, 2},
		{[]float64{third, rest * (1 + 0x1p-20)}, 6, -inf},
		// What is left, 2^-84, counts 1e20 times against the bound.
		{[]float64{third, rest * (1 + 0x1p-30)}, 6, 2 - 1e20*0x1p-84},
	} {
		m := model.New("free")
		x := m.Continuous("x", -inf, inf)
		m.Add("row", x.Times(3).GE(c.side))
		m.Minimize(x)
		step := Step{{Objective, -1}}
		for _, part := range c.parts {
			step = append(step, Multiplier{0, part})
		}
		box := NewBox(m.Arrays())
		box.SetCutoff(3)
		least := apply(t, box, step)
		if least > c.want || least < c.want-1e-9 {
			t.Errorf("%v: the bound is %v, want %v", c.parts, least, c.want)
		}
		if c.want > -inf {
			wantBounds(t, box, x, -inf, inf)
		}
	}
}

func TestApplyBoundsTheObjectiveOnlyAtMinusOne(t *testing.T) {
	m, _ := charged()
	for weight, want := range map[float64]float64{-1: 6, -2: -inf, 1: -inf} {
		least := apply(t, NewBox(m.Arrays()), Step{{Objective, weight}, {0, 2}})
		if least > want || least < want-1e-12 {
			t.Errorf("at %v the bound is %v, want %v", weight, least, want)
		}
	}
	if least := apply(t, NewBox(m.Arrays()), Step{{Objective, -1}, {1, 1}}); least != -inf {
		t.Errorf("a side that the row lacks gives %v", least)
	}
}

func TestTheObjectiveMayAppearTwiceInAStep(t *testing.T) {
	m, _ := charged()
	box := NewBox(m.Arrays())
	box.SetCutoff(8)
	apply(t, box, Step{{Objective, -1}, {Objective, -2}})
	wantBounds(t, box, m.Var(0), 0, 4)
	wantBounds(t, box, m.Var(1), 0, 0)
}

func TestABoundThatUnderflowsIsRoundedOutward(t *testing.T) {
	m := model.New("tiny")
	x := m.Continuous("x", -1, 1)
	box := NewBox(m.Arrays())
	row := enter(t, box, &Split{Index: []int32{0}, Value: []float64{1e300}, At: -1e-100}, true)
	apply(t, box, Step{{row, 1}})
	wantBounds(t, box, x, -math.SmallestNonzeroFloat64, 1)
}
