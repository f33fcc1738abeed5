package search

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/milp/milp/formulations/carseq/internal/line"
	"github.com/milp/milp/internal/parallel"
)

const (
	// Each iteration draws sampled cars, and tries every move of selected of them.
	sampled, selected = 12, 2
	tenure            = 10
	firstPatience     = 300
)

// Tabu runs the thesis's search on each thread until ctx ends. Each call of the
// search relaxes the later levels: by the clock if sequential, or else at random.
func Tabu(ctx context.Context, d *line.Day, sink Sink, sequential bool) {
	began, total, bounds := time.Now(), parallel.Remaining(ctx, time.Minute), d.LowerBounds()
	start := Construct(ctx, d, parallel.Random(sink.Seed, 0))
	sink.Offer(start)
	parallel.Workers(sink.Threads, sink.Seed, func(worker int, rng *rand.Rand) {
		t, ok := parallel.Await(ctx, func() *tabu {
			if worker == 0 {
				return newTabu(d, start, rng)
			}
			return newTabu(d, newBuilder(d, rng).complete(ctx, true), rng)
		})
		if !ok {
			return
		}
		first := float64(max(d.Weigh(t.costs), 1))
		for ctx.Err() == nil {
			met := 0
			for met < len(d.Levels)-1 && t.costs[d.Levels[met].Kind] <= bounds[d.Levels[met].Kind] {
				met++
			}
			levels := 1 + int(time.Since(began)*10/max(total, 1))/3
			if !sequential {
				levels = t.drawLevels(float64(t.bestCost) / first)
			}
			sink.stage("tabu search, iteration %d", t.iteration)
			t.search(ctx, d.Levels[:min(max(levels, met+1), len(d.Levels))])
			sink.Offer(t.best)
		}
	})
}

type tabu struct {
	order *line.Order
	rng   *rand.Rand
	costs line.Costs
	// until holds, by car, the iteration at which it may move again.
	until     []int
	iteration int
	best      []line.Car
	bestCost  int
	// prices[o][i] holds the precomputed deltas of option o at position i.
	prices [][]price
}

// price is the change in an option's violations from one half of a move. The
// halves add up when they are at least a window apart.
type price struct {
	flip, extract int32
	// insert is for a car put before the position, without and with the option.
	insert [2]int32
}

func newTabu(d *line.Day, cars []line.Car, rng *rand.Rand) *tabu {
	t := &tabu{
		order: line.NewOrder(d, cars, d.Mask(line.High)|d.Mask(line.Low)), rng: rng, costs: d.Costs(cars),
		until: make([]int, len(cars)), best: slices.Clone(cars), bestCost: d.Cost(cars),
	}
	for range d.Options {
		t.prices = append(t.prices, make([]price, len(cars)+1))
	}
	return t
}

// drawLevels is the stochastic relaxation of the thesis's section 2.3.
func (t *tabu) drawLevels(progress float64) int {
	d := t.order.Day
	size := min(float64(len(d.Cars))/1200, 0.9)
	share := func(kind line.Kind) float64 { return size * min(float64(bits.OnesCount64(d.Mask(kind)))/10, 0.9) }
	one := share(line.High) * max(0.3, progress)
	switch draw := t.rng.Float64(); {
	case draw < one:
		return 1
	case draw < one+share(line.Low):
		return 2
	}
	return 3
}

// refresh recomputes the prices that the cars from begin to end bear on.
func (t *tabu) refresh(options uint64, begin, end int) {
	cars := t.order.Cars
	eachOption(options, func(o int) {
		window := t.order.Day.Options[o].P
		for i := max(begin-window, 0); i <= min(end+window, len(cars)); i++ {
			empty, without, with := t.order.Across(o, i, i)
			p := price{insert: [2]int32{int32(without - empty), int32(with - empty)}}
			if i < len(cars) {
				empty, without, with = t.order.Across(o, i, i+1)
				if cars[i].Has(o) {
					without, with = with, without
				}
				p.flip, p.extract = int32(with-without), int32(empty-without)
			}
			t.prices[o][i] = p
		}
	})
}

// refreshLong is refresh for a stretch that may take seconds. It gives up if ctx ends.
func (t *tabu) refreshLong(ctx context.Context, options uint64, begin, end int) {
	const piece = 2048
	for from := begin; from <= end && ctx.Err() == nil; from += piece {
		t.refresh(options, from, min(from+piece, end))
	}
}

// delta prices a swap of i and j, or else putting car i before position j.
func (t *tabu) delta(m *line.Move, swap bool, i, j int, options uint64) int {
	car, near, delta := t.order.Cars[i], uint64(0), int32(0)
	if swap {
		options &= car.Options ^ t.order.Cars[j].Options
	}
	for ; options != 0; options &= options - 1 {
		switch o := bits.TrailingZeros64(options); {
		case max(i-j, j-i) <= t.order.Day.Options[o].P:
			near |= 1 << o
		case swap:
			delta += t.prices[o][i].flip + t.prices[o][j].flip
		default:
			delta += t.prices[o][i].extract + t.prices[o][j].insert[car.Options>>o&1]
		}
	}
	if near == 0 {
		return int(delta)
	}
	return int(delta) + t.order.RatioDelta(m, near)
}

