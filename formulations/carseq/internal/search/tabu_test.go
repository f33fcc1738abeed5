package search

import (
	"math/rand/v2"
	"testing"

	"github.com/milp/milp/formulations/carseq/internal/line"
)

// The prices are checked after a search, so that their upkeep is checked too.
func TestPrecomputedDeltasEqualARecount(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	d := &line.Day{
		Options: []line.Option{{N: 1, P: 3}, {N: 2, P: 5}, {N: 3, P: 4}, {N: 1, P: 9}}, Colors: []string{"a", "b"}, BatchLimit: 40,
		Levels: []line.Level{{Kind: line.High, Weight: 1}}, Previous: []line.Car{{Options: 15}, {Options: 3}},
	}
	for id := range int32(40) {
		d.Cars = append(d.Cars, line.Car{Options: rng.Uint64N(16), Color: id % 2, ID: id})
	}
	search := newTabu(d, d.Cars, rng)
	search.search(t.Context(), d.Levels)
	cars := search.order.Cars
	if d.Costs(cars) != search.costs || search.bestCost >= d.Cost(d.Cars) {
		t.Fatalf("the costs are %v, and the search has %v", d.Costs(cars), search.costs)
	}
	for i := range cars {
		for k := range 2 * (len(cars) + 1) {
			if m, changes := moveOf(cars, k%2 == 0, i, k/2); changes {
				moved := line.NewOrder(d, cars, 0)
				moved.Apply(&m)
				if got, want := search.delta(&m, k%2 == 0, i, k/2, 15), d.Cost(moved.Cars)-d.Cost(cars); got != want {
					t.Fatalf("%+v: got %d, want %d", m, got, want)
				}
			}
		}
	}
}
