package pack

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/milp/milp/internal/parallel"
)

// Hop searches by basin hopping on each thread until ctx ends, and hardens its
// packings to a final softness.
//
// Soft spheres settle quickly and slip past each other, but rank arrangements a
// little differently from hard ones. So each episode draws its own softness, and
// every arrangement that might be the best when hard is hardened to find out.
func Hop(ctx context.Context, n int, sink Sink, final float64) {
	sink.Offer(Separate(crystal(n, parallel.Random(sink.Seed, 0))))
	if n == 1 {
		return
	}
	parallel.Workers(sink.Threads, sink.Seed, func(_ int, rng *rand.Rand) {
		h := &hopper{press: newPress(n), sink: sink, rng: rng, final: final, bestRadius: math.Inf(1)}
		for ctx.Err() == nil {
			h.episode(ctx)
		}
	})
}

type hopper struct {
	*press
	sink  Sink
	rng   *rand.Rand
	final float64
	// best is this thread's own best packing.
	best       []float64
	bestRadius float64
}

func (h *hopper) logUniform(from, to float64) float64 {
	return from * math.Pow(to/from, h.rng.Float64())
}

// Crystals start to compete at about this many spheres, and win from some hundreds.
const crystalsFrom, crystalsWin = 30, 400

func (h *hopper) freshStart(ctx context.Context) (x []float64, softness float64) {
	if h.n >= crystalsFrom && h.rng.Float64() < 0.15+float64(h.n)/crystalsWin {
		tightest := crystal(h.n, h.rng)
		for try := h.rng.IntN(8); try > 0 && ctx.Err() == nil; try-- {
			if other := crystal(h.n, h.rng); radiusOf(other) < radiusOf(tightest) {
				tightest = other
			}
		}
		return h.state(tightest), h.logUniform(3e-3, 3e-2)
	}
	return h.state(scattered(h.n, h.rng)), h.logUniform(3e-3, 6e-2)
}

// episode hops from this thread's best packing, or from a fresh one.
func (h *hopper) episode(ctx context.Context) {
	if h.rng.Float64() < 0.25 && h.best != nil {
		h.hop(ctx, h.state(h.best), h.logUniform(3e-4, 1e-2))
		return
	}
	x, softness := h.freshStart(ctx)
	lowest := h.hop(ctx, x, softness)
	// Larger packings have too many arrangements to converge, so the hardening is spared.
	if h.n >= crystalsFrom {
		return
	}
	radius := math.Inf(1)
	if hard := h.harden(ctx, lowest, softness, h.final, 1.001*h.sink.Best()); hard != nil {
		radius = radiusOf(hard)
	}
	h.sink.Restarts.Ended(radius)
}

// hop goes from one start until it has long stopped gaining, and returns its lowest state.
func (h *hopper) hop(ctx context.Context, x []float64, softness float64) []float64 {
	const tolerance, iterations = 2e-3, 600
	level, _ := h.relax(ctx, x, softness, tolerance, 4*iterations)
	least, temperature, patience := level, h.logUniform(1e-4, 3e-3)*50/float64(max(h.n, 50)), min(4*h.n, 60000/h.n)
	lowest, trial, seen := slices.Clone(x), slices.Clone(x), map[int64]bool{}
	if h.best == nil {
		h.consider(ctx, x, softness)
	}
	for idle, hops, hardened := 0, 1, level; idle < patience && ctx.Err() == nil; idle, hops = idle+1, hops+1 {
		// A large packing's episode is long, and must not end with nothing to show.
		if h.n >= crystalsWin/4 && hops%64 == 0 && least < hardened {
			h.consider(ctx, lowest, softness)
			hardened = least
		}
		copy(trial, x)
		h.perturb(trial)
		h.sink.Steps.Step()
		next, elastic := h.relax(ctx, trial, softness, tolerance, iterations)
		key := int64(next * 1e6)
		if h.n < crystalsWin/4 && next+0.9*elastic < h.bestRadius && next < least+0.3*elastic && (!seen[key] || h.rng.IntN(30) == 0) {
			seen[key] = true
			h.consider(ctx, trial, softness)
		}
		if next < level+temperature*h.rng.ExpFloat64() {
			x, trial, level = trial, x, next
		}
		if level < least-1e-6 {
			least, idle = level, 0
			copy(lowest, x)
		}
	}
	h.consider(ctx, lowest, softness)
	return lowest
}

func (h *hopper) consider(ctx context.Context, x []float64, softness float64) {
	final := h.final
	if h.n >= crystalsWin {
		// Further digits would take longer than they are worth.
		final = max(final, 1e-6)
	}
	if hard := h.harden(ctx, x, softness, final, h.bestRadius); hard != nil && radiusOf(hard) < h.bestRadius {
		h.best, h.bestRadius = hard, radiusOf(hard)
		if h.bestRadius < h.sink.Best() {
			h.sink.Offer(hard)
		}
	}
}

func (h *hopper) perturb(x []float64) {
	switch draw := h.rng.Float64(); {
	case draw < 0.45 || h.n >= crystalsWin && draw < 0.9:
		h.intoVacancy(x)
	case draw < 0.85:
		size := h.logUniform(0.1, 0.7)
		for k := range 3 * h.n {
			x[k] += size * h.rng.NormFloat64()
		}
	default:
		h.twist(x)
	}
}

// intoVacancy moves one of the more squeezed spheres to one of the larger holes.
func (h *hopper) intoVacancy(x []float64) {
	wall := h.radius(x) - 1
	squeeze := func(p vec, self int) float64 {
		overlap := max(p.norm()-wall, 0)
		total := overlap * overlap
		for j := range h.n {
			if square := squaredDistance(p, at(x, j)); square < 4 && j != self {
				overlap = 2 - math.Sqrt(square)
				total += overlap * overlap
			}
		}
		return total
	}
	moved, most := 0, -1.0
	for range 1 + h.rng.IntN(3+h.n/20) {
		if i := h.rng.IntN(h.n); squeeze(at(x, i), i) > most {
			moved, most = i, squeeze(at(x, i), i)
		}
	}
	hole, least := vec{}, math.Inf(1)
	for range 20 + h.rng.IntN(min(4*h.n, 1500)) {
		p := inBall(h.rng, wall+1)
		p = p.times(min(1, wall/p.norm()))
		if s := squeeze(p, -1); s < least {
			hole, least = p, s
		}
	}
	copy(x[3*moved:], hole[:])
}

// twist turns a cap, or the core, about a random axis.
func (h *hopper) twist(x []float64) {
	axis, wall := direction(h.rng), h.radius(x)-1
	sin, cos := math.Sincos(h.logUniform(0.2, math.Pi))
	core, height := h.rng.IntN(3) == 0, 0.7*wall*h.rng.Float64()
	for i := range h.n {
		if p := at(x, i); core && p.norm() < wall-1 || !core && p.dot(axis) > height {
			p = p.times(cos).plus(sin, axis.cross(p)).plus((1-cos)*axis.dot(p), axis)
			copy(x[3*i:], p[:])
		}
	}
}
