package tire

import (
	"fmt"
	"math"
	"slices"
)

// Evaluate returns the noise of a sequence, or the rule that it breaks.
func (in *Instance) Evaluate(s Solution) (float64, error) {
	if err := in.checkRules(s.Sequence); err != nil {
		return 0, err
	}
	return slices.Max(in.amplitudes(s.Sequence, in.Harmonics)), nil
}

// linearNoise is the paper's stand-in for the noise: the largest |a_k| or |b_k|.
func (in *Instance) linearNoise(s Solution) (float64, error) {
	if err := in.checkRules(s.Sequence); err != nil {
		return 0, err
	}
	noise := 0.0
	for k := 1; k <= in.Harmonics; k++ {
		a, b := in.coefficients(s.Sequence, k)
		noise = max(noise, math.Abs(a), math.Abs(b))
	}
	return noise, nil
}

// amplitudes returns √(a_k² + b_k²) for k from 1 to harmonics.
func (in *Instance) amplitudes(sequence []int, harmonics int) []float64 {
	amplitudes := make([]float64, harmonics)
	for k := range amplitudes {
		amplitudes[k] = math.Hypot(in.coefficients(sequence, k+1))
	}
	return amplitudes
}

func (in *Instance) coefficients(sequence []int, k int) (a, b float64) {
	total, start := in.lengthOf(sequence), 0
	for _, t := range sequence {
		da, db := in.pitchCoefficients(k, total, start, in.Lengths[t-1])
		a, b, start = a+da, b+db, start+in.Lengths[t-1]
	}
	return a, b
}

// pitchCoefficients returns one pitch's part of a_k and b_k: the paper's A and B.
func (in *Instance) pitchCoefficients(k, total, start, length int) (a, b float64) {
	frequency := 2 * math.Pi * float64(k) / float64(total)
	sinRise, cosRise := math.Sincos(frequency * float64(start))
	sinFall, cosFall := math.Sincos(frequency * (float64(start) + (1-in.Groove)*float64(length)))
	scale := in.Height / (float64(k) * math.Pi)
	return scale * (sinFall - sinRise), -scale * (cosFall - cosRise)
}

func (in *Instance) lengthOf(sequence []int) int {
	total := 0
	for _, t := range sequence {
		total += in.Lengths[t-1]
	}
	return total
}

func (in *Instance) checkRules(sequence []int) error {
	if err := in.validateShape(); err != nil {
		return err
	}
	n := len(sequence)
	if n != in.N {
		return fmt.Errorf("the sequence has %d pitches, and N is %d", n, in.N)
	}
	counts := make([]int, len(in.Lengths))
	for j, t := range sequence {
		if t < 1 || t > len(in.Lengths) {
			return fmt.Errorf("pitch %d has type %d, and the types are 1 to %d", j+1, t, len(in.Lengths))
		}
		counts[t-1]++
		run := 1
		for run < n && sequence[(j+run)%n] == t {
			run++
		}
		if limit := perType(in.MaxRun, t-1, n); run > limit {
			return fmt.Errorf("%d pitches of type %d run from pitch %d, and max-run is %d", run, t, j+1, limit)
		}
		next := sequence[(j+1)%n]
		if slices.Contains(in.Incompatible, [2]int{t, next}) || slices.Contains(in.Incompatible, [2]int{next, t}) {
			return fmt.Errorf("pitches %d and %d have the incompatible types %d and %d", j+1, (j+1)%n+1, t, next)
		}
	}
	for t, count := range counts {
		if limit := perType(in.MinOcc, t, 0); count < limit {
			return fmt.Errorf("type %d occurs %d times, and min-occ is %d", t+1, count, limit)
		}
		if limit := perType(in.MaxOcc, t, n); count > limit {
			return fmt.Errorf("type %d occurs %d times, and max-occ is %d", t+1, count, limit)
		}
	}
	if total := in.lengthOf(sequence); in.Length != 0 && total != in.Length {
		return fmt.Errorf("the ring is %d units long, and the length is fixed at %d", total, in.Length)
	}
	return nil
}
