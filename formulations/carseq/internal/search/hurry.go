package search

import (
	"context"
	"math"
	"math/bits"
)

// affordable is the work, in rough steps, of a construction that takes under a second.
const affordable = 2e8

// work estimates the steps of the thesis's construction.
func (b *builder) work() float64 {
	options, colors := len(b.day.Options), len(b.day.Colors)
	return float64(len(b.day.Cars)) * float64(min(len(b.classes), mostCandidates)*(options/4+4)+options*options+colors*colors)
}

// hurry places the remaining cars in batches as long as they can be, the commonest
// colour first. Each car is the best of a few, until ctx ends.
func (b *builder) hurry(ctx context.Context, few int) {
	d := b.day
	byColor := make([][]int, len(d.Colors))
	for class, cars := range b.classes {
		if b.left[class] > 0 {
			byColor[cars[0].Color] = append(byColor[cars[0].Color], class)
		}
	}
	weights := make([]int, len(d.Options))
	for o, option := range d.Options {
		weights[o] = d.Weight(option.Kind)
	}
	color, room := b.paint()
	for len(b.order) < len(d.Cars) {
		if ctx.Err() != nil {
			few = 1
		}
		next, most := int32(-1), 0
		for c, count := range b.colorsLeft {
			if count > most && int32(c) != color {
				next, most = int32(c), count
			}
		}
		if color >= 0 {
			// The commonest other colour needs enough cars to part its batches.
			spare := len(d.Cars) - len(b.order) - most - max(most-1, 0)/d.BatchLimit
			for range min(room, b.colorsLeft[color], spare) {
				byColor[color] = b.pushBestOf(byColor[color], few, weights)
			}
		}
		color, room = next, d.BatchLimit
	}
}

// pushBestOf places a car of one of a few random classes, and returns those that have cars left.
func (b *builder) pushBestOf(classes []int, few int, weights []int) []int {
	best, least, first := 0, math.MaxInt, b.rng.IntN(len(classes))
	for k := range min(few, len(classes)) {
		at, cost := (first+k)%len(classes), 0
		// Of two that cost the same, the one with more options is the harder to place later.
		for mask := b.classes[classes[at]][0].Options; mask != 0 && few > 1; mask &= mask - 1 {
			o := bits.TrailingZeros64(mask)
			cost += (4*b.local(o) - 1) * weights[o]
		}
		if cost < least {
			best, least = at, cost
		}
	}
	b.push(classes[best])
	if b.left[classes[best]] > 0 {
		return classes
	}
	classes[best] = classes[len(classes)-1]
	return classes[:len(classes)-1]
}
