package line

import (
	"math/bits"
	"slices"
)

// Piece is a stretch of the order, perhaps to be laid in reverse.
type Piece struct {
	From, Length int
	Reversed     bool
}

// Move cuts a stretch of the order into pieces, and lays them in the opposite
// order. One reversed piece is a reflection, two are an insertion, three a swap.
type Move struct {
	// Pieces are adjacent, not empty, and in their present order.
	Pieces [3]Piece
	Count  int
}

// Swap returns the move that exchanges size cars from i with as many from j > i.
func Swap(i, j, size int) Move {
	if i+size == j {
		return Rotate(i, j, j+size)
	}
	return Move{[3]Piece{{From: i, Length: size}, {From: i + size, Length: j - i - size}, {From: j, Length: size}}, 3}
}

// Rotate returns the move that puts the cars from middle to end before those from begin.
func Rotate(begin, middle, end int) Move {
	return Move{[3]Piece{{From: begin, Length: middle - begin}, {From: middle, Length: end - middle}}, 2}
}

// Reflect returns the move that reverses the cars from begin to end.
func Reflect(begin, end int) Move { return Move{[3]Piece{{begin, end - begin, true}}, 1} }

// Span returns the stretch that the move rearranges.
func (m *Move) Span() (begin, end int) {
	last := &m.Pieces[m.Count-1]
	return m.Pieces[0].From, last.From + last.Length
}

// isSwap reports whether two single cars change places, and nothing else moves.
func (m *Move) isSwap() bool {
	return m.Count > 1 && m.Pieces[0].Length == 1 && m.Pieces[m.Count-1].Length == 1 && (m.Count == 2 || !m.Pieces[1].Reversed)
}

// Order is a sequence of the day's cars that prices and makes moves.
type Order struct {
	Day  *Day
	Cars []Car
	// tracked are the options whose bits are kept up to date. Position i of the
	// day is bit origin+i.
	tracked   uint64
	bits      []bitset
	origin    int
	lastColor int32

	spareCars []Car
	spareBits []uint64
	// ends is scratch space for distances: two lists for each piece, and three more.
	ends [9][]int
}

// NewOrder returns an order on a copy of cars, which can price the tracked options.
func NewOrder(d *Day, cars []Car, tracked uint64) *Order {
	o := &Order{Day: d, Cars: slices.Clone(cars), tracked: tracked, lastColor: d.LastColor()}
	widest, most := 0, 0
	for _, option := range d.Options {
		widest, most = max(widest, option.P), max(most, option.N)
	}
	o.origin = widest + 128
	for index := range d.Options {
		b := make(bitset, (2*o.origin+len(cars))/8+1)
		for i := -widest; i < len(cars); i++ {
			if car, _ := d.At(cars, i); car.Has(index) {
				b.flip(o.origin + i)
			}
		}
		o.bits = append(o.bits, b)
	}
	for i := range o.ends {
		o.ends[i] = make([]int, 4*most+1)
	}
	return o
}

// Apply makes a move.
func (o *Order) Apply(m *Move) {
	begin, end := m.Span()
	if m.isSwap() {
		for differ := (o.Cars[begin].Options ^ o.Cars[end-1].Options) & o.tracked; differ != 0; differ &= differ - 1 {
			b := o.bits[bits.TrailingZeros64(differ)]
			b.flip(o.origin + begin)
			b.flip(o.origin + end - 1)
		}
		o.Cars[begin], o.Cars[end-1] = o.Cars[end-1], o.Cars[begin]
		return
	}
	for options := o.touched(m) & o.tracked; options != 0; options &= options - 1 {
		o.applyBits(o.bits[bits.TrailingZeros64(options)], m, o.origin+begin)
	}
	if m.Count == 1 {
		slices.Reverse(o.Cars[begin:end])
		return
	}
	o.spareCars = append(o.spareCars[:0], o.Cars[begin:end]...)
	at := begin
	for _, p := range slices.Backward(m.Pieces[:m.Count]) {
		copy(o.Cars[at:], o.spareCars[p.From-begin:][:p.Length])
		if p.Reversed {
			slices.Reverse(o.Cars[at : at+p.Length])
		}
		at += p.Length
	}
}

