package cp

import (
	"context"
	"math"
)

// oneTree is the WeightedCircuit constraint of section 5.2. A tour less its closing
// arc is a spanning tree, so the least tree, with Lagrangian multipliers on each
// node's arcs out and in, bounds the cost. Keeping those two apart lets the bound
// see the direction of travel.
type oneTree struct {
	// weight[u][v] is that of the cheaper direction between two nodes.
	weight [][]float64
	// heaviest[u][v] is the weight of the heaviest edge on the tree's path between them.
	heaviest        [][]float64
	parent, joined  []int
	distance        []float64
	outGap, inGap   []float64
	bestOut, bestIn []float64
	outside         []int
}

func newOneTree(n int) *oneTree {
	t := &oneTree{parent: make([]int, n)}
	for range n {
		t.weight, t.heaviest = append(t.weight, make([]float64, n)), append(t.heaviest, make([]float64, n))
	}
	for _, v := range []*[]float64{&t.distance, &t.outGap, &t.inGap, &t.bestOut, &t.bestIn} {
		*v = make([]float64, n)
	}
	return t
}

func (s *store) reduced(i, j int) float64 { return s.g.Cost[i][j] + s.out[i] + s.in[j] }

// span builds the least tree that holds the fixed arcs, and returns its bound.
func (t *oneTree) span(s *store) float64 {
	n := len(t.parent)
	t.outside, t.joined = t.outside[:0], append(t.joined[:0], 0)
	bound := 0.0
	for v, row := range t.weight {
		for u := range row {
			row[u] = math.MaxFloat64
		}
		t.distance[v], t.outGap[v], t.inGap[v] = math.MaxFloat64, -1, -1
		bound -= s.out[v] + s.in[v]
		if v > 0 {
			t.outside = append(t.outside, v)
		}
	}
	t.inGap[0], t.outGap[n-1] = 0, 0
	for i := range n - 1 {
		fixed := s.next[i].Count() == 1
		for j := range s.next[i].All {
			w := s.reduced(i, j)
			if fixed {
				w = -math.MaxFloat64
			}
			if w < t.weight[i][j] {
				t.weight[i][j], t.weight[j][i] = w, w
			}
		}
	}
	for last := 0; len(t.outside) > 0; {
		row, nearest, least := t.weight[last], -1, math.MaxFloat64
		for k, v := range t.outside {
			if row[v] < t.distance[v] {
				t.distance[v], t.parent[v] = row[v], last
			}
			if t.distance[v] < least {
				nearest, least = k, t.distance[v]
			}
		}
		if nearest < 0 {
			return math.Inf(1)
		}
		last, t.outside[nearest] = t.outside[nearest], t.outside[len(t.outside)-1]
		t.outside, t.joined = t.outside[:len(t.outside)-1], append(t.joined, last)
		i, j := t.parent[last], last
		if !s.next[i].Has(j) || s.next[j].Has(i) && s.reduced(j, i) < s.reduced(i, j) {
			i, j = j, i
		}
		bound += s.reduced(i, j)
		t.outGap[i]++
		t.inGap[j]++
	}
	return bound
}

// filter raises the bound by some subgradient steps, removes the arcs that would
// lift it to the cutoff, and returns it.
func (t *oneTree) filter(ctx context.Context, s *store, cutoff float64, steps int) float64 {
	best, scale := math.Inf(-1), 1.0
	for step, failures := 0, 0; step < steps && ctx.Err() == nil; step++ {
		bound := t.span(s)
		if bound >= cutoff {
			s.failed = true
			return bound
		}
		failures++
		if bound > best {
			best, failures = bound, 0
			copy(t.bestOut, s.out)
			copy(t.bestIn, s.in)
		} else if failures%(2+steps/40) == 0 {
			scale *= 0.6
		}
		norm := 0.0
		for v := range s.out {
			norm += t.outGap[v]*t.outGap[v] + t.inGap[v]*t.inGap[v]
		}
		if norm == 0 {
			break
		}
		size := scale * min(cutoff-bound, 0.2*math.Abs(bound)+1) / norm
		for v := range s.out {
			s.out[v], s.in[v] = s.out[v]+size*t.outGap[v], s.in[v]+size*t.inGap[v]
		}
	}
	if ctx.Err() != nil {
		return best
	}
	copy(s.out, t.bestOut)
	copy(s.in, t.bestIn)
	t.span(s)
	for k, v := range t.joined {
		t.heaviest[v][v] = -math.MaxFloat64
		for _, u := range t.joined[:k] {
			w := math.Max(t.heaviest[t.parent[v]][u], t.distance[v])
			t.heaviest[v][u], t.heaviest[u][v] = w, w
		}
	}
	var doomed [][2]int
	for i := range s.g.End {
		for j := range s.next[i].All {
			if s.next[i].Count() > 1 && best+s.reduced(i, j)-t.heaviest[i][j] >= cutoff {
				doomed = append(doomed, [2]int{i, j})
			}
		}
	}
	for _, arc := range doomed {
		s.forbid(arc[0], arc[1])
	}
	return best
}
