// Package search holds the heuristics for quiet tires.
package search

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/milp/milp/formulations/tire/internal/ring"
	"github.com/milp/milp/internal/parallel"
)

// Anneal makes walks from random rings, until it has made enough or ctx ends.
// Each walk keeps to one length, and lengths that have done well get more walks.
func Anneal(ctx context.Context, s *ring.Spec, sink ring.Sink, walks int) {
	shareWalks(ctx, s, sink, walks, func(rng *rand.Rand) walk { return newWalker(s, sink, rng).walk })
}

// walk searches rings of one length, and returns the least noise that it met.
type walk func(ctx context.Context, length, steps int) float64

func shareWalks(ctx context.Context, s *ring.Spec, sink ring.Sink, walks int, newWalk func(*rand.Rand) walk) {
	lengths := s.RingLengths()
	if len(lengths) == 0 {
		return
	}
	b := &bandit{mean: make([]float64, len(lengths)), visits: make([]int, len(lengths)), left: walks}
	parallel.Workers(sink.Threads, sink.Seed, func(_ int, rng *rand.Rand) {
		w := newWalk(rng)
		for ctx.Err() == nil {
			choice, done, ok := b.choose(rng)
			if !ok {
				return
			}
			// Early walks are short, to give an answer at once and to rank the lengths.
			steps := s.N * s.N * min(8+done/4, 400)
			noise := w(ctx, lengths[choice], steps)
			b.record(choice, noise)
			sink.Restarts.Ended(noise)
			sink.Steps.Step()
		}
	})
}

// bandit shares walks among lengths.
type bandit struct {
	mu sync.Mutex
	// mean is a running mean of the noise that each length's walks reached.
	mean       []float64
	visits     []int
	done, left int
}

func (b *bandit) choose(rng *rand.Rand) (choice, done int, ok bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.left--
	if b.left < 0 {
		return 0, 0, false
	}
	b.done++
	const firstSweep = 32
	if b.done <= min(len(b.mean), firstSweep) {
		return b.done - 1, b.done, true
	}
	// A tournament of random size mostly exploits, and never gives a length up.
	choice = rng.IntN(len(b.mean))
	for range rng.IntN(min(len(b.mean)/3, 16) + 1) {
		if rival := rng.IntN(len(b.mean)); b.visits[rival] > 0 && (b.visits[choice] == 0 || b.mean[rival] < b.mean[choice]) {
			choice = rival
		}
	}
	return choice, b.done, true
}

func (b *bandit) record(choice int, noise float64) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.visits[choice]++
	b.mean[choice] += (noise - b.mean[choice]) / float64(min(b.visits[choice], 8))
}

// randomRing returns a ring of this length that keeps the rules, or nil if a
// short search finds none.
func randomRing(s *ring.Spec, rng *rand.Rand, length int) []byte {
	types := make([]byte, s.N)
	for j := range types {
		types[j] = byte(rng.IntN(len(s.Lengths)))
	}
	unit := float64(max(slices.Max(s.Lengths)-slices.Min(s.Lengths), 1))
	cost := func() float64 {
		off := math.Abs(float64(s.LengthOf(types) - length))
		return float64(s.Faults(types)) + off/unit + min(off, 0.3)
	}
	current := cost()
	for try := 0; current > 0; try++ {
		if try == 100*s.N+500 {
			return nil
		}
		i, j := rng.IntN(s.N), rng.IntN(s.N)
		a, b := types[i], types[j]
		types[i], types[j] = b, a
		if try%2 == 0 {
			types[j], types[i] = b, byte(rng.IntN(len(s.Lengths)))
		}
		if next := cost(); next <= current+0.2*rng.ExpFloat64() {
			current = next
		} else {
			types[i], types[j] = a, b
		}
	}
	return types
}
