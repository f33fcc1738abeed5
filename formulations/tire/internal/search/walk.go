package search

import (
	"context"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/milp/milp/formulations/tire/internal/ring"
)

// walker searches rings of one length. A move changes two pitches by opposite
// amounts, which slides those between them and leaves the rest of the ring in
// place.
type walker struct {
	spec *ring.Spec
	sink ring.Sink
	rng  *rand.Rand
	// changes lists what each type can become.
	changes [][]change
	// ordered says that there are rules on runs or neighbours.
	ordered bool

	length    int
	table     *ring.Table
	harmonics []int
	// unit is the amplitude that spectra count as 1, to stay within float32.
	unit float64
	// parts caches the spectrum of each type at each position.
	parts []spectrum
	pool  []spectrum

	types        []byte
	starts       []int
	sum, sliding spectrum
	zero         spectrum
	// smooth is the norm of sum, and quietest the squared noise of best.
	smooth, quietest float32
	best             []byte
}

// change gives a pitch another type, which is longer by shift.
type change struct {
	to    byte
	shift int
	// partner is, for each type, one that is shorter by shift, or -1.
	partner []int
}

func newWalker(s *ring.Spec, sink ring.Sink, rng *rand.Rand) *walker {
	w := &walker{
		spec: s, sink: sink, rng: rng, harmonics: s.ByLoudness(), changes: make([][]change, len(s.Lengths)),
		unit:   s.Height * min(s.Groove, 1-s.Groove),
		starts: make([]int, s.N),
		sum:    newSpectrum(s.Harmonics), sliding: newSpectrum(s.Harmonics), zero: newSpectrum(s.Harmonics),
	}
	for from, l := range s.Lengths {
		w.ordered = w.ordered || s.MaxRun[from] < s.N || slices.Contains(s.Clash[from], true)
		for to := range s.Lengths {
			c := change{to: byte(to), shift: s.Lengths[to] - l}
			for _, other := range s.Lengths {
				partner := -1
				for u, shorter := range s.Lengths {
					if shorter == other-c.shift {
						partner = u
					}
				}
				c.partner = append(c.partner, partner)
			}
			if to != from {
				w.changes[from] = append(w.changes[from], c)
			}
		}
	}
	return w
}

func (w *walker) setLength(length int) {
	if length == w.length {
		return
	}
	for _, part := range w.parts {
		if part != nil {
			w.pool = append(w.pool, part)
		}
	}
	w.length, w.table = length, ring.NewTable(w.spec, length)
	w.parts = make([]spectrum, length*len(w.spec.Lengths))
}

// wrap brings a position within one turn of the ring back onto it.
func (w *walker) wrap(position int) int {
	if position < 0 {
		return position + w.length
	}
	if position >= w.length {
		return position - w.length
	}
	return position
}

func (w *walker) part(t byte, position int) spectrum {
	if part := w.parts[position*len(w.changes)+int(t)]; part != nil {
		return part
	}
	return w.newPart(t, position)
}

func (w *walker) newPart(t byte, position int) spectrum {
	var part spectrum
	if last := len(w.pool) - 1; last >= 0 {
		part, w.pool = w.pool[last], w.pool[:last]
	} else {
		part = newSpectrum(w.spec.Harmonics)
	}
	for k := 1; k <= w.spec.Harmonics; k++ {
		part.set(k-1, w.table.Part(k, int(t), position)*complex(1/w.unit, 0))
	}
	w.parts[position*len(w.changes)+int(t)] = part
	return part
}

// The temperatures at the start and end of a walk, as a share of the smooth norm
// per pitch, which is about what one move changes.
const hot, cold = 2.3, 1.2

const stepsPerCheck = 1024

