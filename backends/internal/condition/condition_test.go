package condition

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/milp/milp/internal/oracle"
	"github.com/milp/milp/model"
)

func modelOf(a model.Arrays) *model.Model {
	m := model.New("conditioned")
	objective := model.Const(a.Constant)
	for j, kind := range a.Kind {
		objective = objective.PlusTerm(a.Cost[j], m.NewVar("x", kind, a.Lower[j], a.Upper[j], j))
	}
	for i := range a.RowLower {
		var terms []model.Term
		for k := a.Start[i]; k < a.Start[i+1]; k++ {
			terms = append(terms, model.Term{Var: m.Var(int(a.Index[k])), Coef: a.Value[k]})
		}
		m.AddTerms("row", terms, a.RowLower[i], a.RowUpper[i], i)
	}
	m.Minimize(objective)
	return m
}

func TestConditioningKeepsTheExactOptimumAndShrinksBigMs(t *testing.T) {
	family := oracle.Families[slices.IndexFunc(oracle.Families, func(f oracle.Family) bool { return f.Name == "big Ms" })]
	shrunk := 0
	for seed := range uint64(150) {
		m, want := family.Make(rand.New(rand.NewPCG(seed, 1)))
		tight := Tighten(t.Context(), m.Arrays(), want+1)
		scale := NewScale(t.Context(), &tight, false)
		if got := oracle.Exact(modelOf(scale.Apply(tight))) * scale.CostUnit(); got != want && !(math.Abs(got-want) < 1e-6) {
			t.Fatalf("got %v, want %v\n%v\n%v", got, want, m, modelOf(tight))
		}
		if within(tight.Value, large) {
			shrunk++
		}
	}
	if shrunk < 60 {
		t.Errorf("only %d models lost their big Ms", shrunk)
	}
}

func TestWhatIsHard(t *testing.T) {
	for _, c := range []struct {
		coef, upper   float64
		hard, outside bool
	}{{3, 9, false, false}, {math.Sin(math.Pi), 9, false, false}, {1e-7, 9, true, false}, {1e-10, 1e12, true, true}, {1e15, 9, true, true}, {3, 1e25, false, false}} {
		m := model.New("one")
		m.Add("row", m.Binary("x").PlusTerm(c.coef, m.Continuous("y", 0, c.upper)).LE(1))
		if s := Examine(new(m.Arrays())); s.Hard != c.hard || (s.Fault != nil) != c.outside || (s.Ignored != nil) != (c.upper >= Infinite) {
			t.Errorf("%+v: got %+v", c, s)
		}
	}
}