// moveOf returns the move for delta's arguments, unless it changes nothing.
func moveOf(cars []line.Car, swap bool, i, j int) (line.Move, bool) {
	switch {
	case swap:
		return line.Swap(min(i, j), max(i, j), 1), j < len(cars) && !cars[i].Like(cars[j])
	case j < i:
		return line.Rotate(j, i, i+1), !cars[j].Like(cars[i])
	}
	return line.Rotate(i, i+1, j), j > i+1 && !cars[j-1].Like(cars[i])
}

// candidates mostly prefers the cars that cost most, and sometimes the opposite.
func (t *tabu) candidates(options uint64) []int {
	cars := t.order.Cars
	type blamed struct{ position, blame int }
	var drawn []blamed
	for range sampled {
		i, blame := t.rng.IntN(len(cars)), 0
		eachOption(options&cars[i].Options, func(o int) {
			blame -= int(t.prices[o][i].flip) * t.order.Day.Weight(t.order.Day.Options[o].Kind)
		})
		if i > 0 && cars[i-1].Color != cars[i].Color {
			blame += t.order.Day.Weight(line.Colors)
		}
		drawn = append(drawn, blamed{i, blame})
	}
	if rule := t.rng.IntN(10); rule < 7 {
		slices.SortFunc(drawn, func(a, b blamed) int { return cmp.Compare(b.blame, a.blame) })
		if rule == 0 {
			slices.Reverse(drawn)
		}
	}
	positions := make([]int, selected)
	for k := range positions {
		positions[k] = drawn[k].position
	}
	return positions
}

// choose returns the best move that is not tabu, or that beats the aspiration.
func (t *tabu) choose(ctx context.Context, levels []line.Level, masks [3]uint64, aspiration int) (best line.Move, moved [2]int32, least int) {
	cars, ties := t.order.Cars, 0
	least = math.MaxInt
	for _, i := range t.candidates(masks[line.High] | masks[line.Low]) {
		for k := range 2 * (len(cars) + 1) {
			if k%4096 == 4095 && ctx.Err() != nil {
				return best, moved, math.MaxInt
			}
			swap, j := k%2 == 0, k/2
			m, changes := moveOf(cars, swap, i, j)
			if !changes {
				continue
			}
			total := 0
			for _, level := range levels {
				if level.Kind == line.Colors {
					total += level.Weight * t.order.ColorDelta(&m)
				} else {
					total += level.Weight * t.delta(&m, swap, i, j, masks[level.Kind])
				}
				if total-level.Weight/2 > least {
					break
				}
			}
			ids := [2]int32{cars[i].ID, cars[i].ID}
			if swap {
				ids[1] = cars[j].ID
			}
			if total > least || total >= aspiration && max(t.until[ids[0]], t.until[ids[1]]) > t.iteration || !t.order.KeepsBatchLimit(&m) {
				continue
			}
			ties++
			if total < least {
				ties = 1
			}
			if t.rng.IntN(ties) == 0 {
				best, moved, least = m, ids, total
			}
		}
	}
	return best, moved, least
}

// search runs until it has gone too long without a gain on these levels.
func (t *tabu) search(ctx context.Context, levels []line.Level) {
	d := t.order.Day
	var masks [3]uint64
	for _, level := range levels {
		masks[level.Kind] = d.Mask(level.Kind)
	}
	options := masks[line.High] | masks[line.Low]
	t.refreshLong(ctx, options, 0, len(d.Cars))
	cost, least := 0, 0
	for idle, patience := 0.0, float64(firstPatience); idle < patience && ctx.Err() == nil; idle++ {
		t.iteration++
		m, moved, delta := t.choose(ctx, levels, masks, least-cost)
		// Giving up a level that others rank under would undo far too much.
		if delta == math.MaxInt || len(levels) > 1 && delta >= levels[len(levels)-2].Weight/2 {
			continue
		}
		t.costs[line.High] += t.order.RatioDelta(&m, d.Mask(line.High))
		t.costs[line.Low] += t.order.RatioDelta(&m, d.Mask(line.Low))
		t.costs[line.Colors] += t.order.ColorDelta(&m)
		t.order.Apply(&m)
		if begin, end := m.Span(); m.Count == 3 {
			t.refresh(options, begin, begin+1)
			t.refresh(options, end-1, end)
		} else {
			t.refreshLong(ctx, options, begin, end)
		}
		for _, id := range moved {
			t.until[id] = t.iteration + 1 + t.rng.IntN(min(tenure, len(d.Cars)/2+1))
		}
		cost += delta
		if cost < least {
			least, patience, idle = cost, min(patience*(1+math.Log(1.6-idle/patience)), 4*firstPatience), 0
		}
		if now := d.Weigh(t.costs); now < t.bestCost {
			t.bestCost = now
			copy(t.best, t.order.Cars)
		}
	}
}
