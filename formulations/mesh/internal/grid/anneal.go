package grid

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/milp/milp/formulations/internal/converge"
	"github.com/milp/milp/formulations/internal/stage"
)

// Sink is where annealing reports. Its functions are safe for concurrent use.
type Sink struct {
	// Size returns the size of the best region, and Best that region or nil.
	Size func() int
	Best func() []int
	// Offer judges a connected region exactly, and reports whether it is valid.
	Offer func(region []int) bool
	// Steps, if set, counts the episodes.
	Steps *stage.Counter
	// Restarts, if set, hears how each independent restart ends.
	Restarts *converge.Restarts
}

// Annealer is the report's simulated annealing over connected regions. A region may
// miss the threshold: its score is its size plus its surplus, at a price that is
// steered to keep the surplus near 0. Beside the report's move of one cell, it cuts
// off whole branches and builds bridges to good cells far away.
type Annealer struct {
	g    *Grid
	rng  *rand.Rand
	sink Sink
	// episodes counts the episodes so far; later ones are longer.
	episodes int

	members []int
	// place is one more than a cell's index in members, or 0 if it is not chosen.
	place []int32
	sums  sums
	score float64
	// price is in cells for each unit of surplus, and slack the surplus, in cells,
	// over which the price doubles.
	price, slack float64

	record   []int
	toBeat   float64
	rejected sums
	// reached is the size of this episode's largest valid region, if that matches the best.
	reached float64
	scratch
}

// NewAnnealer returns an annealer for one goroutine.
func NewAnnealer(g *Grid, rng *rand.Rand, sink Sink) *Annealer {
	return &Annealer{g: g, rng: rng, sink: sink, place: make([]int32, len(g.Cells)+1), scratch: newScratch(len(g.Cells))}
}

func (a *Annealer) surplus(s sums) float64 {
	return (s.slope/s.slopeWeight + s.altitude/s.altitudeWeight - a.g.Threshold) * s.size
}

func (a *Annealer) scoreOf(s sums) float64 {
	worth := a.price * a.surplus(s)
	// Past these points the parabola would reward a loss, or swamp the temperature.
	bent := min(max(worth, -a.slack), a.slack/2)
	return s.size + worth - bent*(2*worth-bent)/(2*a.slack)
}

func (a *Annealer) add(v int) {
	a.members = append(a.members, v)
	a.place[v], a.sums = int32(len(a.members)), a.sums.plus(1, &a.g.Cells[v])
}

func (a *Annealer) remove(v int) {
	last := a.members[len(a.members)-1]
	a.members[a.place[v]-1], a.place[last] = last, a.place[v]
	a.members, a.place[v], a.sums = a.members[:len(a.members)-1], 0, a.sums.plus(-1, &a.g.Cells[v])
}

// moved rescores the region, and keeps it if it is a record by enough to repay the copy.
func (a *Annealer) moved() {
	a.score = a.scoreOf(a.sums)
	if a.sums.size >= a.toBeat && a.surplus(a.sums) >= 0 {
		a.reached = max(a.reached, a.sums.size)
	}
	if a.sums.size <= a.toBeat+float64(len(a.members)/Large) {
		return
	}
	switch doubt, surplus := 1e-9*a.g.TypicalDeficit*a.sums.size, a.surplus(a.sums); {
	case surplus > doubt:
		a.record, a.toBeat = append(a.record[:0], a.members...), a.sums.size
	case surplus < -doubt || math.Abs(a.sums.slope-a.rejected.slope)+math.Abs(a.sums.altitude-a.rejected.altitude) < doubt && a.sums.size == a.rejected.size:
	case a.sink.Offer(a.members):
		a.toBeat = a.sums.size
	default:
		a.rejected = a.sums
	}
}

// Large is the most cells on which regions are grown from a single one.
const Large = 10_000

