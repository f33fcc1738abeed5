package main

import (
	"math"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/internal/testenv"
)

func TestTheRollsFillTheOrdersAndTheBoundHoldsForEveryPattern(t *testing.T) {
	testenv.HiGHS(t)
	res, err := cut(t.Context())
	if err != nil || res.Err() != nil {
		t.Fatal(res, err)
	}
	made := make([]float64, len(orders))
	for k, roll := range res.Columns {
		used := 0.0
		for i, e := range roll.Entries {
			made[i], used = made[i]+e.Coef*res.Value(res.Vars[k]), used+e.Coef*float64(widths[i])
		}
		if used > rollWidth {
			t.Errorf("%s is too wide", roll.Name)
		}
	}
	// If no roll is worth more than 1 at some prices, the orders' worth is a bound.
	worth, best := 0.0, make([]float64, rollWidth+1)
	for i, width := range widths {
		price := res.LP.Dual(res.Model.Row(i))
		for room := width; room <= rollWidth; room++ {
			best[room] = max(best[room], best[room-width]+price)
		}
		if worth += price * orders[i]; made[i] < orders[i] {
			t.Errorf("only %v pieces of %d", made[i], width)
		}
	}
	if best[rollWidth] > 1+1e-6 || res.Bound != math.Ceil(worth-1e-6) || (res.Status == backends.Optimal) != (res.Objective == res.Bound) {
		t.Errorf("got %v with the bound %v; the orders are worth %v, and a roll up to %v", res, res.Bound, worth, best[rollWidth])
	}
}
