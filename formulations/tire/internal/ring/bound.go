package ring

import (
	"cmp"
	"math"
	"slices"
)

// LowerBound returns a noise that no sequence is under.
func (s *Spec) LowerBound() float64 {
	bounds := s.LowerBounds(s.RingLengths())
	if len(bounds) == 0 {
		return 0
	}
	return slices.Min(bounds)
}

// LowerBounds returns such a noise for each length. It is the better of two uses of
// Parseval's identity, the second of which is tried only where it may raise the least.
func (s *Spec) LowerBounds(lengths []int) []float64 {
	const groups = 8
	ascending, byLength := slices.Sorted(slices.Values(lengths)), map[int]float64{}
	for group := range slices.Chunk(ascending, len(lengths)/groups+1) {
		for i, bound := range s.bandBounds(group) {
			byLength[group[i]] = bound
		}
	}
	slices.SortFunc(ascending, func(a, b int) int { return cmp.Compare(byLength[a], byLength[b]) })
	least, affordable := math.Inf(1), 30_000_000
	for _, length := range ascending {
		affordable -= len(s.Lengths) * (s.Harmonics + len(s.Lengths))
		if byLength[length] >= least || affordable < 0 {
			break
		}
		byLength[length] = max(byLength[length], s.fejerBound(length))
		least = min(least, byLength[length])
	}
	bounds := make([]float64, len(lengths))
	for i, length := range lengths {
		bounds[i] = byLength[length]
	}
	return bounds
}

// fejerBound has Fejér's weights w_k = 1 - |k|/(K+1), which leave out the harmonics past K.
//
// Let g be 1 in the grooves, so that its mean is the groove fraction q and the
// amplitudes are 2 h |g_k|. Σ w_k |g_k|² is g's correlation with itself through
// the Fejér kernel. That kernel is nowhere negative, so the sum is at least what
// each groove contributes with itself, wherever the grooves are. Taking away q²
// for k = 0 leaves weights that add up to K.
func (s *Spec) fejerBound(length int) float64 {
	own := make([]float64, len(s.Lengths))
	for t, l := range s.Lengths {
		own[t] = s.grooveEnergy(s.Groove * float64(l) / float64(length))
	}
	energy := float64(s.N)*s.leastMix(own)(length) - s.Groove*s.Groove
	return 2 * s.Height * math.Sqrt(max(energy-1e-12, 0)/float64(s.Harmonics))
}

// leastMix returns the least mean of a value by type, over the pitches of a ring of
// some length. That is the lower convex hull of the values, at the mean pitch.
func (s *Spec) leastMix(values []float64) func(length int) float64 {
	type point struct{ x, y float64 }
	var points, hull []point
	for t, l := range s.Lengths {
		points = append(points, point{float64(l), values[t]})
	}
	slices.SortFunc(points, func(a, b point) int { return cmp.Or(cmp.Compare(a.x, b.x), cmp.Compare(a.y, b.y)) })
	between := func(a, b point, x float64) float64 { return a.y + (b.y-a.y)*(x-a.x)/(b.x-a.x) }
	for _, p := range slices.CompactFunc(points, func(a, b point) bool { return a.x == b.x }) {
		for n := len(hull); n >= 2 && between(hull[n-2], p, hull[n-1].x) <= hull[n-1].y; n-- {
			hull = hull[:n-1]
		}
		hull = append(hull, p)
	}
	return func(length int) float64 {
		mean := float64(length) / float64(s.N)
		for i := 1; i < len(hull); i++ {
			if mean <= hull[i].x {
				return between(hull[i-1], hull[i], mean)
			}
		}
		return hull[len(hull)-1].y
	}
}

// grooveEnergy returns Σ w_k |g_k|² for one groove, of a width as a share of the ring.
func (s *Spec) grooveEnergy(width float64) float64 {
	energy := width * width
	for k := 1.0; k <= float64(s.Harmonics); k++ {
		coefficient := math.Sin(math.Pi*k*width) / (math.Pi * k)
		energy += 2 * (1 - k/float64(s.Harmonics+1)) * coefficient * coefficient
	}
	return energy
}
