package main

import (
	"math"
	"testing"

	"github.com/milp/milp/internal/testenv"
)

// The plants' prices give a lower bound on any plan, and this plan meets it.
func TestThePlanIsFeasibleAndMeetsItsOwnBound(t *testing.T) {
	testenv.HiGHS(t)
	shipped, worth, err := plan(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	moved, total, bound, price := map[string]float64{}, 0.0, 0.0, worth.Map()
	for l, amount := range shipped.All() {
		moved[l.Plant], moved[l.Store], total = moved[l.Plant]+amount, moved[l.Store]+amount, total+amount*cost[l]
	}
	for _, p := range plants {
		if bound += price[p] * supply[p]; moved[p] > supply[p] || price[p] > 0 {
			t.Errorf("%s ships %v, at the price %v", p, moved[p], price[p])
		}
	}
	for _, s := range stores {
		cheapest := math.Inf(1)
		for _, l := range lanes {
			if l.Store == s {
				cheapest = min(cheapest, cost[l]-price[l.Plant])
			}
		}
		if bound += cheapest * demand[s]; moved[s] != demand[s] {
			t.Errorf("%s gets %v", s, moved[s])
		}
	}
	if math.Abs(total-bound) > 1e-9 {
		t.Errorf("the plan costs %v, and the bound is %v", total, bound)
	}
}
