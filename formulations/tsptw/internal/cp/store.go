// Package cp is the paper's constraint solver, for this problem alone: three
// models, a bound from 1-trees with arc filtering, and six branching strategies.
package cp

import (
	"slices"

	"github.com/milp/milp/formulations/tsptw/internal/route"
)

// store holds the domains at one node of the search.
type store struct {
	g *route.Graph
	// next and previous are the domains of the successor and predecessor variables;
	// after and before are the b that are fixed. All four share words.
	next, previous, after, before []route.Set
	words                         []uint64
	// early and late bound the start, and first and last the position.
	early, late []float64
	first, last []int
	// out and in are the multipliers of the 1-tree bound.
	out, in []float64

	changed, failed bool
	// creeping says that a change of a time is no longer worth another pass.
	creeping bool
}

func newStore(g *route.Graph) *store {
	n := g.End + 1
	s := &store{
		g: g, early: slices.Clone(g.Early), late: slices.Clone(g.Late), first: make([]int, n), last: slices.Repeat([]int{g.End}, n),
		out: make([]float64, n), in: make([]float64, n),
	}
	var sets []route.Set
	sets, s.words = route.NewSets(4*n, n)
	s.next, s.previous, s.after, s.before = sets[:n], sets[n:2*n], sets[2*n:3*n], sets[3*n:]
	for v, set := range slices.Concat(g.Next, g.Previous, g.After, g.Before) {
		copy(sets[v], set)
	}
	return s
}

func (s *store) copyFrom(other *store) {
	copy(s.words, other.words)
	copy(s.early, other.early)
	copy(s.late, other.late)
	copy(s.first, other.first)
	copy(s.last, other.last)
	copy(s.out, other.out)
	copy(s.in, other.in)
	s.failed = false
}

func (s *store) forbid(i, j int) {
	if s.next[i].Has(j) {
		s.next[i].Remove(j)
		s.previous[j].Remove(i)
		s.changed, s.failed = true, s.failed || s.next[i].First() < 0 || s.previous[j].First() < 0
	}
}

func (s *store) require(i, j int) {
	for other := range s.next[i].All {
		if other != j {
			s.forbid(i, other)
		}
	}
	for other := range s.previous[j].All {
		if other != i {
			s.forbid(other, j)
		}
	}
}

// successor returns the node after i, or -1 if that is open.
func (s *store) successor(i int) int {
	if s.next[i].Count() != 1 {
		return -1
	}
	return s.next[i].First()
}

// order fixes b for i before k, with (12) and (16).
func (s *store) order(i, k int) {
	if !s.after[i].Has(k) {
		s.after[i].Add(k)
		s.before[k].Add(i)
		s.changed, s.failed = true, s.failed || i == k || s.after[k].Has(i)
		s.forbid(k, i)
	}
}

// A change smaller than this is kept, but is not worth another pass.
const negligible = 1e-6

func (s *store) startFrom(v int, time float64) {
	if time > s.early[v] {
		s.changed = s.changed || !s.creeping && time > s.early[v]+negligible
		s.early[v], s.failed = time, s.failed || time > s.late[v]
	}
}

func (s *store) startBy(v int, time float64) {
	if time < s.late[v] {
		s.changed = s.changed || !s.creeping && time < s.late[v]-negligible
		s.late[v], s.failed = time, s.failed || time < s.early[v]
	}
}

func (s *store) placeWithin(v, first, last int) {
	if first > s.first[v] || last < s.last[v] {
		s.first[v], s.last[v] = max(s.first[v], first), min(s.last[v], last)
		s.changed, s.failed = true, s.failed || s.first[v] > s.last[v]
	}
}
