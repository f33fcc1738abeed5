package ring

import (
	"math"
	"slices"
)

// band is a second choice of weights for Parseval's identity: a Hann window on the
// frequencies within half of center, in cycles for each unit of length.
//
// By Poisson's formula, Σ w_k |g_k|² is then a sum over pairs of grooves on the
// unrolled ring, of a kernel that is the same for all lengths. The kernel has about
// the period of a pitch and soon dies away. A groove's m-th neighbour is m pitches
// off, so its term is at least the kernel's least value at such distances.
type band struct{ center, half float64 }

// kernel is the window's Fourier transform, over its value at 0.
func (b band) kernel(x float64) float64 {
	y, envelope := 2*b.half*x, 0.5
	if math.Abs(y) < 1e-6 {
		envelope = 1
	} else if math.Abs(y*y-1) > 1e-6 {
		envelope = math.Sin(math.Pi*y) / (math.Pi * y * (1 - y*y))
	}
	return envelope * math.Cos(2*math.Pi*b.center*x)
}

// beyond bounds the size of the kernel from x on.
func (b band) beyond(x float64) float64 {
	if y := 2 * b.half * x; y > 1.5 {
		return 1 / (math.Pi * y * (y*y - 1))
	}
	return 1
}

// energies returns, by type, the least that a groove adds to the sum, by itself and
// with all those before it. It returns nil if the pitches are too unlike.
func (b band) energies(s *Spec) []float64 {
	const near, far, mostSamples = 8, 200, 5000
	shortest, longest, q := float64(slices.Min(s.Lengths)), float64(slices.Max(s.Lengths)), s.Groove
	// curvature bounds the kernel's second derivative.
	top := b.center + b.half
	curvature, step := 4*math.Pi*math.Pi*top*top, 0.02/top
	if (near+1)*longest/step > mostSamples || b.beyond(far*shortest) == 1 {
		return nil
	}
	samples := make([]float64, int((near+1)*longest/step)+2)
	for i := range samples {
		samples[i] = b.kernel(float64(i) * step)
	}
	least := func(from, to float64) float64 {
		return slices.Min(samples[int(from/step):int(to/step)+2]) - curvature*step*step/8 - 1e-5
	}
	// The terms past far fall with the cube of m, and so add up to less than far of the first.
	tail := far * b.beyond(far*shortest)
	for m := near; m <= far; m++ {
		tail += b.beyond(float64(m) * shortest)
	}
	energies := make([]float64, len(s.Lengths))
	for t, units := range s.Lengths {
		l := float64(units)
		width, others := q*l, -q*longest*tail
		for m := range near {
			// The other groove ends this far before this one does.
			from, to, term := l+float64(m)*shortest, l+float64(m)*longest, math.Inf(1)
			for _, other := range s.Lengths {
				// A mean over two grooves is near the value between their centres,
				// and no less than the least between any of their points.
				w := q * float64(other)
				centres := least(from+(w-width)/2, to+(w-width)/2) - curvature*(w*w+width*width)/24
				term = min(term, w*max(centres, least(from-width, to+w)))
			}
			others += term
		}
		energies[t] = width * (width*max(1-curvature*width*width/12, least(0, width)) + 2*others)
	}
	return energies
}

// bandBounds returns a bound for each of some lengths, in ascending order, that are
// near enough to share their bands.
func (s *Spec) bandBounds(lengths []int) []float64 {
	bounds, longest := make([]float64, len(lengths)), float64(lengths[len(lengths)-1])
	// The window ends at the last harmonic that counts, or before.
	for _, top := range slices.Compact([]float64{float64(s.Harmonics), min(float64(s.Harmonics), 1.7*float64(s.N))}) {
		for _, share := range [...]float64{0.5, 0.55, 0.6, 0.65, 0.7} {
			b := band{share * top / longest, (1 - share) * top / longest}
			energies := b.energies(s)
			if energies == nil {
				continue
			}
			mix := s.leastMix(energies)
			for i, length := range lengths {
				// The weights add up to at most half × length + 1 on each side of 0.
				t := float64(length)
				power := b.half * float64(s.N) * mix(length) / (t * (b.half*t + 1))
				bounds[i] = max(bounds[i], 2*s.Height*math.Sqrt(max(power, 0)))
			}
		}
	}
	return bounds
}
