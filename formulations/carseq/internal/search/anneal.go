package search

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/milp/milp/formulations/carseq/internal/line"
	"github.com/milp/milp/internal/parallel"
)

// Anneal improves an order level by level until ctx's deadline. It descends from
// Estellon, Gardi and Nouioua's very fast local search: random swaps, insertions
// and reflections, priced at their ends only, with moves of equal cost accepted.
// On top of that, the level being worked on is annealed.
func Anneal(ctx context.Context, d *line.Day, sink Sink) {
	a := &annealing{day: d, sink: sink, bounds: d.LowerBounds()}
	a.best = Construct(ctx, d, parallel.Random(sink.Seed, 0))
	sink.Offer(a.best)
	// Time that the levels leave over goes to another pass.
	for ctx.Err() == nil {
		for level := range d.Levels {
			a.improve(ctx, level)
		}
		if ctx.Err() != nil || d.Cost(a.best) == d.Weigh(a.bounds) {
			return
		}
	}
}

type annealing struct {
	day    *line.Day
	sink   Sink
	bounds line.Costs
	best   []line.Car
	// rounds counts the calls of cool, so that each has its own random streams.
	rounds int
}

// timeShares is the share of the time left that a level may take, by how many follow it.
var timeShares = [...]float64{1, 0.8, 0.6}

// improve works on one level. Its share of the time goes in rounds that double,
// for as long as they gain: most first levels are settled in a moment.
func (a *annealing) improve(ctx context.Context, level int) {
	if ctx.Err() != nil {
		return
	}
	d := a.day
	kind, remaining := d.Levels[level].Kind, parallel.Remaining(ctx, time.Minute)
	open := 0
	for _, later := range d.Levels[level+1:] {
		if later.Kind == line.Colors || d.Mask(later.Kind) != 0 {
			open++
		}
	}
	budget := time.Duration(float64(remaining) * timeShares[open])
	round := budget / 15
	for idle := 0; budget > 0 && ctx.Err() == nil && (idle < 2 || level > 0 || open == 0); round *= 2 {
		before := d.Costs(a.best)[kind]
		if before <= a.bounds[kind] {
			return
		}
		if level > 0 && round > budget/8 || 3*round > budget {
			round = budget
		}
		round = max(round, time.Millisecond)
		a.sink.stage("annealing level %d of %d", level+1, len(d.Levels))
		a.cool(ctx, level, round)
		budget -= round
		if ctx.Err() == nil && d.Costs(a.best)[kind] < before {
			idle = -1
		}
		idle++
	}
}

// cool runs one cooling on each thread from the best order, and keeps the best end.
func (a *annealing) cool(whole context.Context, level int, duration time.Duration) {
	ctx, cancel := context.WithTimeout(whole, duration)
	defer cancel()
	a.rounds++
	start, kind := a.best, a.day.Levels[level].Kind
	var mu sync.Mutex
	var least [2]int
	parallel.Workers(a.sink.Threads, a.sink.Seed+a.rounds<<20, func(_ int, rng *rand.Rand) {
		c, ok := parallel.Await(whole, func() *chain { return newChain(a.day, start, level, rng) })
		if !ok {
			return
		}
		order := c.run(ctx, duration, a.bounds[kind], a.sink.Offer)
		if c.costs[kind] <= a.bounds[kind] {
			cancel()
		}
		a.sink.Offer(order)
		if whole.Err() != nil {
			return
		}
		mu.Lock()
		defer mu.Unlock()
		if score := [2]int{c.least, a.day.Cost(order)}; &a.best[0] == &start[0] || slices.Compare(score[:], least[:]) < 0 {
			a.best, least = order, score
		}
	})
}

// chain is one thread's walk. It never lets an earlier level get worse, anneals its
// own level, and ignores the later ones.
type chain struct {
	mover
	levels []line.Level
	masks  [3]uint64
	costs  line.Costs
	// cost is the weighted sum over levels, and least its lowest so far.
	cost, least int
	// saved is an order of cost least, unless the current order is one.
	saved []line.Car
}

