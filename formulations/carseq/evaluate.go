package carseq

import (
	"fmt"
	"slices"
)

// Evaluate returns the weighted sum of an order's levels, or the rule that it breaks.
func (in *Instance) Evaluate(s Solution) (float64, error) {
	if err := in.Validate(); err != nil {
		return 0, err
	}
	cars, err := in.carsOf(s)
	if err != nil {
		return 0, err
	}
	run := 0
	for i, car := range cars {
		run++
		if i > 0 && car.Color != cars[i-1].Color {
			run = 1
		}
		if in.BatchLimit > 0 && run > in.BatchLimit {
			return 0, fmt.Errorf("car %d is number %d in a row of colour %s, and the batch limit is %d", i+1, run, car.Color, in.BatchLimit)
		}
	}
	levels := in.levels(cars)
	if claimed := s.Levels; len(claimed) > len(levels) || !slices.Equal(claimed, levels[:len(claimed)]) {
		return 0, fmt.Errorf("the levels are given as %v, but are %v", claimed, levels)
	}
	total := 0
	for level, weight := range in.weights() {
		total += weight * levels[level]
	}
	return float64(total), nil
}

// carsOf returns the cars of a sequence that has each of the day's cars once.
func (in *Instance) carsOf(s Solution) ([]Car, error) {
	if len(s.Sequence) != len(in.Cars) {
		return nil, fmt.Errorf("the sequence has %d cars, and the day has %d", len(s.Sequence), len(in.Cars))
	}
	// first is the place in Cars of an ident's first car, and left counts by that place.
	first, left := make(map[string]int, len(in.Cars)), make([]int, len(in.Cars))
	for i, car := range in.Cars {
		at, seen := first[car.Ident]
		if !seen {
			at, first[car.Ident] = i, i
		}
		left[at]++
	}
	cars := make([]Car, len(s.Sequence))
	for i, ident := range s.Sequence {
		at, known := first[ident]
		left[at]--
		if !known || left[at] < 0 {
			return nil, fmt.Errorf("car %d is %q, which the day does not have, or not that often", i+1, ident)
		}
		cars[i] = in.Cars[at]
	}
	return cars, nil
}

// levels has an entry for each weight, which is 0 where there is no objective.
func (in *Instance) levels(cars []Car) []int { return in.levelsWith(cars, in.violations(cars)) }

func (in *Instance) levelsWith(cars []Car, violations []int) []int {
	value := map[Objective]int{ColorChanges: in.colorChanges(cars)}
	for o, count := range violations {
		value[in.Options[o].objective()] += count
	}
	levels := make([]int, len(in.weights()))
	for level, o := range in.Objectives {
		levels[level] = value[o]
	}
	return levels
}

func (in *Instance) colorChanges(cars []Car) int {
	changes := 0
	for i := range cars {
		if before, ok := in.carAt(cars, i-1); ok && before.Color != cars[i].Color {
			changes++
		}
	}
	return changes
}

// carAt counts from the day's first car, so that the day before is at negative places.
func (in *Instance) carAt(cars []Car, i int) (*Car, bool) {
	switch {
	case i < -len(in.Previous) || i >= len(cars):
		return nil, false
	case i < 0:
		return &in.Previous[len(in.Previous)+i], true
	}
	return &cars[i], true
}

// windows tells f, for each option, by how much each window is over its ratio. Window
// w ends at place w; the first reach back into the day before, and the last run past
// the end. The next call reuses the slice.
func (in *Instance) windows(cars []Car, f func(o int, excess []int)) {
	// has holds a bit for each option, from the start of the day before.
	before := len(in.Previous)
	has := make([]uint64, before+len(cars))
	for i := range has {
		car, _ := in.carAt(cars, i-before)
		has[i] = car.bits()
	}
	// upTo[i] counts the first i cars that have the option.
	upTo, excess := make([]int, len(has)+1), []int(nil)
	for o, option := range in.Options {
		for i, bits := range has {
			upTo[i+1] = upTo[i] + int(bits>>o&1)
		}
		excess = excess[:0]
		for end := before + 1; end < len(has)+option.P; end++ {
			excess = append(excess, max(upTo[min(end, len(has))]-upTo[max(end-option.P, 0)]-option.N, 0))
		}
		f(o, excess)
	}
}

// violations returns the total excess of each option.
func (in *Instance) violations(cars []Car) []int {
	totals := make([]int, len(in.Options))
	in.windows(cars, func(o int, excess []int) {
		total := 0
		for _, over := range excess {
			total += over
		}
		totals[o] = total
	})
	return totals
}
