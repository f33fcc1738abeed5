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
		if run++; i > 0 && car.Color != cars[i-1].Color {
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
	byIdent, left := map[string]Car{}, map[string]int{}
	for _, car := range in.Cars {
		byIdent[car.Ident] = car
		left[car.Ident]++
	}
	cars := make([]Car, len(s.Sequence))
	for i, ident := range s.Sequence {
		if left[ident]--; left[ident] < 0 {
			return nil, fmt.Errorf("car %d is %q, which the day does not have, or not that often", i+1, ident)
		}
		cars[i] = byIdent[ident]
	}
	return cars, nil
}

// levels has an entry for each weight, which is 0 where there is no objective.
func (in *Instance) levels(cars []Car) []int {
	value := map[Objective]int{ColorChanges: in.colorChanges(cars)}
	for o, option := range in.Options {
		value[option.objective()] += in.violations(cars, o)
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

// excess returns by how much each window is over an option's ratio. Window w ends
// at place w; the first reach back into the day before, and the last run past the end.
func (in *Instance) excess(cars []Car, o int) []int {
	has := func(i int) int {
		if car, ok := in.carAt(cars, i); ok && car.Has[o] {
			return 1
		}
		return 0
	}
	n, p := in.Options[o].N, in.Options[o].P
	count, excess := 0, make([]int, len(cars)+p-1)
	for i := -p; i < 0; i++ {
		count += has(i)
	}
	for w := range excess {
		count += has(w) - has(w-p)
		excess[w] = max(count-n, 0)
	}
	return excess
}

func (in *Instance) violations(cars []Car, o int) int {
	total := 0
	for _, e := range in.excess(cars, o) {
		total += e
	}
	return total
}