func newChain(d *line.Day, start []line.Car, level int, rng *rand.Rand) *chain {
	c := &chain{levels: d.Levels[:level+1], costs: d.Costs(start), saved: slices.Clone(start)}
	for _, l := range c.levels {
		c.masks[l.Kind] = d.Mask(l.Kind)
		c.cost += l.Weight * c.costs[l.Kind]
	}
	c.least = c.cost
	c.mover = newMover(line.NewOrder(d, start, c.masks[line.High]|c.masks[line.Low]), c.levels, rng)
	return c
}

// Temperatures, in violations or changes. A first level needs little more than its plateaus.
const (
	hotFirst, coldFirst = 0.15, 0.06
	hotRatio, coldRatio = 0.2, 0.06
	hotColor, coldColor = 0.16, 0.075
)

const movesPerCheck = 2048

// run returns the best order that it meets.
func (c *chain) run(ctx context.Context, duration time.Duration, bound int, offer func([]line.Car)) []line.Car {
	kind := c.levels[len(c.levels)-1].Kind
	hot, cold := hotRatio, coldRatio
	if kind == line.Colors {
		hot, cold = hotColor, coldColor
	} else if len(c.levels) == 1 {
		hot, cold = hotFirst, coldFirst
	}
	began, offered, nextOffer := time.Now(), c.least, time.Second
	var m line.Move
	for ctx.Err() == nil && c.costs[kind] > bound {
		elapsed := time.Since(began)
		// odds is the chance of accepting one more violation, as a fraction of 2⁶⁴.
		temperature := 1 / (1/hot + (1/cold-1/hot)*min(float64(elapsed)/float64(duration), 1))
		odds := uint64(math.Exp(-1/temperature) * (1 << 64))
		for k := 1; k <= movesPerCheck && (k%64 != 0 || ctx.Err() == nil); k++ {
			if source, ok := c.propose(&m); ok {
				c.try(&m, source, odds)
			}
		}
		c.adapt()
		if elapsed > nextOffer && c.least < offered {
			offer(c.bestOrder())
			offered, nextOffer = c.least, elapsed+time.Second
		}
	}
	return c.bestOrder()
}

func (c *chain) bestOrder() []line.Car {
	if c.cost == c.least {
		return c.order.Cars
	}
	return c.saved
}

func (c *chain) try(m *line.Move, source int, odds uint64) {
	// allowance is geometric, which is the Metropolis rule for whole costs.
	allowance := 0
	for c.random() < odds {
		allowance++
	}
	last := len(c.levels) - 1
	var deltas line.Costs
	// Colours are the cheapest to price, so they get the first chance to refuse.
	// Plain swaps go on regardless, in case they gain on an earlier level.
	if c.paints {
		limit := 0
		if c.levels[last].Kind == line.Colors {
			limit = allowance
		}
		deltas[line.Colors] = c.order.ColorDelta(m)
		if deltas[line.Colors] > limit && (source != swapAny || c.levels[0].Kind == line.Colors) {
			return
		}
	}
	total := 0
	for i, l := range c.levels {
		if l.Kind != line.Colors {
			deltas[l.Kind] = c.order.RatioDelta(m, c.masks[l.Kind])
		}
		total += l.Weight * deltas[l.Kind]
		if i < last && total > 0 || total > allowance*l.Weight {
			return
		}
	}
	if !c.order.KeepsBatchLimit(m) {
		return
	}
	if total > 0 && c.cost == c.least {
		copy(c.saved, c.order.Cars)
	}
	c.order.Apply(m)
	for kind, delta := range deltas {
		c.costs[kind] += delta
	}
	c.cost += total
	c.least = min(c.least, c.cost)
	c.reward(source, total)
}
