package ring

import "math"

// LowerBound returns a noise that no sequence is under. It is Parseval's identity
// with Fejér's weights w_k = 1 - |k|/(K+1), which leave out the harmonics past K.
//
// Let g be 1 in the grooves, so that its mean is the groove fraction q and the
// amplitudes are 2 h |g_k|. Σ w_k |g_k|² is g's correlation with itself through
// the Fejér kernel. That kernel is nowhere negative, so the sum is at least what
// each groove contributes with itself, wherever the grooves are. Taking away q²
// for k = 0 leaves weights that add up to K.
func (s *Spec) LowerBound() float64 {
	lengths := s.RingLengths()
	const affordable = 3e7
	if len(lengths) == 0 || float64(len(lengths))*float64(len(s.Lengths)*(s.Harmonics+len(s.Lengths))) > affordable {
		return 0
	}
	least := math.Inf(1)
	own := make([]float64, len(s.Lengths))
	for _, length := range lengths {
		for t, l := range s.Lengths {
			own[t] = s.grooveEnergy(s.Groove * float64(l) / float64(length))
		}
		// The least mean energy at this mean pitch length is a mix of two types.
		mean := float64(length) / float64(s.N)
		for t, short := range s.Lengths {
			for u, long := range s.Lengths {
				if float64(short) <= mean && mean <= float64(long) {
					share := (mean - float64(short)) / float64(max(long-short, 1))
					least = min(least, (1-share)*own[t]+share*own[u])
				}
			}
		}
	}
	energy := float64(s.N)*least - s.Groove*s.Groove
	return 2 * s.Height * math.Sqrt(max(energy-1e-12, 0)/float64(s.Harmonics))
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
