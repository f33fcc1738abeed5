package ring

import (
	"math"
	"math/cmplx"
)

// Table gives each pitch's part of each harmonic, on a ring of one length. The
// amplitude of a harmonic is the modulus of the sum of those parts.
type Table struct {
	spec   *Spec
	length int
	// turn[i] is the i-th power of the length-th root of unity.
	turn []complex128
	// shape[t][k] is the part of harmonic k of a pitch of type t at position 0.
	shape [][]complex128
}

// NewTable returns the table for a ring of this length.
func NewTable(s *Spec, length int) *Table {
	tb := &Table{spec: s, length: length, turn: make([]complex128, length)}
	step := 2 * math.Pi / float64(length)
	for i := range tb.turn {
		tb.turn[i] = cmplx.Rect(1, step*float64(i))
	}
	for _, l := range s.Lengths {
		shape := make([]complex128, s.Harmonics+1)
		for k := 1; k <= s.Harmonics; k++ {
			fall := cmplx.Rect(1, step*float64(k)*(1-s.Groove)*float64(l))
			shape[k] = (fall - 1) * complex(s.Height/(float64(k)*math.Pi), 0)
		}
		tb.shape = append(tb.shape, shape)
	}
	return tb
}

// Part returns the part of harmonic k of a pitch of type t at a position.
func (tb *Table) Part(k, t, position int) complex128 {
	return tb.shape[t][k] * tb.turn[k*position%tb.length]
}

func (tb *Table) harmonic(k int, types []byte) (sum complex128) {
	position := 0
	for _, t := range types {
		sum += tb.Part(k, int(t), position)
		position += tb.spec.Lengths[t]
	}
	return sum
}

// Noise returns the largest amplitude among the harmonics, or the first that
// reaches the limit.
func (tb *Table) Noise(types []byte, harmonics []int, limit float64) float64 {
	loudest := 0.0
	for _, k := range harmonics {
		sum := tb.harmonic(k, types)
		loudest = max(loudest, real(sum)*real(sum)+imag(sum)*imag(sum))
		if loudest >= limit*limit {
			break
		}
	}
	return math.Sqrt(loudest)
}

// Amplitudes returns those of all the harmonics, from the first.
func (tb *Table) Amplitudes(types []byte) []float64 {
	amplitudes := make([]float64, tb.spec.Harmonics)
	for k := range amplitudes {
		amplitudes[k] = cmplx.Abs(tb.harmonic(k+1, types))
	}
	return amplitudes
}

// LinearNoise is Noise with the larger of |a_k| and |b_k| for the amplitude.
func (tb *Table) LinearNoise(types []byte, harmonics []int, limit float64) float64 {
	loudest := 0.0
	for _, k := range harmonics {
		sum := tb.harmonic(k, types)
		loudest = max(loudest, math.Abs(real(sum)), math.Abs(imag(sum)))
		if loudest >= limit {
			break
		}
	}
	return loudest
}
