package main

import (
	"math"
	"testing"

	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/backends/scip"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
)

// With the tank's content fixed the model is linear, so a scan of contents finds the best.
func TestNoFixedContentOfTheTankEarnsMore(t *testing.T) {
	testenv.Require(t, scip.New())
	testenv.HiGHS(t)
	d, err := read(t.Context(), ".")
	if err != nil {
		t.Fatal(err)
	}
	_, profit, err := blend(t.Context(), d)
	if err != nil {
		t.Fatal(err)
	}
	best := 0.0
	for percent := 1.0; percent <= 3; percent += 0.25 {
		m, flow := build(d)
		rows := m.Arrays().QuadRows
		m.DropSpecial()
		for _, r := range rows {
			linear := r.Expr.Linear()
			for _, term := range r.Expr.Terms() {
				linear = linear.PlusTerm(term.Coef*percent, term.X) // flows come before the content
			}
			m.Add(r.Name, linear.Between(r.Lower, r.Upper))
		}
		res, err := highs.New().Solve(t.Context(), m)
		if err != nil {
			t.Fatal(err)
		}
		original, _ := build(d)
		if err := original.Check(append(model.Point(res.Values(flow.Vars())), percent), 1e-6); err != nil {
			t.Fatal(err)
		}
		best = max(best, res.Objective)
	}
	if math.Abs(profit-best) > 1e-2 || best == 0 {
		t.Errorf("got %v, and the scan finds %v", profit, best)
	}
}
