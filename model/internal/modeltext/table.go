// Package modeltext holds what the model formats share: names, numbers, buffered
// output, and the draft in which a reader collects a model.
package modeltext

import (
	"bytes"
	"hash/maphash"

	"github.com/milp/milp/internal/pages"
)

// Table numbers distinct names in order of arrival. It holds millions in a few
// flat slices, at a third of the time and memory of a map of strings.
type Table struct {
	text []byte
	// Name i is text[ends[i]:ends[i+1]].
	ends []int
	// A slot is a name's hash above its number plus one, or 0 if it is free.
	slots []uint64
	// indexed counts the names that have been given to slots.
	indexed int
	// repeat is the first appended name that was there already, if there was one.
	repeat *Repeat
	// last is the number most recently found, and stride the step to it. Files mostly
	// use names in order, in one or two runs, so guessing the next one saves a cache miss.
	last, stride int
	// touched keeps the compiler from dropping loads that only warm the cache.
	touched uint64
}

// Repeat holds the two numbers of a name that was appended twice.
type Repeat struct{ First, Second int }

var seed = maphash.MakeSeed()

// Len returns the number of names.
func (t *Table) Len() int { return max(len(t.ends)-1, 0) }

// Name returns the name numbered id.
func (t *Table) Name(id int) []byte { return t.text[t.ends[id]:t.ends[id+1]] }

func (t *Table) is(id int, name []byte) bool {
	return id >= 0 && id < len(t.ends)-1 && bytes.Equal(t.Name(id), name)
}

// Find returns the number of a name, or -1.
func (t *Table) Find(name []byte) (id int) {
	const fitsInCache = 1 << 14
	switch large := len(t.ends) > fitsInCache; {
	case len(t.ends) == 0:
		return -1
	case large && t.is(t.last+t.stride, name):
		id = t.last + t.stride
	case large && t.is(t.last+1, name):
		id = t.last + 1
	case large && t.is(t.last, name):
		id = t.last
	case large && t.is(t.last-t.stride, name):
		id = t.last - t.stride
	case large && t.is(t.last-t.stride+1, name):
		id = t.last - t.stride + 1
	default:
		t.Index()
		_, id = t.probe(name, hash(name))
		if id < 0 {
			return id
		}
	}
	t.last, t.stride = id, id-t.last
	return id
}

// Add returns the number of a name, and whether it is new.
func (t *Table) Add(name []byte) (id int, added bool) {
	t.Index()
	h := hash(name)
	slot, id := t.probe(name, h)
	if id >= 0 {
		return id, false
	}
	id = t.Append(name)
	t.slots[slot], t.indexed = uint64(h)<<32|uint64(id+1), id+1
	return id, true
}

// Append numbers a name that should be new, and leaves it to [Table.Index] to find
// out. In a large table that is several times faster than [Table.Add].
func (t *Table) Append(name []byte) int {
	if len(t.ends) == 0 {
		t.ends = append(t.ends, 0)
	}
	t.text = append(Grow(t.text, len(name)), name...)
	t.ends = append(Grow(t.ends, 1), len(t.text))
	return len(t.ends) - 2
}

// Index catches up with the appended names, and returns the first repeat so far, or nil.
func (t *Table) Index() *Repeat {
	if 2*t.Len() >= len(t.slots) {
		t.reserve(t.Len() + 1)
	}
	if t.indexed < t.Len() {
		t.indexAppended()
	}
	return t.repeat
}

// indexAppended fetches the slots of a batch together, so that their cache misses overlap.
func (t *Table) indexAppended() {
	var buffer [128]uint32
	for t.indexed < t.Len() {
		hashes := buffer[:min(len(buffer), t.Len()-t.indexed)]
		for k := range hashes {
			hashes[k] = hash(t.Name(t.indexed + k))
		}
		var touched uint64
		for _, h := range hashes {
			touched += t.slots[int(h)&(len(t.slots)-1)]
		}
		t.touched += touched
		for _, h := range hashes {
			if slot, id := t.probe(t.Name(t.indexed), h); id < 0 {
				t.slots[slot] = uint64(h)<<32 | uint64(t.indexed+1)
			} else if t.repeat == nil {
				t.repeat = &Repeat{id, t.indexed}
			}
			t.indexed++
		}
	}
}

func hash(name []byte) uint32 { return uint32(maphash.Bytes(seed, name)) }

func (t *Table) probe(name []byte, h uint32) (slot, id int) {
	mask := len(t.slots) - 1
	for slot = int(h) & mask; t.slots[slot] != 0; slot = (slot + 1) & mask {
		id = int(uint32(t.slots[slot])) - 1
		if uint32(t.slots[slot]>>32) == h && bytes.Equal(t.Name(id), name) {
			return slot, id
		}
	}
	return slot, -1
}

// reserve makes slots for n names in all.
func (t *Table) reserve(n int) {
	size := 64
	for size < 2*n {
		size *= 2
	}
	old := t.slots
	t.slots = pages.Zeros[uint64](size)
	for _, entry := range old {
		if entry == 0 {
			continue
		}
		slot := int(entry>>32) & (size - 1)
		for t.slots[slot] != 0 {
			slot = (slot + 1) & (size - 1)
		}
		t.slots[slot] = entry
	}
}

// listOnly returns a table that has only the names, and lets the slots be collected.
func (t *Table) listOnly() *Table { return &Table{text: t.text, ends: t.ends} }

// Grow makes room for n more elements.
func Grow[T any](s []T, n int) []T {
	if len(s)+n <= cap(s) {
		return s
	}
	return regrow(s, n)
}

// regrow grows by a large factor, since capacity that is never touched takes no memory.
func regrow[T any](s []T, n int) []T {
	factor := 4
	if len(s) >= 1<<25 {
		factor = 2
	}
	return append(pages.Zeros[T](factor*len(s) + n)[:0], s...)
}
