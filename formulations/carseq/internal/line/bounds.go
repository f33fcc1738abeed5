package line

import (
	"math"
	"math/bits"
)

// Impossible is the cost of cars that cannot keep the batch limit.
const Impossible = math.MaxInt32

// ColorCounts returns how many of the day's cars have each colour.
func (d *Day) ColorCounts() []int {
	counts := make([]int, len(d.Colors))
	for _, car := range d.Cars {
		counts[car.Color]++
	}
	return counts
}

// OptionCounts returns how many of the day's cars have each option.
func (d *Day) OptionCounts() []int {
	counts := make([]int, len(d.Options))
	for _, car := range d.Cars {
		for mask := car.Options; mask != 0; mask &= mask - 1 {
			counts[bits.TrailingZeros64(mask)]++
		}
	}
	return counts
}

// Overflow returns a colour that has too many cars for the others to part.
func (d *Day) Overflow() (color, cars int, found bool) {
	for color, cars := range d.ColorCounts() {
		if cars > d.BatchLimit*(len(d.Cars)-cars+1) {
			return color, cars, true
		}
	}
	return 0, 0, false
}

// LeastChanges returns the fewest colour changes that place the cars left, when
// the line is in a colour (or -1) with room for that many more. It is the thesis's
// section 3.2.1: one change for each batch, unless one colour has so many batches
// that others must be split to part them.
func (d *Day) LeastChanges(left []int, color int32, room int) int {
	total := 0
	for _, count := range left {
		total += count
	}
	batches, alternating := 0, 0
	for c, count := range left {
		own, partings := (count+d.BatchLimit-1)/d.BatchLimit, -1
		if int32(c) == color {
			own, partings = (max(count-room, 0)+d.BatchLimit-1)/d.BatchLimit, 0
		}
		partings += own
		if partings > total-count {
			return Impossible
		}
		batches, alternating = batches+own, max(alternating, own+partings)
	}
	if color < 0 && total > 0 {
		return max(batches, alternating) - 1
	}
	return max(batches, alternating)
}

// LowerBounds returns a bound on each objective by itself. That of the colours is exact.
func (d *Day) LowerBounds() (bounds Costs) {
	for o, cars := range d.OptionCounts() {
		bounds[d.Options[o].Kind] += d.leastViolations(o, cars)
	}
	bounds[Colors] = d.LeastChanges(d.ColorCounts(), d.LastColor(), d.BatchLimit)
	return bounds
}

// leastViolations uses that every P-th window tiles the line, in P ways. In each
// tiling, the cars with the option that the windows have no room for are violations.
func (d *Day) leastViolations(o, cars int) int {
	n, p := d.Options[o].N, d.Options[o].P
	total, before := 0, 0
	for places := p; places >= 1; places-- {
		// The first window has this many places in the day, and the rest before it.
		if car, _ := d.At(nil, places-p); car.Has(o) {
			before++
		}
		rest := max(len(d.Cars)-places, 0)
		room := min(max(n-before, 0), places) + rest/p*n + min(rest%p, n)
		total += max(before-n, 0) + max(cars-room, 0)
	}
	return total
}
