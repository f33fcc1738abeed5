// Package modeltext holds what the MPS and LP formats share: names, numbers,
// buffered output, and the draft in which a reader collects a model.
package modeltext

import (
	"bytes"
	"hash/maphash"
)

// Table numbers distinct names in order of arrival. It holds millions in a few
// flat slices, at a third of the time and memory of a map of strings.
type Table struct {
	text []byte
	ends []int
	// A slot is a name's hash above its number plus one, or 0 if it is free.
	slots []uint64
	// last is the number most recently found. Files mostly use names in order,
	// so trying its neighbours first saves a cache miss.
	last int
}

var seed = maphash.MakeSeed()

// Len returns the number of names.
func (t *Table) Len() int { return len(t.ends) }

// Name returns the name numbered id.
func (t *Table) Name(id int) []byte { return t.text[t.start(id):t.ends[id]] }

func (t *Table) start(id int) int {
	if id == 0 {
		return 0
	}
	return t.ends[id-1]
}

// Find returns the number of a name, or -1.
func (t *Table) Find(name []byte) int {
	if len(t.slots) == 0 {
		return -1
	}
	id := t.near(name)
	if id < 0 {
		_, id = t.probe(name, hash(name))
	}
	if id >= 0 {
		t.last = id
	}
	return id
}

func (t *Table) near(name []byte) int {
	for id := min(t.last+1, len(t.ends)-1); id >= max(t.last-1, 0); id-- {
		if bytes.Equal(t.Name(id), name) {
			return id
		}
	}
	return -1
}

// Add returns the number of a name, and whether it is new.
func (t *Table) Add(name []byte) (id int, added bool) {
	if 2*len(t.ends) >= len(t.slots) {
		t.reserve(max(2*len(t.ends), 32))
	}
	h := hash(name)
	slot, id := t.probe(name, h)
	if id >= 0 {
		return id, false
	}
	t.text = append(Grow(t.text, len(name)), name...)
	t.ends = append(t.ends, len(t.text))
	t.slots[slot] = uint64(h)<<32 | uint64(len(t.ends))
	return len(t.ends) - 1, true
}

func hash(name []byte) uint32 { return uint32(maphash.Bytes(seed, name)) }

func (t *Table) probe(name []byte, h uint32) (slot, id int) {
	mask := len(t.slots) - 1
	for slot = int(h) & mask; t.slots[slot] != 0; slot = (slot + 1) & mask {
		if id = int(uint32(t.slots[slot])) - 1; uint32(t.slots[slot]>>32) == h && bytes.Equal(t.Name(id), name) {
			return slot, id
		}
	}
	return slot, -1
}

// reserve makes room for n names in all.
func (t *Table) reserve(n int) {
	size := 64
	for size < 2*n {
		size *= 2
	}
	old := t.slots
	t.slots, t.ends = make([]uint64, size), Grow(t.ends, size/2-len(t.ends))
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

// Strings returns a lookup of names as strings, which share one allocation.
func (t *Table) Strings() func(id int) string {
	text := string(t.text)
	return func(id int) string { return text[t.start(id):t.ends[id]] }
}

// Grow makes room for n more elements, by doubling.
func Grow[T any](s []T, n int) []T {
	if len(s)+n <= cap(s) {
		return s
	}
	return append(make([]T, 0, 2*len(s)+n), s...)
}
