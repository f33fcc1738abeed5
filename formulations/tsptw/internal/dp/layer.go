package dp

import (
	"math"
	"slices"

	"github.com/milp/milp/formulations/tsptw/internal/route"
)

type state struct {
	cost, time, bound float64
	// key is the hash of the visited set.
	key uint64
	step
	// chain is one more than the next state in the same bucket.
	chain int32
	dead  bool
}

const stateBytes = 56

// layer holds the undominated states that have visited the same number of nodes.
type layer struct {
	states       []state
	sets         []uint64
	words, width int
	buckets      []int32
	// A state whose rank is over limit is dropped; dropped is the least bound of those.
	limit, dropped float64
	// timeWeight makes the earlier of two states with one bound rank first.
	timeWeight float64
	scratch    route.Set
}

func newLayer(g *route.Graph, width int) *layer {
	l := &layer{words: len(g.Next[0]), width: width, buckets: make([]int32, 256), scratch: make(route.Set, len(g.Next[0]))}
	l.timeWeight = 1e-3 / max(g.Late[g.End]-g.Early[0], 1e-9)
	l.reset()
	return l
}

func (l *layer) reset() {
	l.states, l.sets, l.limit, l.dropped = l.states[:0], l.sets[:0], math.Inf(1), math.Inf(1)
	clear(l.buckets)
}

func (l *layer) set(index int) route.Set { return l.sets[index*l.words : (index+1)*l.words] }

func (l *layer) rank(s *state) float64 { return s.bound + l.timeWeight*s.time }

func (l *layer) bucket(s *state) *int32 {
	return &l.buckets[(s.key+uint64(s.node))*0x9e3779b97f4a7c15>>32&uint64(len(l.buckets)-1)]
}

// add takes a state whose set is before with its own node, unless one dominates it.
func (l *layer) add(s state, before route.Set) {
	if l.rank(&s) > l.limit {
		l.dropped = min(l.dropped, s.bound)
		return
	}
	copy(l.scratch, before)
	l.scratch.Add(int(s.node))
	bucket := l.bucket(&s)
	for link := bucket; *link != 0; {
		rival := &l.states[*link-1]
		if rival.key == s.key && rival.node == s.node && slices.Equal(l.set(int(*link-1)), l.scratch) {
			if rival.cost <= s.cost+1e-11 && rival.time <= s.time {
				return
			}
			if s.cost <= rival.cost && s.time <= rival.time {
				rival.dead, *link = true, rival.chain
				continue
			}
		}
		link = &rival.chain
	}
	s.chain, *bucket = *bucket, int32(len(l.states)+1)
	l.states, l.sets = append(l.states, s), append(l.sets, l.scratch...)
	if len(l.states) >= 2*l.width {
		l.trim()
		l.rehash()
	} else if len(l.states) > len(l.buckets) {
		l.buckets = make([]int32, 4*len(l.buckets))
		l.rehash()
	}
}

func (l *layer) rehash() {
	clear(l.buckets)
	for i := range l.states {
		if s := &l.states[i]; !s.dead {
			bucket := l.bucket(s)
			s.chain, *bucket = *bucket, int32(i+1)
		}
	}
}

// trim removes dominated states, and the worst of the rest beyond the width. It
// leaves the buckets stale.
func (l *layer) trim() {
	var sample []float64
	alive, stride := 0, 1+len(l.states)/4096
	for i := range l.states {
		if s := &l.states[i]; !s.dead {
			alive++
			if alive%stride == 0 {
				sample = append(sample, l.rank(s))
			}
		}
	}
	if alive > l.width && len(sample) > 0 {
		slices.Sort(sample)
		l.limit = sample[len(sample)*l.width/alive]
	}
	kept := 0
	for i := range l.states {
		switch s := &l.states[i]; {
		case s.dead:
		case l.rank(s) > l.limit || kept >= l.width && (l.rank(s) == l.limit || kept >= l.width*3/2):
			l.dropped = min(l.dropped, s.bound)
		default:
			l.states[kept] = *s
			copy(l.set(kept), l.set(i))
			kept++
		}
	}
	l.states, l.sets = l.states[:kept], l.sets[:kept*l.words]
}
