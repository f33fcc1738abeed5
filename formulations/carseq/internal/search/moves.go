package search

import (
	"math"
	"math/bits"
	"math/rand/v2"

	"github.com/milp/milp/formulations/carseq/internal/line"
)

// The sources of moves.
const (
	swapAny = iota
	swapNear
	swapSameColor
	swapSameHigh
	swapBatchEnds
	swapBlocks
	insertNear
	insertByColor
	insertBlock
	insertBatch
	reflectNear
	reflectAny
	reflectByColor
	reflectByOptions
	sources
)

// farthest bounds the stretch that a move shifts, and so the cost of making it.
const farthest = 1500

// mover draws moves, more often from the sources that have lately been of use.
type mover struct {
	order  *line.Order
	state  uint64
	paints bool
	// high are the options of the most important ratio level.
	high uint64

	wheel         [256]uint8
	tried, useful [sources]float64
	batches       int
}

func newMover(order *line.Order, levels []line.Level, rng *rand.Rand) mover {
	v := mover{order: order, state: rng.Uint64(), high: order.Day.Mask(line.High)}
	for _, l := range levels {
		v.paints = v.paints || l.Kind == line.Colors
	}
	for slot := range v.wheel {
		v.wheel[slot] = uint8(slot % sources)
	}
	return v
}

// random is the wyrand generator: a move costs little more than a call to rand.
func (v *mover) random() uint64 {
	v.state += 0xa0761d6478bd642f
	hi, lo := bits.Mul64(v.state, v.state^0xe7037ed1a0b428db)
	return hi ^ lo
}

func (v *mover) below(n int) int {
	hi, _ := bits.Mul64(v.random(), uint64(n))
	return int(hi)
}

// plateauReward is what a move of equal cost is worth, beside one that gains.
const plateauReward = 0.2

// reward credits a source for a move that was made.
func (v *mover) reward(source int, delta int) {
	if delta < 0 {
		v.useful[source]++
	} else if delta == 0 {
		v.useful[source] += plateauReward
	}
}

// adapt shares the wheel by usefulness, and leaves every source a few slots.
func (v *mover) adapt() {
	const period, floor = 64, 5
	v.batches++
	if v.batches%period != 0 {
		return
	}
	var rates [sources]float64
	total := 0.0
	for s := range rates {
		rates[s] = math.Sqrt((v.useful[s] + 0.01) / (v.tried[s] + 100))
		total += rates[s]
		v.useful[s], v.tried[s] = 0.9*v.useful[s], 0.9*v.tried[s]
	}
	slot, filled := 0, 0.0
	for s, rate := range rates {
		for filled += floor + rate/total*float64(len(v.wheel)-floor*sources); slot < min(int(filled+0.5), len(v.wheel)); slot++ {
			v.wheel[slot] = uint8(s)
		}
	}
}

// scan returns the first position from j on, within a short way, whose car matches
// in the masked options and, if asked, in colour. Failing that it returns j.
func (v *mover) scan(j int, like line.Car, options uint64, color bool) int {
	cars := v.order.Cars
	for k, car := range cars[j:min(j+48, len(cars))] {
		if (car.Options^like.Options)&options == 0 && (!color || car.Color == like.Color) {
			return j + k
		}
	}
	return j
}

// batch returns the run of one colour that holds position i, or a part of a long one.
func (v *mover) batch(i int) (begin, end int) {
	const longest = 64
	cars := v.order.Cars
	for begin = i; begin > max(i-longest, 0) && cars[begin-1].Color == cars[i].Color; {
		begin--
	}
	for end = i + 1; end < min(i+longest, len(cars)) && cars[end].Color == cars[i].Color; {
		end++
	}
	return begin, end
}

// edge returns a cut at one end of the batch that holds position i.
func (v *mover) edge(i int, right bool) int {
	begin, end := v.batch(i)
	if right {
		return end
	}
	return begin
}

