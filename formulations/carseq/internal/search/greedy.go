// Package search holds the heuristics for car sequencing. They all need a day on
// which the batch limit can hold.
package search

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/milp/milp/formulations/carseq/internal/line"
	"github.com/milp/milp/internal/parallel"
)

// Sink is where a search reports.
type Sink struct {
	Threads, Seed int
	// Offer takes an order, which it does not keep. It is safe for concurrent use.
	Offer func([]line.Car)
	// Stage, if set, hears what is being worked on.
	Stage func(string)
}

func (s Sink) stage(format string, args ...any) {
	if s.Stage != nil {
		s.Stage(fmt.Sprintf(format, args...))
	}
}

const (
	// The weights a1 and a2 of the thesis's (3.7), and a of its (3.2).
	futureWeight     = 1
	difficultyWeight = 0.05
	dependenceWeight = 0.5
	// mostCandidates keeps a step's work bounded on a day with very many classes.
	mostCandidates = 1000
	constructions  = 20
)

// Greedy offers the thesis's dynamic construction, and some stochastic ones.
func Greedy(ctx context.Context, d *line.Day, sink Sink) {
	sink.Offer(Construct(ctx, d, parallel.Random(sink.Seed, 0)))
	_ = parallel.Each(ctx, sink.Threads, constructions, func(ctx context.Context, i int) error {
		b := newBuilder(d, parallel.Random(sink.Seed, i))
		if i == 0 && b.work() <= affordable {
			b.branch(ctx, sink, &bounded{best: math.MaxInt, steps: 30 * len(d.Cars)})
		} else if order, ok := parallel.Await(ctx, func() []line.Car { return b.complete(ctx, true) }); ok {
			sink.Offer(order)
		}
		return nil
	})
}

// Construct returns the order that always takes the cheapest class. If colours are
// the first level, it has the fewest colour changes possible.
func Construct(ctx context.Context, d *line.Day, rng *rand.Rand) []line.Car {
	return newBuilder(d, rng).complete(ctx, false)
}

// builder appends cars to an order, and can take them off again.
type builder struct {
	day     *line.Day
	rng     *rand.Rand
	classes [][]line.Car
	// left counts the cars still to place: by class, by colour and by option.
	left, colorsLeft, optionsLeft []int
	// places lists where each option's cars are.
	places     [][]int
	dependence [][]float64
	order      []line.Car
	// runs[i] is the length of the run of one colour that ends at order[i].
	runs []int

	scored []candidate
}

type candidate struct {
	class int
	cost  float64
}

func newBuilder(d *line.Day, rng *rand.Rand) *builder {
	b := &builder{
		day: d, rng: rng, classes: line.Classes(d.Cars), colorsLeft: d.ColorCounts(),
		optionsLeft: make([]int, len(d.Options)), places: make([][]int, len(d.Options)),
	}
	rng.Shuffle(len(b.classes), func(i, j int) { b.classes[i], b.classes[j] = b.classes[j], b.classes[i] })
	both, huge := make([][64]float64, len(d.Options)), b.work() > affordable
	for _, cars := range b.classes {
		b.left = append(b.left, len(cars))
		eachOption(cars[0].Options, func(o int) {
			b.optionsLeft[o] += len(cars)
			// A huge day is placed in a hurry, which has no use for these.
			if !huge {
				eachOption(cars[0].Options, func(other int) { both[o][other] += float64(len(cars)) })
			}
		})
	}
	for i, car := range d.Previous {
		eachOption(car.Options, func(o int) { b.places[o] = append(b.places[o], i-len(d.Previous)) })
	}
	b.dependence = dependence(both, float64(len(d.Cars)))
	return b
}

func eachOption(mask uint64, f func(o int)) {
	for ; mask != 0; mask &= mask - 1 {
		f(bits.TrailingZeros64(mask))
	}
}

// dependence returns the χ² statistics of the pairs of options, as shares of their sum.
func dependence(both [][64]float64, cars float64) [][]float64 {
	shares, total := make([][]float64, len(both)), 1e-12
	for o := range both {
		shares[o] = make([]float64, len(both))
		for other := range both {
			x, y := both[o][o], both[other][other]
			if spread := x * y * (cars - x) * (cars - y); o != other && spread > 0 {
				covariance := cars*both[o][other] - x*y
				shares[o][other] = cars * covariance * covariance / spread
				total += shares[o][other]
			}
		}
	}
	for o := range shares {
		for other := range shares {
			shares[o][other] /= total
		}
	}
	return shares
}

// paint returns the colour that the line is in, and how many more it may take.
func (b *builder) paint() (color int32, room int) {
	if n := len(b.order); n > 0 {
		return b.order[n-1].Color, b.day.BatchLimit - b.runs[n-1]
	}
	return b.day.LastColor(), b.day.BatchLimit
}

// changesVia returns the fewest colour changes from here if the next car has a colour.
func (b *builder) changesVia(next int32) int {
	color, room := b.paint()
	changes := 0
	if next != color {
		room = b.day.BatchLimit
		if color >= 0 {
			changes = 1
		}
	}
	if room == 0 {
		return line.Impossible
	}
	b.colorsLeft[next]--
	defer func() { b.colorsLeft[next]++ }()
	return min(changes+b.day.LeastChanges(b.colorsLeft, next, room-1), line.Impossible)
}

// local returns the violations that the next car adds if it has option o.
func (b *builder) local(o int) int {
	option, places := b.day.Options[o], b.places[o]
	switch {
	case option.N == 0:
		return option.P
	case len(places) < option.N:
		return 0
	}
	return max(option.P-len(b.order)+places[len(places)-option.N], 0)
}

