// Package ring holds what the tire searches share: the rules, the ring lengths,
// and spectra. Here pitch types count from 0.
package ring

import (
	"cmp"
	"slices"

	"github.com/milp/milp/formulations/internal/converge"
	"github.com/milp/milp/formulations/internal/stage"
)

// Spec is an instance with a limit of every kind for every type.
type Spec struct {
	N                      int
	Lengths                []int
	Groove, Height         float64
	Harmonics              int
	MinOcc, MaxOcc, MaxRun []int
	Clash                  [][]bool
	// Length is the ring's length, or 0 for any.
	Length int
}

// Sink is where a search reports. Its functions are safe for concurrent use.
type Sink struct {
	Threads, Seed int
	// Cutoff returns the noise to beat.
	Cutoff func() float64
	// Offer takes a sequence that keeps the rules, and copies it.
	Offer func(types []byte)
	// Steps, if set, counts the search's walks, generations or parts.
	Steps *stage.Counter
	// Restarts, if set, hears how each independent restart ends.
	Restarts *converge.Restarts
}

// LengthOf returns the length of some pitches.
func (s *Spec) LengthOf(types []byte) int {
	total := 0
	for _, t := range types {
		total += s.Lengths[t]
	}
	return total
}

// Faults counts the ways in which a ring breaks the rules, apart from its length.
func (s *Spec) Faults(types []byte) int {
	var counts [32]int
	n, faults := len(types), 0
	previous, run := types[n-1], 0
	for run < n && types[n-1-run] == previous {
		run++
	}
	run %= n // a uniform ring is one run, and has no earlier part
	for _, t := range types {
		counts[t]++
		if t != previous {
			run = 0
		}
		run++
		if run > s.MaxRun[t] {
			faults++
		}
		if s.Clash[previous][t] {
			faults++
		}
		previous = t
	}
	for t := range s.Lengths {
		faults += max(s.MinOcc[t]-counts[t], counts[t]-s.MaxOcc[t], 0)
	}
	return faults
}

// Span returns the shortest and longest ring that the occurrence limits allow.
func (s *Spec) Span() (shortest, longest int) {
	order := make([]int, len(s.Lengths))
	for t := range order {
		order[t] = t
	}
	slices.SortFunc(order, func(a, b int) int { return s.Lengths[a] - s.Lengths[b] })
	fill := func() int {
		total, left := 0, s.N
		for t, least := range s.MinOcc {
			total, left = total+least*s.Lengths[t], left-least
		}
		for _, t := range order {
			more := min(left, s.MaxOcc[t]-s.MinOcc[t])
			total, left = total+more*s.Lengths[t], left-more
		}
		return total
	}
	shortest = fill()
	slices.Reverse(order)
	return shortest, fill()
}

// Sums returns, for each count of pitches up to n, the lengths that they can have.
func (s *Spec) Sums(n int) []Set {
	sums := []Set{{1}}
	for j := range n {
		next := make(Set, (j+1)*slices.Max(s.Lengths)/64+2)
		for _, l := range s.Lengths {
			next.addShifted(sums[j], l)
		}
		sums = append(sums, next)
	}
	return sums
}

// Set is a set of lengths, a bit for each.
type Set []uint64

// Has reports whether the set holds length.
func (s Set) Has(length int) bool {
	return length >= 0 && length/64 < len(s) && s[length/64]>>(length%64)&1 == 1
}

func (s Set) addShifted(from Set, shift int) {
	for w, word := range from {
		if at := w + shift/64; word != 0 {
			s[at] |= word << (shift % 64)
			s[at+1] |= word >> (64 - shift%64)
		}
	}
}

// RingLengths returns every length that a valid ring may have, from the middle
// outwards: the middle has the most sequences, so that work should start first.
func (s *Spec) RingLengths() []int {
	shortest, longest := s.Span()
	free, fixed := s.N, 0
	for t, least := range s.MinOcc {
		free, fixed = free-least, fixed+least*s.Lengths[t]
	}
	rest := s.Sums(free)[free]
	var lengths []int
	for length := shortest; length <= longest; length++ {
		if rest.Has(length-fixed) && (s.Length == 0 || length == s.Length) {
			lengths = append(lengths, length)
		}
	}
	offCenter := func(length int) int { return max(2*length-shortest-longest, shortest+longest-2*length) }
	slices.SortStableFunc(lengths, func(a, b int) int { return offCenter(a) - offCenter(b) })
	return lengths
}

// Pitches tells visit of every pitch that a ring of this length can have: its index,
// position and type, in that order. With balanced, pitch j starts at or after j × length / N.
func (s *Spec) Pitches(length int, balanced bool, visit func(j, start, t int)) {
	sums, reached := s.Sums(s.N), []int{0}
	for j := range s.N {
		var next []int
		for _, i := range reached {
			for t, l := range s.Lengths {
				if s.MaxOcc[t] > 0 && sums[s.N-j-1].Has(length-i-l) && (!balanced || (i+l)*s.N >= (j+1)*length) {
					visit(j, i, t)
					next = append(next, i+l)
				}
			}
		}
		slices.Sort(next)
		reached = slices.Compact(next)
	}
}

// ByLoudness returns the harmonics, with those nearest N first.
func (s *Spec) ByLoudness() []int {
	harmonics := make([]int, s.Harmonics)
	for k := range harmonics {
		harmonics[k] = k + 1
	}
	slices.SortStableFunc(harmonics, func(a, b int) int { return cmp.Compare(max(a-s.N, s.N-a), max(b-s.N, s.N-b)) })
	return harmonics
}
