package pack

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/milp/milp/internal/parallel"
)

// The paper's constants: c1 = c2, and the constriction κ of its (5).
const (
	particles    = 40
	attraction   = 2.05
	constriction = 0.729
)

// stagnation is how many generations without a gain end a swarm.
const stagnation = 30

type particle struct {
	position, velocity, best []float64
	radius                   float64
	rng                      *rand.Rand
	press                    *press
}

// Swarm runs the paper's hybrid until ctx ends: particles start from greedy
// packings, move by its (3) and (4), and have their overlaps repaired after each
// move. A particle's neighbours are the two beside it in a ring.
func Swarm(ctx context.Context, n int, sink Sink) {
	sink.Offer(Greedy(ctx, n, parallel.Random(sink.Seed, 0)))
	for round := 0; ctx.Err() == nil && n > 1; round++ {
		swarm := make([]particle, particles)
		each := func(do func(i int, p *particle)) {
			_ = parallel.Each(ctx, sink.Threads, particles, func(_ context.Context, i int) error {
				do(i, &swarm[i])
				swarm[i].repair(ctx, sink)
				sink.Steps.Step()
				return nil
			})
		}
		each(func(i int, p *particle) {
			rng := parallel.Random(sink.Seed, round*particles+i)
			*p = particle{position: Greedy(ctx, n, rng), velocity: make([]float64, 3*n), radius: math.Inf(1), rng: rng, press: newPress(n)}
			p.best = slices.Clone(p.position)
		})
		// Until they first fly, the particles owe nothing to each other.
		for _, p := range swarm {
			if ctx.Err() == nil {
				sink.Restarts.Ended(p.radius)
			}
		}
		for idle, least := 0, math.Inf(1); idle < stagnation && ctx.Err() == nil; idle++ {
			leaders := make([][]float64, particles)
			for i := range swarm {
				leader := &swarm[i]
				for _, side := range []int{particles - 1, 1} {
					if other := &swarm[(i+side)%particles]; other.radius < leader.radius {
						leader = other
					}
				}
				leaders[i] = leader.best
				if leader.radius < least-Rough {
					least, idle = leader.radius, 0
				}
			}
			each(func(i int, p *particle) { p.fly(leaders[i]) })
		}
	}
}

func (p *particle) fly(leader []float64) {
	for k, x := range p.position {
		pull := p.rng.Float64()*(p.best[k]-x) + p.rng.Float64()*(leader[k]-x)
		p.velocity[k] = constriction * (p.velocity[k] + attraction*pull)
		p.position[k] += p.velocity[k]
	}
}

// repair presses the particle into a packing, and keeps that if it is its best.
func (p *particle) repair(ctx context.Context, sink Sink) {
	const softness = 0.03
	x := p.press.state(p.position)
	p.press.relax(ctx, x, softness, 1e-3, 3000)
	copy(p.position, x)
	hard := p.press.harden(ctx, x, softness, Rough, p.radius)
	if hard == nil || radiusOf(hard) >= p.radius {
		return
	}
	p.best, p.radius = hard, radiusOf(hard)
	if exact := p.press.harden(ctx, p.press.state(hard), Rough, Exact, sink.Best()); exact != nil && radiusOf(exact) < sink.Best() {
		sink.Offer(exact)
	}
}
