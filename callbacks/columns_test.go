package callbacks_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/callbacks"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
)

// covering returns a set partitioning model with no columns, a pricing that searches
// a list of them, and the same model with them all.
func covering(rng *rand.Rand, sign float64) (empty *model.Model, pricing callbacks.Pricing, full *model.Model) {
	empty = model.New("partition")
	if sign < 0 {
		empty.Maximize(model.Const(0))
	}
	for i := range 6 {
		empty.Add("once", model.Const(0).EQ(1), i)
	}
	full = empty.Clone()
	var columns []callbacks.Column
	for k := range 30 {
		c := callbacks.Column{Kind: model.Integer, Cost: sign * float64(5+rng.IntN(9))}
		for i := range 6 {
			if k == i || k >= 6 && rng.IntN(3) == 0 {
				c.Entries = append(c.Entries, model.Entry{Row: empty.Row(i), Coef: 1})
			}
		}
		columns = append(columns, c)
		full.AddColumn("x", c.Kind, 0, model.Inf, c.Cost, c.Entries, k)
	}
	return empty, callbacks.Pricing{Integral: true, Price: func(_ context.Context, dual func(model.Row) float64) ([]callbacks.Column, error) {
		best, least := 0, model.Inf
		for k, c := range columns {
			reduced := c.Cost
			for _, e := range c.Entries {
				reduced -= dual(e.Row)
			}
			if sign*reduced < least {
				best, least = k, sign*reduced
			}
		}
		return columns[best : best+1], nil
	}}, full
}

func TestGeneratedColumnsGiveTheFullLPAndNoFalseOptimum(t *testing.T) {
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		rng, statuses := rand.New(rand.NewPCG(1, 3)), map[backends.Status]int{}
		for i := range 30 {
			sign := float64(1 - 2*(i%2))
			empty, pricing, full := covering(rng, sign)
			g, err := callbacks.Generate(t.Context(), solver, empty, pricing)
			lp, _ := backends.Solve(t.Context(), solver, full, backends.Relax())
			whole, _ := backends.Solve(t.Context(), solver, full)
			if err != nil || !(math.Abs(g.LP.Objective-lp.Objective) < 1e-6) || sign*g.Bound > sign*whole.Objective || empty.NumVars() != 0 {
				t.Fatalf("got %+v, %v; the LP is %v\n%v", g, err, lp, full)
			}
			if statuses[g.Status]++; g.Status == backends.Optimal && (g.Objective != whole.Objective || g.Proof != backends.ProofSearch) || g.Status == backends.Infeasible {
				t.Fatalf("got %v, want %v\n%v", g, whole, full)
			}
			pricing.Heuristic = true
			if g, err := callbacks.Generate(t.Context(), solver, empty, pricing); err != nil || g.Status == backends.Optimal || !math.IsInf(g.Bound, 0) {
				t.Fatalf("heuristic pricing gave %v, %v", g, err)
			}
		}
		if statuses[backends.Optimal] == 0 || statuses[backends.Optimal] == 30 {
			t.Errorf("the models do not cover both cases: %v", statuses)
		}
	})
}

func TestABadColumnIsAnError(t *testing.T) {
	empty, _, _ := covering(rand.New(rand.NewPCG(1, 1)), 1)
	other := model.New("other")
	foreign := other.Add("row", model.Const(0).LE(1))
	_, err := callbacks.Generate(t.Context(), testenv.HiGHS(t), empty, callbacks.Pricing{Price: func(context.Context, func(model.Row) float64) ([]callbacks.Column, error) {
		return []callbacks.Column{{Entries: []model.Entry{{Row: foreign, Coef: 1}}}}, nil
	}})
	if !errors.Is(err, model.ErrForeign) {
		t.Errorf("got %v", err)
	}
}
