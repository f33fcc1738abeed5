package route

import "math/bits"

// Set is a set of nodes.
type Set []uint64

// NewSets returns count empty sets of nodes below size, and the words that they share.
func NewSets(count, size int) ([]Set, []uint64) {
	width := (size + 63) / 64
	sets, words := make([]Set, count), make([]uint64, count*width)
	for i := range sets {
		sets[i] = words[i*width : (i+1)*width]
	}
	return sets, words
}

// Has reports whether v is in the set.
func (s Set) Has(v int) bool { return s[v>>6]>>(v&63)&1 == 1 }

// Add adds v.
func (s Set) Add(v int) { s[v>>6] |= 1 << (v & 63) }

// Remove removes v.
func (s Set) Remove(v int) { s[v>>6] &^= 1 << (v & 63) }

// Count returns the number of nodes.
func (s Set) Count() (n int) {
	for _, word := range s {
		n += bits.OnesCount64(word)
	}
	return n
}

// First returns the least node, or -1.
func (s Set) First() int {
	for w, word := range s {
		if word != 0 {
			return w<<6 + bits.TrailingZeros64(word)
		}
	}
	return -1
}

// Meets reports whether the sets share a node.
func (s Set) Meets(other Set) bool {
	for w, word := range s {
		if word&other[w] != 0 {
			return true
		}
	}
	return false
}

// Within reports whether other holds every node of s.
func (s Set) Within(other Set) bool {
	for w, word := range s {
		if word&^other[w] != 0 {
			return false
		}
	}
	return true
}

// All yields the nodes in order. The loop may remove the node that it is at.
func (s Set) All(yield func(int) bool) {
	for w, word := range s {
		for ; word != 0; word &= word - 1 {
			if !yield(w<<6 + bits.TrailingZeros64(word)) {
				return
			}
		}
	}
}