// begin sets the first region. It returns the first temperature, and whether the
// region owes nothing to the best one.
func (a *Annealer) begin() (hot float64, fresh bool) {
	g := a.g
	// Good cells are the likelier seeds.
	region, hot := []int{g.Ranked[int(float64(len(g.Cells))*math.Pow(a.rng.Float64(), 5))]}, 0.2+0.4*a.rng.Float64()
	fresh = true
	if best := a.sink.Best(); best != nil && len(g.Cells) > Large {
		region, hot, fresh = best, 0.05+0.15*a.rng.Float64(), false
	} else if best != nil && a.rng.IntN(5) < 2 {
		region, hot, fresh = best, 0.1+0.3*a.rng.Float64(), false
	} else if a.episodes == 1 || a.rng.IntN(4) == 0 {
		parts := g.components(func(int) bool { return true })
		region = parts[slices.IndexFunc(parts, func(part []int) bool { return slices.Contains(part, region[0]) })]
	}
	clear(a.place)
	a.members, a.sums = a.members[:0], sums{}
	for _, v := range region {
		a.add(v)
	}
	a.price, a.slack = 1/g.TypicalDeficit, 4*math.Pow(12, a.rng.Float64())
	a.reached = 0
	return hot, fresh
}

// Episode anneals once, from a fresh region or from the best.
func (a *Annealer) Episode(ctx context.Context) {
	const steps, cold = 200, 0.04
	a.episodes++
	if a.sink.Size() == 0 {
		a.sink.Offer(a.g.Ranked[:1])
	}
	hot, fresh := a.begin()
	sweeps := 1 + a.rng.IntN(min(2+a.episodes, 24))
	// A bridge searches the whole grid, and adds one path.
	bridgeEvery := 4 * (1 + len(a.g.Cells)/Large)
	if len(a.g.Cells) > Large {
		sweeps = min(sweeps, a.episodes)
	}
	defer a.sink.Steps.Step()
	for step := 0; step < steps && ctx.Err() == nil; step++ {
		temperature := hot * math.Pow(cold/hot, float64(step)/steps)
		a.sums, a.toBeat = a.g.sumsOf(a.members), max(a.toBeat, float64(a.sink.Size()))
		a.moved()
		if (step+bridgeEvery-4)%bridgeEvery == 0 && step < steps*3/4 {
			a.bridge(ctx, temperature)
		}
		for sweep := 0; sweep < sweeps && ctx.Err() == nil; sweep++ {
			for left := len(a.members) + 20; left > 0 && (left%4096 != 0 || ctx.Err() == nil); left-- {
				a.step(temperature)
			}
			// A deficit makes surplus dearer, and the other way round.
			a.price *= 1 - min(max(a.price*a.surplus(a.sums)/a.slack, -1), 1)*0.1/float64(sweeps)
			a.price = min(max(a.price, 0.02/a.g.TypicalDeficit), 1000/a.g.TypicalDeficit)
			a.score = a.scoreOf(a.sums)
		}
		if step%16 == 0 {
			a.flush()
		}
	}
	a.flush()
	if fresh {
		a.sink.Restarts.Ended(a.reached)
	}
}

func (a *Annealer) flush() {
	if len(a.record) > a.sink.Size() && !a.sink.Offer(a.record) {
		a.toBeat = 0
	}
	a.record = a.record[:0]
}

func (a *Annealer) accepts(s sums, temperature float64) bool {
	loss := a.score - a.scoreOf(s)
	return loss <= 0 || loss < 12*temperature && loss < temperature*a.rng.ExpFloat64()
}

// step tries to add a neighbour of a random member, or to remove that member.
func (a *Annealer) step(temperature float64) {
	draw := a.rng.Uint64()
	v := a.members[(draw>>32)*uint64(len(a.members))>>32]
	if u := int(a.g.ring[v][draw&6]); draw&24 != 0 {
		if u < len(a.g.Cells) && a.place[u] == 0 && a.accepts(a.sums.plus(1, &a.g.Cells[u]), temperature) {
			a.add(u)
			a.moved()
		}
		return
	}
	pattern := 0
	for k, u := range &a.g.ring[v] {
		if a.place[u] != 0 {
			pattern |= 1 << k
		}
	}
	switch {
	case len(a.members) == 1:
	case removable[pattern]:
		if a.accepts(a.sums.plus(-1, &a.g.Cells[v]), temperature) {
			a.remove(v)
			a.moved()
		}
	case (draw>>8&0xffff)%uint64(8+len(a.members)/16) == 0:
		a.cutAt(v, temperature)
	}
}

// removable says, for each pattern of the eight cells round one, whether its
// chosen neighbours are joined within those eight.
var removable = func() (table [256]bool) {
	for pattern := range table {
		groups := 0
		for k := 0; k < 8; k += 2 {
			has := func(step int) bool { return pattern>>((k+step)%8)&1 == 1 }
			if has(0) && (!has(1) || !has(2)) {
				groups++
			}
		}
		table[pattern] = groups <= 1
	}
	return table
}()