// walk cools a random ring, and returns the least noise that it met.
func (w *walker) walk(ctx context.Context, length, steps int) float64 {
	w.types = randomRing(w.spec, w.rng, length)
	if w.types == nil {
		return w.spec.Height
	}
	w.setLength(length)
	w.starts[0], w.quietest = 0, math.MaxFloat32
	// A large ring's walk takes seconds, and shows what it has on the way.
	const showEvery = 500 * time.Millisecond
	for done, shown := 0, time.Now(); done < steps && (done == 0 || ctx.Err() == nil); done += stepsPerCheck {
		w.place()
		if time.Since(shown) > showEvery || math.IsInf(w.sink.Cutoff(), 1) {
			w.offer()
			shown = time.Now()
		}
		temperature := float32(hot+(cold-hot)*float64(done)/float64(steps)) / float32(w.spec.N)
		for step := 0; step < stepsPerCheck && w.spec.N > 1 && len(w.changes) > 1; step++ {
			w.step(temperature)
		}
	}
	return w.offer()
}

// offer offers the walk's best ring if it is a record, and returns its noise.
func (w *walker) offer() float64 {
	noise := w.table.Noise(w.best, w.harmonics, math.Inf(1))
	if noise < w.sink.Cutoff() {
		w.sink.Offer(w.best)
	}
	return noise
}

// place sums the spectrum afresh, before rounding errors can build up.
func (w *walker) place() {
	clear(w.sum)
	position := w.starts[0]
	for j, t := range w.types {
		w.starts[j] = position
		replace(w.sum, w.sum, w.part(t, position), w.zero)
		position = w.wrap(position + w.spec.Lengths[t])
	}
	var peak float32
	w.smooth, peak = norm(w.sum, w.zero, w.zero)
	if peak < w.quietest {
		w.quietest, w.best = peak, append(w.best[:0], w.types...)
	}
}

func (w *walker) after(j int) int {
	if j+1 == len(w.types) {
		return 0
	}
	return j + 1
}

// step tries one move. It keeps a ring that is the quietest so far whether or not
// the walk goes there.
func (w *walker) step(temperature float32) {
	draw, n := w.rng.Uint64(), len(w.types)
	i := int(draw >> 32 * uint64(n) >> 32)
	first := w.types[i]
	change := &w.changes[first][draw&0xffff*uint64(len(w.changes[first]))>>16]
	// Neighbours change the spectrum least, but side rules can forbid all such moves.
	span := min(1+bits.TrailingZeros16(uint16(draw>>16))/2, n-1)
	j := i + span
	if j >= n {
		j -= n
	}
	last, shift := w.types[j], change.shift
	partner := change.partner[last]
	if partner < 0 || max(shift, -shift) >= w.length {
		return
	}
	replace(w.sliding, w.sum, w.part(change.to, w.starts[i]), w.part(first, w.starts[i]))
	for k := w.after(i); k != j; k = w.after(k) {
		replace(w.sliding, w.sliding, w.part(w.types[k], w.wrap(w.starts[k]+shift)), w.part(w.types[k], w.starts[k]))
	}
	plus, minus := w.part(byte(partner), w.wrap(w.starts[j]+shift)), w.part(last, w.starts[j])
	smooth, peak := norm(w.sliding, plus, minus)
	loss, scale := smooth-w.smooth, temperature*w.smooth
	accepted := loss <= 0 || loss < 10*scale && loss < scale*float32(w.rng.ExpFloat64())
	if !accepted && peak >= w.quietest {
		return
	}
	w.types[i], w.types[j] = change.to, byte(partner)
	// Without rules on neighbours, a plain exchange cannot break any.
	valid := !w.ordered && change.to == last && byte(partner) == first || w.spec.Faults(w.types) == 0
	if valid && peak < w.quietest {
		w.quietest, w.best = peak, append(w.best[:0], w.types...)
	}
	if !valid || !accepted {
		w.types[i], w.types[j] = first, last
		return
	}
	replace(w.sum, w.sliding, plus, minus)
	w.smooth = smooth
	for k := i; k != j; {
		k = w.after(k)
		w.starts[k] = w.wrap(w.starts[k] + shift)
	}
}