// propose draws a move, and reports whether it is worth pricing.
func (v *mover) propose(m *line.Move) (source int, ok bool) {
	cars, coins := v.order.Cars, v.random()
	n := len(cars)
	source = int(v.wheel[uint8(coins)])
	v.tried[source]++
	heads, tails, small := coins>>8&1 == 1, coins>>9&1 == 1, 1+int(coins>>10&7)
	i := v.below(n)
	low := max(i-farthest, 0)
	j := low + v.below(min(i+farthest, n)-low)
	near := i + 1 + int(coins>>16&15)>>(coins>>20&1)
	switch source {
	case swapAny:
		return source, v.swap(m, i, v.below(n), 1)
	case swapNear:
		return source, v.swap(m, i, near, 1)
	case swapSameColor:
		return source, v.swap(m, i, v.scan(j, cars[i], v.high*(coins>>8&1), true), 1)
	case swapSameHigh:
		if v.paints && tails {
			// Bring to i a car in the colour of one of its neighbours.
			like := line.Car{Options: cars[i].Options, Color: cars[min(max(i-1+int(coins>>7&2), 0), n-1)].Color}
			return source, v.swap(m, i, v.scan(j, like, v.high, true), 1)
		}
		return source, v.swap(m, i, v.scan(j, cars[i], v.high, false), 1)
	case swapBatchEnds:
		if v.paints {
			return source, v.exchangeBatches(m, i, j, heads, tails)
		}
		return source, v.swap(m, i, v.scan(j, cars[i], v.high&v.random(), false), 1)
	case swapBlocks:
		return source, v.swap(m, i, v.scan(j, cars[i], 0, v.paints), 1+small>>(coins>>8&1))
	case insertNear:
		if heads {
			return source, v.insert(m, i, i+1, near+1, false)
		}
		return source, v.insert(m, i, i+1, 2*i-near, false)
	case insertByColor:
		return source, v.insert(m, i, i+1, v.scan(j, cars[i], 0, v.paints)+(small-1)*int(coins>>8&1), false)
	case insertBlock:
		return source, v.insert(m, i, i+1+small, v.scan(j, cars[i], 0, v.paints), heads)
	case insertBatch:
		begin, end := v.batch(i)
		if small <= 3 {
			j = v.scan(j, cars[i], 0, true)
		}
		if small == 1 && tails {
			begin = i
		} else if small == 1 {
			end = i + 1
		}
		return source, v.insert(m, begin, end, v.edge(j, tails), heads)
	case reflectNear:
		return source, v.reflect(m, i, near+1)
	case reflectAny:
		if v.paints {
			return source, v.reflect(m, v.edge(i, heads), v.edge(j, tails))
		}
		return source, v.reflect(m, i, j+1)
	case reflectByColor:
		// Cutting before two cars of a colour brings them together.
		j = v.scan(j, cars[i], 0, v.paints)
		if tails {
			return source, v.reflect(m, v.edge(i, heads), v.edge(j, heads))
		}
		return source, v.reflect(m, i+small&1, j+small&1)
	}
	j = v.scan(j, cars[i], v.high, v.paints && tails)
	return source, v.reflect(m, min(i, j), max(i, j)+1)
}

func (v *mover) swap(m *line.Move, i, j, size int) bool {
	i, j = min(i, j), max(i, j)
	cars := v.order.Cars
	if j+size > len(cars) || i+size > j || size == 1 && cars[i].Like(cars[j]) {
		return false
	}
	*m = line.Swap(i, j, size)
	return true
}

// insert moves the cars from begin to end to just before position to.
func (v *mover) insert(m *line.Move, begin, end, to int, reversed bool) bool {
	switch {
	case to < 0 || max(to, end) > len(v.order.Cars) || to >= begin && to <= end:
		return false
	case to < begin:
		*m = line.Rotate(to, begin, end)
		m.Pieces[1].Reversed = reversed
	default:
		*m = line.Rotate(begin, end, to)
		m.Pieces[0].Reversed = reversed
	}
	return true
}

func (v *mover) reflect(m *line.Move, a, b int) bool {
	*m = line.Reflect(min(a, b), max(a, b))
	return max(a, b) <= len(v.order.Cars) && m.Pieces[0].Length > 1
}

// exchangeBatches swaps the batches that hold two positions, each perhaps reversed.
func (v *mover) exchangeBatches(m *line.Move, i, j int, reverseFirst, reverseLast bool) bool {
	a, b := v.batch(min(i, j))
	c, d := v.batch(max(i, j))
	*m = line.Move{Count: 3, Pieces: [3]line.Piece{
		{From: a, Length: b - a, Reversed: reverseFirst}, {From: b, Length: c - b}, {From: c, Length: d - c, Reversed: reverseLast},
	}}
	return b < c
}