func (o *Order) applyBits(b bitset, m *Move, at int) {
	words := o.spareBits[:0]
	for k := m.Count - 1; k >= 0; k-- {
		p := &m.Pieces[k]
		for done := 0; done < p.Length; done += stride {
			if p.Reversed {
				words = append(words, bits.Reverse64(b.upTo(o.origin+p.From+p.Length-done)))
			} else {
				words = append(words, b.from(o.origin+p.From+done))
			}
		}
	}
	o.spareBits = words
	for k := m.Count - 1; k >= 0; k-- {
		for left := m.Pieces[k].Length; left > 0; left -= stride {
			b.put(at, min(left, stride), words[0])
			at, words = at+min(left, stride), words[1:]
		}
	}
}

// touched returns options that include all whose pattern the move changes.
func (o *Order) touched(m *Move) (mask uint64) {
	const worthScanning = 12
	begin, end := m.Span()
	if first, last := &m.Pieces[0], &m.Pieces[2]; m.Count == 3 && first.Length == last.Length && first.Length <= worthScanning &&
		!first.Reversed && !last.Reversed && !m.Pieces[1].Reversed {
		for k := range first.Length {
			mask |= o.Cars[begin+k].Options ^ o.Cars[last.From+k].Options
		}
		return mask
	}
	if end-begin > worthScanning {
		return ^uint64(0)
	}
	for _, car := range o.Cars[begin+1 : end] {
		mask |= car.Options ^ o.Cars[begin].Options
	}
	return mask
}

// ColorDelta returns the change in colour changes.
func (o *Order) ColorDelta(m *Move) int {
	begin, end := m.Span()
	before := o.lastColor
	if begin > 0 {
		before = o.Cars[begin-1].Color
	}
	delta, was, now := 0, before, before
	for k := range m.Count {
		old, p := &m.Pieces[k], &m.Pieces[m.Count-1-k]
		head, tail := o.Cars[p.From].Color, o.Cars[p.From+p.Length-1].Color
		if p.Reversed {
			head, tail = tail, head
		}
		delta += change(now, head) - change(was, o.Cars[old.From].Color)
		was, now = o.Cars[old.From+old.Length-1].Color, tail
	}
	if end < len(o.Cars) {
		delta += change(now, o.Cars[end].Color) - change(was, o.Cars[end].Color)
	}
	return delta
}

func change(from, to int32) int {
	if from >= 0 && from != to {
		return 1
	}
	return 0
}

// KeepsBatchLimit reports whether an order within the limit stays so after the move.
func (o *Order) KeepsBatchLimit(m *Move) bool {
	limit := o.Day.BatchLimit
	if limit >= len(o.Cars) {
		return true
	}
	begin, end := m.Span()
	// The run that reaches a cut is measured only if the colour goes on after it.
	color, run, last := int32(-1), 0, Piece{Length: begin}
	if begin > 0 {
		color = o.Cars[begin-1].Color
	}
	for k := m.Count - 1; k >= -1; k-- {
		p := Piece{From: end, Length: len(o.Cars) - end}
		if k >= 0 {
			p = m.Pieces[k]
		}
		if p.Length == 0 {
			break
		}
		head, tail := o.Cars[p.From].Color, o.Cars[p.From+p.Length-1].Color
		if p.Reversed {
			head, tail = tail, head
		}
		if head != color {
			run = 0
		} else {
			if run == 0 {
				run = o.runAt(last, !last.Reversed)
			}
			lead := o.runAt(p, p.Reversed)
			run += lead
			if run > limit {
				return false
			}
			if lead < p.Length {
				run = 0
			}
		}
		color, last = tail, p
	}
	return true
}

// runAt returns how many cars of one colour a piece has at its right or left end.
func (o *Order) runAt(p Piece, right bool) int {
	at, step := p.From, 1
	if right {
		at, step = p.From+p.Length-1, -1
	}
	run := 1
	for run < p.Length && o.Cars[at+run*step].Color == o.Cars[at].Color {
		run++
	}
	return run
}
