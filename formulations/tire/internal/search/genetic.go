package search

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/milp/milp/formulations/tire/internal/ring"
	"github.com/milp/milp/internal/parallel"
)

// The parameters of the paper's section 5.
const (
	populationSize = 1500
	crossoverRate  = 0.3
	mutationRate   = 0.15
	pressure       = 0.4
)

// stagnation is how many generations without a gain end a population.
const stagnation = 300

type individual struct {
	types  []byte
	faults int
	noise  float64
}

func compare(a, b individual) int {
	return cmp.Or(cmp.Compare(a.faults, b.faults), cmp.Compare(a.noise, b.noise))
}

// Genetic evolves one population on each thread until ctx ends. A ring that
// breaks rules ranks below all that break fewer.
func Genetic(ctx context.Context, s *ring.Spec, sink ring.Sink) {
	parallel.Workers(sink.Threads, sink.Seed, func(_ int, rng *rand.Rand) {
		b := &breeder{spec: s, sink: sink, rng: rng, harmonics: s.ByLoudness(), tables: map[int]*ring.Table{}}
		for ctx.Err() == nil {
			b.evolve(ctx)
		}
	})
}

type breeder struct {
	spec      *ring.Spec
	sink      ring.Sink
	rng       *rand.Rand
	harmonics []int
	tables    map[int]*ring.Table
}

func (b *breeder) evolve(ctx context.Context) {
	var population []individual
	for len(population) < populationSize && ctx.Err() == nil {
		types := make([]byte, b.spec.N)
		for j := range types {
			types[j] = b.randomType()
		}
		population = append(population, b.judge(types))
	}
	for idle := 0; idle < stagnation && ctx.Err() == nil; idle++ {
		slices.SortFunc(population, compare)
		next := []individual{population[0]}
		for len(next) < populationSize && ctx.Err() == nil {
			child := b.breed(population)
			next = append(next, child)
			if compare(child, population[0]) < 0 {
				idle = 0
			}
		}
		population = next
		b.sink.Steps.Step()
	}
	if ctx.Err() == nil && population[0].faults == 0 {
		b.sink.Restarts.Ended(population[0].noise)
	}
}

func (b *breeder) randomType() byte { return byte(b.rng.IntN(len(b.spec.Lengths))) }

// pick spins a roulette wheel over ranks: the best has 1 + pressure times the
// mean share, and the worst 1 - pressure.
func (b *breeder) pick(ranked []individual) individual {
	rank := b.rng.IntN(len(ranked))
	if b.rng.Float64() < pressure {
		rank = min(rank, b.rng.IntN(len(ranked)))
	}
	return ranked[rank]
}

func (b *breeder) breed(ranked []individual) individual {
	parent := b.pick(ranked)
	cross, mutate := b.rng.Float64() < crossoverRate, b.rng.Float64() < mutationRate
	if !cross && !mutate {
		return parent
	}
	types := slices.Clone(parent.types)
	if cross {
		cut := b.rng.IntN(len(types))
		copy(types[cut:], b.pick(ranked).types[cut:])
	}
	if mutate {
		types[b.rng.IntN(len(types))] = b.randomType()
	}
	return b.judge(types)
}

func (b *breeder) judge(types []byte) individual {
	length, faults := b.spec.LengthOf(types), b.spec.Faults(types)
	if want := b.spec.Length; want != 0 {
		faults += max(length-want, want-length)
	}
	if faults > 0 {
		return individual{types: types, faults: faults}
	}
	if b.tables[length] == nil {
		const cachedPositions = 1 << 22
		if len(b.tables)*length > cachedPositions {
			clear(b.tables)
		}
		b.tables[length] = ring.NewTable(b.spec, length)
	}
	noise := b.tables[length].Noise(types, b.harmonics, math.Inf(1))
	if noise < b.sink.Cutoff() {
		b.sink.Offer(types)
	}
	return individual{types: types, noise: noise}
}
