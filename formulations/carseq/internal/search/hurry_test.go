package search

import (
	"math/rand/v2"
	"testing"

	"github.com/milp/milp/formulations/carseq/internal/line"
)

func TestAHurriedOrderKeepsTheBatchLimit(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 7))
	for range 3000 {
		d := &line.Day{Colors: make([]string, 1+rng.IntN(4)), BatchLimit: 1 + rng.IntN(4), Levels: []line.Level{{Kind: line.High, Weight: 1}}}
		d.Options, d.Previous = []line.Option{{N: 1, P: 3}}, make([]line.Car, rng.IntN(2))
		for id := range 1 + rng.IntN(20) {
			d.Cars = append(d.Cars, line.Car{Options: rng.Uint64N(2), Color: int32(rng.IntN(1 + rng.IntN(len(d.Colors)))), ID: int32(id)})
		}
		if _, _, impossible := d.Overflow(); impossible {
			continue
		}
		b := newBuilder(d, rng)
		for range rng.IntN(len(d.Cars)) {
			b.push(b.cheapest(1)[0].class)
		}
		if b.hurry(t.Context(), 2); len(b.order) != len(d.Cars) || !d.KeepsBatchLimit(b.order) {
			t.Fatalf("got %v for %+v", b.order, d)
		}
	}
}
