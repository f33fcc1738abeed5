package main

import (
	"math"
	"testing"

	"github.com/milp/milp/internal/testenv"
)

// cheapest tries every amount in steps of 5, which divides all the data.
func cheapest(week int, stock float64, known map[[2]float64]float64) float64 {
	key := [2]float64{float64(week), stock}
	if best, ok := known[key]; ok || week == len(demand) {
		return best
	}
	best := math.Inf(1)
	for amount := max(demand[week]-stock, 0); amount <= capacity; amount += 5 {
		left := stock + amount - demand[week]
		best = min(best, setupCost*min(amount, 1)+holdingCost*left+cheapest(week+1, left, known))
	}
	known[key] = best
	return best
}

func TestEveryPlanMeetsDemandAndFullSightIsOptimal(t *testing.T) {
	testenv.HiGHS(t)
	best := cheapest(0, 0, map[[2]float64]float64{})
	for _, sight := range []int{1, lookAhead, len(demand)} {
		made, err := plan(t.Context(), sight)
		if err != nil {
			t.Fatal(err)
		}
		var stock, cost float64
		for week, amount := range made {
			if stock += amount - demand[week]; stock < -1e-6 {
				t.Errorf("week %d runs short", week)
			}
			cost += setupCost*min(math.Round(amount), 1) + holdingCost*stock
		}
		if cost < best-1e-6 || sight == len(demand) && cost > best+1e-6 || sight == 1 && cost <= best {
			t.Errorf("looking %d weeks ahead costs %v, and the optimum is %v", sight, cost, best)
		}
	}
}
