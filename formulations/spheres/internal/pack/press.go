package pack

import (
	"context"
	"math"
	"slices"
)

// press treats the spheres as elastic and the container as under pressure. It
// minimises the squared overlaps plus pressure × radius, with the radius as one
// more variable. As the pressure falls, that tends to the least radius nearby.
type press struct {
	n        int
	pressure float64
	// wallScale makes the last variable about as stiff as the others.
	wallScale float64
	// pairs lists the spheres that were within the skin of touching at listedAt.
	pairs     [][2]int32
	listedAt  []float64
	minimizer lbfgs
}

const skin = 0.6

func newPress(n int) *press {
	return &press{n: n, wallScale: 1 / math.Sqrt(surface(n)), minimizer: newLBFGS(3*n + 1)}
}

// surface estimates how many spheres touch the container.
func surface(n int) float64 { return 2.5 * math.Pow(float64(n), 2.0/3) }

// state returns a packing with the container's variable after it.
func (p *press) state(centers []float64) []float64 {
	return append(slices.Clone(centers[:3*p.n]), (radiusOf(centers)-1)/p.wallScale)
}

func (p *press) radius(x []float64) float64 { return x[3*p.n]*p.wallScale + 1 }

func (p *press) refreshPairs(x []float64) {
	stale := p.listedAt == nil
	for i := 0; i < p.n && !stale; i++ {
		stale = squaredDistance(at(x, i), at(p.listedAt, i)) > skin*skin/4
	}
	if stale {
		p.pairs, p.listedAt = appendNearPairs(p.pairs[:0], x, 2+skin), append(p.listedAt[:0], x...)
	}
}

// energy returns the squared overlaps, and writes the gradient of the whole objective.
func (p *press) energy(x, gradient []float64) float64 {
	p.refreshPairs(x)
	wall, energy, push := p.radius(x)-1, 0.0, 0.0
	for i := range p.n {
		a, g := (*vec)(x[3*i:]), (*vec)(gradient[3*i:])
		*g = vec{}
		if square := a[0]*a[0] + a[1]*a[1] + a[2]*a[2]; square > wall*wall || wall < 0 {
			distance := math.Sqrt(square) + 1e-300
			overlap := distance - wall
			f := 2 * overlap / distance
			energy, push, g[0], g[1], g[2] = energy+overlap*overlap, push+2*overlap, f*a[0], f*a[1], f*a[2]
		}
	}
	for _, pair := range p.pairs {
		i, j := 3*int(pair[0]), 3*int(pair[1])
		a, b := (*vec)(x[i:]), (*vec)(x[j:])
		dx, dy, dz := a[0]-b[0], a[1]-b[1], a[2]-b[2]
		if square := dx*dx + dy*dy + dz*dz; square < 4 {
			distance := math.Sqrt(square) + 1e-300
			overlap := 2 - distance
			f, g, h := 2*overlap/distance, (*vec)(gradient[i:]), (*vec)(gradient[j:])
			energy += overlap * overlap
			g[0], g[1], g[2] = g[0]-f*dx, g[1]-f*dy, g[2]-f*dz
			h[0], h[1], h[2] = h[0]+f*dx, h[1]+f*dy, h[2]+f*dz
		}
	}
	gradient[3*p.n] = (p.pressure - push) * p.wallScale
	return energy
}

// relax minimises at the pressure that gives overlaps of about softness, until the
// forces are balanced to a tolerance relative to that. It returns the objective per
// unit pressure, which is below the radius that the packing will have when hard,
// and the energy's share of it, which is about as much again as is missing.
func (p *press) relax(ctx context.Context, x []float64, softness, tolerance float64, iterations int) (level, elastic float64) {
	p.pressure = 2 * surface(p.n) * softness
	// Measuring from the first radius keeps the digits that low pressure needs.
	first, energy := x[3*p.n], 0.0
	p.minimizer.minimize(ctx, x, func(x, gradient []float64) float64 {
		energy = p.energy(x, gradient)
		return energy + p.pressure*p.wallScale*(x[3*p.n]-first)
	}, tolerance*softness*math.Sqrt(float64(p.n)), iterations)
	return p.radius(x) + energy/p.pressure, energy / p.pressure
}

// The softness at which hardening ends.
const (
	Rough = 1e-4
	Exact = 1e-11
)

// harden lowers the pressure on a copy of x from one softness to another. It
// returns a packing without overlaps, or nil once that can hardly beat the radius.
func (p *press) harden(ctx context.Context, x []float64, from, to, beat float64) []float64 {
	x = slices.Clone(x)
	for softness := from; softness > to && ctx.Err() == nil; {
		softness /= 6
		level, elastic := p.relax(ctx, x, softness, 1e-4, 3000)
		if level+0.7*elastic > beat-to {
			return nil
		}
	}
	return Separate(x)
}