// optionCosts returns what having each option adds to the next car's cost (3.7).
func (b *builder) optionCosts() (costs [64]float64) {
	d, remaining := b.day, float64(len(b.day.Cars)-len(b.order))
	var load [64]float64
	for o, option := range d.Options {
		load[o] = float64(b.optionsLeft[o]*option.P) / (remaining * max(float64(option.N), 0.5))
	}
	for o, option := range d.Options {
		difficulty := load[o]
		for other, share := range b.dependence[o] {
			difficulty += dependenceWeight * share * load[other] / float64(max(len(d.Options)-1, 1))
		}
		cost := float64(b.local(o)) - difficultyWeight*difficulty
		if load[o]*remaining > remaining-1 {
			cost -= futureWeight // what leaving the option out now would cost later
		}
		costs[o] = cost * float64(d.Weight(option.Kind))
	}
	return costs
}

// cheapest returns up to count classes that may come next, the best first.
func (b *builder) cheapest(count int) []candidate {
	d, costs, looked := b.day, b.optionCosts(), mostCandidates
	color, room := b.paint()
	least, paintFirst := d.LeastChanges(b.colorsLeft, color, room), d.Levels[0].Kind == line.Colors
	// waste is 1 + the changes beyond the fewest that a colour leads to, once known.
	waste := make([]int, len(d.Colors))
	b.scored = b.scored[:0]
	for k, first := 0, b.rng.IntN(len(b.classes)); k < len(b.classes) && looked > 0; k++ {
		c := (first + k) % len(b.classes)
		if b.left[c] == 0 {
			continue
		}
		car := b.classes[c][0]
		if waste[car.Color] == 0 {
			waste[car.Color] = 1 + b.changesVia(car.Color) - least
		}
		extra := waste[car.Color] - 1
		if extra+least == line.Impossible || paintFirst && extra > 0 {
			continue
		}
		looked--
		cost := float64(extra * d.Weight(line.Colors))
		for mask := car.Options; mask != 0; mask &= mask - 1 {
			cost += costs[bits.TrailingZeros64(mask)]
		}
		at := len(b.scored)
		for at > 0 && cost < b.scored[at-1].cost {
			at--
		}
		if at < count {
			b.scored = slices.Insert(b.scored[:min(len(b.scored), count-1)], at, candidate{c, cost})
		}
	}
	return b.scored
}

func (b *builder) push(class int) {
	b.left[class]--
	car, run := b.classes[class][b.left[class]], 1
	if n := len(b.order); n > 0 && b.order[n-1].Color == car.Color {
		run += b.runs[n-1]
	}
	eachOption(car.Options, func(o int) {
		b.places[o] = append(b.places[o], len(b.order))
		b.optionsLeft[o]--
	})
	b.colorsLeft[car.Color]--
	b.order, b.runs = append(b.order, car), append(b.runs, run)
}

func (b *builder) pop(class int) {
	n := len(b.order) - 1
	eachOption(b.order[n].Options, func(o int) {
		b.places[o] = b.places[o][:len(b.places[o])-1]
		b.optionsLeft[o]++
	})
	b.left[class]++
	b.colorsLeft[b.order[n].Color]++
	b.order, b.runs = b.order[:n], b.runs[:n]
}

// complete places the remaining cars. On a huge day, or if ctx ends, it hurries.
func (b *builder) complete(ctx context.Context, stochastic bool) []line.Car {
	if b.work() > affordable && ctx.Err() == nil {
		b.hurry(ctx, max(affordable/10/len(b.day.Cars)/(len(b.day.Options)/4+4), 2))
	}
	for len(b.order) < len(b.day.Cars) {
		switch {
		case ctx.Err() != nil && b.work() > affordable/10:
			b.hurry(ctx, 1)
		case stochastic:
			b.push(b.draw(b.cheapest(5)))
		default:
			b.push(b.cheapest(1)[0].class)
		}
	}
	return b.order
}

// draw picks a candidate in proportion to its gain over the worst plus its rank.
func (b *builder) draw(candidates []candidate) int {
	worst, total, class := candidates[len(candidates)-1].cost, 0.0, candidates[0].class
	for k, c := range candidates {
		// One that adds a whole violation more than the best is left out.
		if c.cost-candidates[0].cost < 0.5*float64(b.day.Levels[0].Weight) {
			share := worst - c.cost + float64(len(candidates)-k)
			total += share
			if b.rng.Float64()*total < share {
				class = c.class
			}
		}
	}
	return class
}

// bounded is the state of the dynamic construction.
type bounded struct{ cost, best, steps int }

// branch is the dynamic construction: a depth-first search that branches only
// near the two ends of the day, and drops orders that already cost too much.
func (b *builder) branch(ctx context.Context, sink Sink, s *bounded) {
	const branchingStart, branchingEnd = 4, 8
	d, placed := b.day, len(b.order)
	if placed == len(d.Cars) {
		s.best = s.cost
		sink.Offer(b.order)
		return
	}
	width := 1
	if placed < branchingStart || placed >= len(d.Cars)-branchingEnd {
		width = 2
	}
	color, _ := b.paint()
	for _, c := range slices.Clone(b.cheapest(width)) {
		car, added := b.classes[c.class][0], 0
		eachOption(car.Options, func(o int) { added += b.local(o) * d.Weight(d.Options[o].Kind) })
		if color >= 0 && car.Color != color {
			added += d.Weight(line.Colors)
		}
		s.steps--
		if s.steps < 0 || s.cost+added >= s.best || ctx.Err() != nil {
			continue
		}
		b.push(c.class)
		s.cost += added
		b.branch(ctx, sink, s)
		s.cost -= added
		b.pop(c.class)
	}
}
