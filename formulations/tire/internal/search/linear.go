package search

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/milp/milp/formulations/tire/internal/ring"
)

// AnnealLinear is [Anneal] for the paper's linear stand-in for the noise. That
// depends on where a ring begins, and its best rings are not the quiet ones.
func AnnealLinear(ctx context.Context, s *ring.Spec, sink ring.Sink, walks int) {
	harmonics := s.ByLoudness()
	shareWalks(ctx, s, sink, walks, func(rng *rand.Rand) walk {
		return func(ctx context.Context, length, steps int) float64 {
			types := randomRing(s, rng, length)
			if types == nil {
				return s.Height
			}
			table, next := ring.NewTable(s, length), make([]byte, s.N)
			current, least := math.Inf(1), math.Inf(1)
			// A walk's first step is taken in any case, so that there is an answer.
			for step := 0; step < steps && (step == 0 || ctx.Err() == nil); step++ {
				copy(next, types)
				if step > 0 {
					disturb(next, rng)
				}
				limit := current * (1 + cold/float64(s.N)*rng.ExpFloat64())
				if noise := table.LinearNoise(next, harmonics, limit); noise < limit && s.Faults(next) == 0 {
					types, next, current, least = next, types, noise, min(least, noise)
					if noise == least && noise < sink.Cutoff() {
						sink.Offer(types)
					}
				}
			}
			return least
		}
	})
}

// disturb exchanges two pitches, or moves the ring's beginning.
func disturb(types []byte, rng *rand.Rand) {
	i, j := rng.IntN(len(types)), rng.IntN(len(types))
	if types[i] != types[j] {
		types[i], types[j] = types[j], types[i]
		return
	}
	slices.Reverse(types[:i])
	slices.Reverse(types[i:])
	slices.Reverse(types)
}
