package line

import "math/bits"

// RatioDelta returns the change in the violations of some tracked options.
func (o *Order) RatioDelta(m *Move, options uint64) int {
	delta := 0
	if m.isSwap() {
		begin, end := m.Span()
		for options &= o.Cars[begin].Options ^ o.Cars[end-1].Options; options != 0; options &= options - 1 {
			index, from, to := bits.TrailingZeros64(options), begin, end-1
			if !o.Cars[from].Has(index) {
				from, to = to, from
			}
			if max(from-to, to-from) >= o.Day.Options[index].P {
				delta += o.Burden(index, to) - o.Burden(index, from)
				continue
			}
			o.bits[index].flip(o.origin + from)
			delta += o.Burden(index, to) - o.Burden(index, from)
			o.bits[index].flip(o.origin + from)
		}
		return delta
	}
	for options &= o.touched(m); options != 0; options &= options - 1 {
		switch index := bits.TrailingZeros64(options); o.Day.Options[index].N {
		case 0: // every car with the option costs the same wherever it is
		case 1:
			delta += o.singleDelta(m, o.bits[index], o.Day.Options[index].P)
		default:
			delta += o.generalDelta(m, o.bits[index], o.Day.Options[index])
		}
	}
	return delta
}

// Burden returns how many more violations there are if the car at i has an option
// than if it has not.
func (o *Order) Burden(index, i int) int {
	b, option, at := o.bits[index], &o.Day.Options[index], o.origin+i
	p := option.P
	if option.N == 1 {
		left, right := b.firstBefore(at, p), b.firstAfter(at+1, p)
		return max(p-1-left, 0) + max(p-1-right, 0) - max(p-2-left-right, 0)
	}
	if 2*p-1 <= stride {
		word, window, full := b.from(at-p+1)&^(1<<(p-1)), uint64(1)<<p-1, 0
		for range p {
			full += int(uint(option.N-1-bits.OnesCount64(word&window)) >> 63)
			word >>= 1
		}
		return full
	}
	_, without, with := o.Across(index, i, i+1)
	return with - without
}

// Across returns the terms that span the gap between the cars before begin and
// those from end on, if the gap held nothing, a car without the option, or one with it.
func (o *Order) Across(index, begin, end int) (empty, without, with int) {
	b, n, p := o.bits[index], o.Day.Options[index].N, o.Day.Options[index].P
	if n == 0 {
		return 0, 0, p
	}
	left, right := b.before(o.origin+begin, p, o.ends[0][:n]), b.after(o.origin+end, p, o.ends[1][:n])
	for t, r := range right {
		if k := n - 1 - t; k < len(left) {
			empty, without = empty+max(p-1-left[k]-r, 0), without+max(p-2-left[k]-r, 0)
		}
		if k := n - 2 - t; k >= 0 && k < len(left) {
			with += max(p-2-left[k]-r, 0)
		}
	}
	if len(left) == n {
		with += p - 1 - left[n-1]
	}
	if len(right) == n {
		with += p - 1 - right[n-1]
	}
	return empty, without, with
}

// singleDelta is generalDelta for N = 1, where only the nearest cars matter.
func (o *Order) singleDelta(m *Move, b bitset, p int) int {
	begin, end := m.Span()
	var heads, tails [3]int
	before := b.firstBefore(o.origin+begin, p)
	// was and now count the cars without the option since the last one with it.
	delta, was, now := 0, before, before
	for k := range m.Count {
		piece := &m.Pieces[k]
		at, reach := o.origin+piece.From, min(piece.Length, p)
		heads[k], tails[k] = b.firstAfter(at, reach), b.firstBefore(at+piece.Length, reach)
		delta -= max(p-1-was-heads[k], 0)
		was = min(tails[k], was+piece.Length)
	}
	for k := m.Count - 1; k >= 0; k-- {
		head, tail := heads[k], tails[k]
		if m.Pieces[k].Reversed {
			head, tail = tail, head
		}
		delta += max(p-1-now-head, 0)
		now = min(tail, now+m.Pieces[k].Length)
	}
	after := b.firstAfter(o.origin+end, p)
	return delta + max(p-1-now-after, 0) - max(p-1-was-after, 0)
}

// generalDelta sums the terms that span a cut, before and after the move.
func (o *Order) generalDelta(m *Move, b bitset, option Option) int {
	n, p := option.N, option.P
	if 2*p-2 <= stride {
		return o.wordDelta(m, b, n, p)
	}
	begin, end := m.Span()
	var heads, tails [3][]int
	for k, piece := range m.Pieces[:m.Count] {
		at, reach := o.origin+piece.From, min(piece.Length, p)
		heads[k], tails[k] = b.after(at, reach, o.ends[2*k][:n]), b.before(at+piece.Length, reach, o.ends[2*k+1][:n])
	}
	before, after := b.before(o.origin+begin, p, o.ends[6][:n]), b.after(o.origin+end, p, o.ends[7][:n])
	// places lists, in order, the cars with the option that later ones can reach.
	var places []int
	lay := func(at int, tail []int) {
		for k := len(tail) - 1; k >= 0; k-- {
			places = append(places, at-1-tail[k])
		}
	}
	meet := func(at int, head []int) (cost int) {
		for t, distance := range head {
			if k := len(places) - n + t; k >= 0 {
				cost += max(p-(at+distance-places[k]), 0)
			}
		}
		return cost
	}
	delta := 0
	for _, sign := range [2]int{-1, 1} {
		at := begin
		places = o.ends[8][:0]
		lay(at, before)
		for k := range m.Count {
			if sign > 0 {
				k = m.Count - 1 - k
			}
			head, tail := heads[k], tails[k]
			if sign > 0 && m.Pieces[k].Reversed {
				head, tail = tail, head
			}
			delta += sign * meet(at, head)
			at += m.Pieces[k].Length
			lay(at, tail)
		}
		delta += sign * meet(at, after)
	}
	return delta
}

// wordDelta counts windows directly, where those across a cut fit one word. Each
// window belongs to the last cut that it spans.
func (o *Order) wordDelta(m *Move, b bitset, n, p int) int {
	begin, end := m.Span()
	side, window := p-1, uint64(1)<<p-1
	// left has the side cars before a cut in its low bits, and right those after it.
	cut := func(left, right uint64, length int) (cost int) {
		word := left | right<<side
		for range min(length, side) {
			cost += max(bits.OnesCount64(word&window)-n, 0)
			word >>= 1
		}
		return cost
	}
	slide := func(left, tail uint64, length int) uint64 {
		reach := min(length, side)
		return left>>reach | tail<<(side-reach)
	}
	var heads, tails [3]uint64
	was := b.from(o.origin+begin-side) & (1<<side - 1)
	delta, now := 0, was
	for k := range m.Count {
		piece := &m.Pieces[k]
		at, reach := o.origin+piece.From, min(piece.Length, side)
		heads[k], tails[k] = b.from(at)&(1<<reach-1), b.from(at+piece.Length-reach)&(1<<reach-1)
		delta -= cut(was, heads[k], piece.Length)
		was = slide(was, tails[k], piece.Length)
	}
	for k := m.Count - 1; k >= 0; k-- {
		head, tail, length := heads[k], tails[k], m.Pieces[k].Length
		if shift := 64 - min(length, side); m.Pieces[k].Reversed {
			head, tail = bits.Reverse64(tail)>>shift, bits.Reverse64(head)>>shift
		}
		delta += cut(now, head, length)
		now = slide(now, tail, length)
	}
	if now == was {
		return delta
	}
	after := b.from(o.origin + end)
	return delta + cut(now, after, side) - cut(was, after, side)
}
