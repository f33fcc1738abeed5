package search

import (
	"context"
	"math"
	"math/rand/v2"
	"os"
	"strconv"

	"github.com/milp/milp/formulations/tire/internal/ring"
)

func env(n string, d int) int {
	if v, err := strconv.Atoi(os.Getenv(n)); err == nil {
		return v
	}
	return d
}

// reach is how far apart a move's two pitches may be.
var reach, tenure = env("RE", 4), env("TE", 4)

// walker searches rings of one length. A move changes two pitches by opposite
// amounts, which slides those between them and leaves the rest of the ring in
// place. Each step takes the best move that is not tabu.
type walker struct {
	spec *ring.Spec
	sink ring.Sink
	rng  *rand.Rand
	// changes lists what each type can become.
	changes [][]change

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
	tabu         []int
	sum, sliding spectrum
	zero         spectrum
}

// change gives a pitch another type, which is longer by shift.
type change struct {
	to    byte
	shift int
	// partner is, for each type, one that is shorter by shift, or -1.
	partner []int
}

type move struct {
	first, span int
	change      *change
}

func newWalker(s *ring.Spec, sink ring.Sink, rng *rand.Rand) *walker {
	w := &walker{
		spec: s, sink: sink, rng: rng, harmonics: s.ByLoudness(), changes: make([][]change, len(s.Lengths)),
		unit:   s.Height * min(s.Groove, 1-s.Groove),
		starts: make([]int, s.N), tabu: make([]int, s.N),
		sum: newSpectrum(s.Harmonics), sliding: newSpectrum(s.Harmonics), zero: newSpectrum(s.Harmonics),
	}
	for from, l := range s.Lengths {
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

// walk returns the least noise that it met.
func (w *walker) walk(ctx context.Context, length, steps int) float64 {
	if w.types = randomRing(w.spec, w.rng, length); w.types == nil {
		return w.spec.Height
	}
	w.setLength(length)
	clear(w.tabu)
	w.place(0)
	_, quietest := norm(w.sum, w.zero, w.zero)
	best := append([]byte{}, w.types...)
	for step := 1; step <= steps && ctx.Err() == nil; step++ {
		m, found := w.scan(step, &quietest, best)
		if !found {
			continue
		}
		last := (m.first + m.span) % w.spec.N
		w.tabu[m.first] = step + 1 + w.rng.IntN(tenure)
		w.tabu[last] = step + 1 + w.rng.IntN(tenure)
		w.apply(m)
		// Pitch 0 slides if the move spans the ring's seam.
		origin := w.starts[0]
		if last < m.first {
			origin = w.wrap(origin + m.change.shift)
		}
		w.place(origin)
	}
	noise := w.table.Noise(best, w.harmonics, math.Inf(1))
	if noise < w.sink.Cutoff() {
		w.sink.Offer(best)
	}
	return noise
}

// place lays the ring from a position, and sums its spectrum afresh.
func (w *walker) place(position int) {
	clear(w.sum)
	for j, t := range w.types {
		w.starts[j] = position
		replace(w.sum, w.sum, w.part(t, position), w.zero)
		position = w.wrap(position + w.spec.Lengths[t])
	}
}

// apply changes the types, and returns the two that were there.
func (w *walker) apply(m move) (first, last byte) {
	j := (m.first + m.span) % w.spec.N
	first, last = w.types[m.first], w.types[j]
	w.types[m.first], w.types[j] = m.change.to, byte(m.change.partner[last])
	return first, last
}

// allowed reports whether a move keeps the rules; if so it copies the ring to dst.
func (w *walker) allowed(m move, dst []byte) bool {
	first, last := w.apply(m)
	ok := w.spec.Faults(w.types) == 0
	if ok {
		copy(dst, w.types)
	}
	w.types[m.first], w.types[(m.first+m.span)%w.spec.N] = first, last
	return ok
}

// scan returns the move to make. On the way it keeps any neighbour that is the
// quietest so far, whether or not the walk goes there.
func (w *walker) scan(step int, quietest *float32, best []byte) (chosen move, found bool) {
	n, least := w.spec.N, float32(math.MaxFloat32)
	for i, t := range w.types {
		for c := range w.changes[t] {
			change := &w.changes[t][c]
			if max(change.shift, -change.shift) >= w.length {
				continue
			}
			replace(w.sliding, w.sum, w.part(change.to, w.starts[i]), w.part(t, w.starts[i]))
			for span, j := 1, i; span <= min(reach, n-1); span++ {
				if j++; j == n {
					j = 0
				}
				u, from, to := w.types[j], w.starts[j], w.wrap(w.starts[j]+change.shift)
				old := w.part(u, from)
				if partner := change.partner[u]; partner >= 0 {
					smooth, peak := norm(w.sliding, w.part(byte(partner), to), old)
					m := move{i, span, change}
					if peak < *quietest && w.allowed(m, best) {
						*quietest = peak
					}
					if smooth < least && w.tabu[i] < step && w.tabu[j] < step && w.allowed(m, nil) {
						chosen, found, least = m, true, smooth
					}
				}
				if span < reach {
					replace(w.sliding, w.sliding, w.part(u, to), old)
				}
			}
		}
	}
	return chosen, found
}
