package pack

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

func direction(rng *rand.Rand) vec {
	v := vec{rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64()}
	return v.times(1 / v.norm())
}

func inBall(rng *rand.Rand, radius float64) vec {
	return direction(rng).times(radius * math.Cbrt(rng.Float64()))
}

func flatten(points []vec) (x []float64) {
	for _, p := range points {
		x = append(x, p[:]...)
	}
	return x
}

// scattered returns random centres, which overlap.
func scattered(n int, rng *rand.Rand) []float64 {
	points := make([]vec, n)
	for i := range points {
		points[i] = inBall(rng, max(math.Cbrt(float64(n)/0.53)-1, 1))
	}
	return flatten(points)
}

// crystal returns the n sites nearest a random point, among close-packed layers that
// are stacked as a cubic crystal, a hexagonal one, or at random.
func crystal(n int, rng *rand.Rand) []float64 {
	radius := math.Cbrt(float64(n)/0.74) + 3
	span, center, turnChance := int(radius)+1, inBall(rng, 1.5), []float64{0, 0, 1, 0.3}[rng.IntN(4)]
	var sites []vec
	for layer, shift, turn := -span, 0, 1; layer <= span; layer++ {
		if rng.Float64() < turnChance {
			turn = 3 - turn
		}
		shift = (shift + turn) % 3
		for i := -span; i <= span; i++ {
			for j := -span; j <= span; j++ {
				u, v := float64(i)+float64(shift)/3, float64(j)+float64(shift)/3
				if site := (vec{2*u + v, math.Sqrt(3) * v, math.Sqrt(8.0/3) * float64(layer)}).plus(-1, center); site.norm() < radius {
					sites = append(sites, site)
				}
			}
		}
	}
	slices.SortFunc(sites, func(a, b vec) int { return cmp.Compare(a.dot(a), b.dot(b)) })
	return flatten(sites[:n])
}

// Greedy returns a packing in which each sphere rests on three earlier ones, as
// near a random centre as it can. If ctx ends, it returns a piece of crystal.
func Greedy(ctx context.Context, n int, rng *rand.Rand) []float64 {
	const touch = 4 - 1e-9
	center := inBall(rng, 1.5)
	var placed []vec
	open := []vec{center, center.plus(1, vec{2, 0, 0}), center.plus(1, vec{1, math.Sqrt(3), 0})}
	for len(placed) < n {
		if ctx.Err() != nil || len(open) == 0 {
			return Separate(crystal(n, rng))
		}
		next := open[0]
		if len(placed) >= 3 {
			next = slices.MinFunc(open, func(a, b vec) int { return cmp.Compare(a.dot(a), b.dot(b)) })
		}
		open = slices.DeleteFunc(open, func(p vec) bool { return squaredDistance(p, next) < touch })
		near := slices.DeleteFunc(slices.Clone(placed), func(p vec) bool { return squaredDistance(p, next) > 16 })
		for i, a := range near {
			for _, b := range near[:i] {
				for _, p := range resting(next, a, b) {
					if !slices.ContainsFunc(near, func(q vec) bool { return squaredDistance(p, q) < touch }) {
						open = append(open, p)
					}
				}
			}
		}
		placed = append(placed, next)
	}
	return Separate(flatten(placed))
}

// resting returns the places of a sphere that touches three others.
func resting(a, b, c vec) []vec {
	u, v := b.plus(-1, a), c.plus(-1, a)
	normal := u.cross(v)
	area := normal.dot(normal)
	if area < 1e-6 {
		return nil
	}
	toCenter := v.times(u.dot(u)).plus(-v.dot(v), u).cross(normal).times(0.5 / area)
	height := (4 - toCenter.dot(toCenter)) / area
	if height < 0 {
		return nil
	}
	center := a.plus(1, toCenter)
	return []vec{center.plus(math.Sqrt(height), normal), center.plus(-math.Sqrt(height), normal)}
}
