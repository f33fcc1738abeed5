// Package line holds a production day in compact form, its lower bounds, and an
// order on which moves are priced quickly.
//
// All of it rests on one identity. Number an option's cars along the line. A window
// is over the ratio N/P by the number of k for which it holds cars k to k+N. So the
// violations are the sum over k of P less the distance from car k to car k+N,
// wherever that is positive, and a move changes only the terms that span its cuts.
package line

import "math/bits"

// Kind is an objective.
type Kind int

// The objectives.
const (
	High Kind = iota
	Low
	Colors
)

// Costs holds a value for each Kind.
type Costs [3]int

// Level is an objective and its weight.
type Level struct {
	Kind   Kind
	Weight int
}

// Option is a ratio constraint, with N at most P.
type Option struct {
	N, P int
	Kind Kind
}

// Car has a bit for each option.
type Car struct {
	Options   uint64
	Color, ID int32
}

// Has reports whether the car has option o.
func (c Car) Has(o int) bool { return c.Options>>o&1 == 1 }

// Like reports whether two cars can stand for each other.
func (c Car) Like(other Car) bool { return c.Options == other.Options && c.Color == other.Color }

// Day is an instance. Its batch limit is at least 1.
type Day struct {
	Options        []Option
	Previous, Cars []Car
	Colors         []string
	BatchLimit     int
	Levels         []Level
}

// At returns the car at a position of an order; the day before is at negative ones.
func (d *Day) At(order []Car, i int) (Car, bool) {
	switch {
	case i < -len(d.Previous) || i >= len(order):
		return Car{}, false
	case i < 0:
		return d.Previous[len(d.Previous)+i], true
	}
	return order[i], true
}

// LastColor returns the colour that the day before ends with, or -1.
func (d *Day) LastColor() int32 {
	if len(d.Previous) == 0 {
		return -1
	}
	return d.Previous[len(d.Previous)-1].Color
}

// Weight returns the weight of an objective, which is 0 if it does not count.
func (d *Day) Weight(kind Kind) int {
	for _, level := range d.Levels {
		if level.Kind == kind {
			return level.Weight
		}
	}
	return 0
}

// Weigh returns the weighted sum of costs.
func (d *Day) Weigh(costs Costs) int {
	total := 0
	for _, level := range d.Levels {
		total += level.Weight * costs[level.Kind]
	}
	return total
}

// Mask returns the options of a kind that can be violated at all.
func (d *Day) Mask(kind Kind) (mask uint64) {
	for o, option := range d.Options {
		if option.Kind == kind && option.N < option.P {
			mask |= 1 << o
		}
	}
	return mask
}

// Costs counts an order's objectives.
func (d *Day) Costs(order []Car) (costs Costs) {
	places := make([][]int32, len(d.Options))
	for i := -len(d.Previous); i < len(order); i++ {
		car, _ := d.At(order, i)
		for mask := car.Options; mask != 0; mask &= mask - 1 {
			o := bits.TrailingZeros64(mask)
			option := &d.Options[o]
			if i < -option.P {
				continue
			}
			places[o] = append(places[o], int32(i))
			if len(places[o]) > option.N {
				// Only windows that reach the day count.
				costs[option.Kind] += max(option.P-max(i, 0)+int(places[o][len(places[o])-1-option.N]), 0)
			}
		}
	}
	color := d.LastColor()
	for _, car := range order {
		if color >= 0 && car.Color != color {
			costs[Colors]++
		}
		color = car.Color
	}
	return costs
}

// Cost returns an order's weighted objective.
func (d *Day) Cost(order []Car) int { return d.Weigh(d.Costs(order)) }

// KeepsBatchLimit reports whether no colour runs too long.
func (d *Day) KeepsBatchLimit(order []Car) bool {
	for i, run := 1, 1; i < len(order); i++ {
		run++
		if order[i].Color != order[i-1].Color {
			run = 1
		}
		if run > d.BatchLimit {
			return false
		}
	}
	return true
}

// Classes groups cars that are alike.
func Classes(cars []Car) (classes [][]Car) {
	index := make(map[Car]int, len(cars))
	for _, car := range cars {
		key := Car{Options: car.Options, Color: car.Color}
		c, ok := index[key]
		if !ok {
			c, classes = len(classes), append(classes, nil)
			index[key] = c
		}
		classes[c] = append(classes[c], car)
	}
	return classes
}
