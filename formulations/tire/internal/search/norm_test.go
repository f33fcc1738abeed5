package search

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestKernelsAgreeWithThePortableOnes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var s [5]spectrum
	for i := range s {
		s[i] = newSpectrum(21)
		for k := range 21 {
			s[i].set(k, complex(rng.NormFloat64(), rng.NormFloat64()))
		}
	}
	replace(s[3], s[0], s[1], s[2])
	replacePortable(s[4], s[0], s[1], s[2])
	smooth, peak := norm(s[0], s[1], s[2])
	wantSmooth, wantPeak := normPortable(s[0], s[1], s[2])
	if !slices.Equal(s[3], s[4]) || math.Abs(float64(smooth/wantSmooth-1)) > 1e-5 || math.Abs(float64(peak/wantPeak-1)) > 1e-5 {
		t.Errorf("got %v and %v, want %v and %v", smooth, peak, wantSmooth, wantPeak)
	}
}
