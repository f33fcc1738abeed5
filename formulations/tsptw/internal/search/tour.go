package search

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/milp/milp/formulations/tsptw/internal/route"
)

// stretch sums up consecutive nodes. Started between early and late, it takes its
// least duration and its least warp: the time by which it must jump back to be on time.
type stretch struct {
	first, last                       int
	cost, duration, warp, early, late float64
}

type tour struct {
	g    *route.Graph
	rng  *rand.Rand
	path []int
	// single[v] is node v alone; prefix[k] is path[:k+1], and suffix[k] is path[k:].
	single, prefix, suffix []stretch

	penalty, basePenalty, typicalCost float64
}

func newTour(g *route.Graph, rng *rand.Rand) *tour {
	t := &tour{g: g, rng: rng, path: make([]int, g.End+1), prefix: make([]stretch, g.End+1), suffix: make([]stretch, g.End+1)}
	costs, times := 1e-9, 1e-9
	for v := range g.End + 1 {
		t.single = append(t.single, stretch{first: v, last: v, early: g.Early[v], late: g.Late[v]})
		cheapest, mean := math.Inf(1), 0.0
		arcs := float64(g.Next[v].Count())
		for j := range g.Next[v].All {
			cheapest, mean = min(cheapest, g.Cost[v][j]), mean+g.Cost[v][j]/arcs
			costs, times = costs+math.Abs(g.Cost[v][j]), times+g.Time[v][j]
		}
		if v < g.End {
			t.typicalCost += (mean - cheapest) / float64(g.End)
		}
	}
	t.basePenalty = costs / times
	return t
}

func positive(x float64) float64 {
	if x > 0 {
		return x
	}
	return 0
}

func (t *tour) join(a, b *stretch) stretch {
	travel := t.g.Time[a.last][b.first]
	offset := a.duration - a.warp + travel
	wait, warp := positive(b.early-offset-a.late), positive(a.early+offset-b.late)
	return stretch{
		first: a.first, last: b.last, cost: a.cost + b.cost + t.g.Cost[a.last][b.first],
		duration: a.duration + b.duration + travel + wait, warp: a.warp + b.warp + warp,
		early: a.early + positive(b.early-offset-a.early) - wait, late: a.late - positive(a.late+offset-b.late) + warp,
	}
}

func (t *tour) value(s stretch) float64 { return s.cost + t.penalty*s.warp }

func (t *tour) whole() stretch { return t.prefix[t.g.End] }

// refresh follows a change to path[from:to].
func (t *tour) refresh(from, to int) {
	end := t.g.End
	t.prefix[0], t.suffix[end] = t.single[0], t.single[end]
	for k := max(from, 1); k <= end; k++ {
		t.prefix[k] = t.join(&t.prefix[k-1], &t.single[t.path[k]])
	}
	for k := min(to, end) - 1; k >= 0; k-- {
		t.suffix[k] = t.join(&t.single[t.path[k]], &t.suffix[k+1])
	}
}

// gains reports whether the tour is better with a and then b in place of path[from:to].
func (t *tour) gains(from, to int, a, b *stretch) bool {
	head, tail, cost := &t.prefix[from-1], &t.suffix[to], t.g.Cost
	now := t.value(t.prefix[t.g.End])
	now -= 1e-10 * (1 + math.Abs(now))
	least := head.cost + cost[head.last][a.first] + a.cost + cost[a.last][b.first] + b.cost + cost[b.last][tail.first] + tail.cost
	if least+t.penalty*(head.warp+a.warp+b.warp+tail.warp) >= now {
		return false
	}
	s := t.join(head, a)
	s = t.join(&s, b)
	return t.value(t.join(&s, tail)) < now
}

// descend makes improving moves until there is none.
func (t *tour) descend(ctx context.Context) {
	end := t.g.End
	t.refresh(0, end)
	for i, idle := t.rng.IntN(end), 0; idle < end-1 && ctx.Err() == nil; idle++ {
		i = i%(end-1) + 1
		if t.shift(i) || t.reverseOrSwap(i) {
			idle = -1
		}
	}
}

// shift tries moving up to three nodes from position i on, either way. It goes no
// further than a node that they must stay on this side of.
func (t *tour) shift(i int) bool {
	g, path := t.g, t.path
	moved := t.single[path[i]]
	for j := i + 1; j <= min(i+3, g.End); j++ {
		var passed stretch
		for k := j; k < g.End && !g.After[moved.first].Has(path[k]); k++ {
			if k == j {
				passed = t.single[path[k]]
			} else {
				passed = t.join(&passed, &t.single[path[k]])
			}
			if t.gains(i, k+1, &passed, &moved) {
				rotate(path[i:k+1], j-i)
				t.refresh(i, k+1)
				return true
			}
		}
		for k := i - 1; k > 0 && !g.Before[moved.last].Has(path[k]); k-- {
			if k == i-1 {
				passed = t.single[path[k]]
			} else {
				passed = t.join(&t.single[path[k]], &passed)
			}
			if t.gains(k, j, &moved, &passed) {
				rotate(path[k:j], i-k)
				t.refresh(k, j)
				return true
			}
		}
		moved = t.join(&moved, &t.single[path[j]])
	}
	return false
}

// reverseOrSwap tries reversing the stretches that start at i, and swapping their ends.
func (t *tour) reverseOrSwap(i int) bool {
	g, path := t.g, t.path
	// reversed is path[i:k] backwards, and inner is path[i+1:k].
	reversed, inner := t.single[path[i]], stretch{}
	for k := i + 1; k < g.End && !g.After[path[i]].Has(path[k]); k++ {
		last := &t.single[path[k]]
		if t.gains(i, k+1, last, &reversed) {
			slices.Reverse(path[i : k+1])
			t.refresh(i, k+1)
			return true
		}
		reversed = t.join(last, &reversed)
		if k == i+1 {
			inner = *last
			continue
		}
		if rest := t.join(&inner, &t.single[path[i]]); t.gains(i, k+1, last, &rest) {
			path[i], path[k] = path[k], path[i]
			t.refresh(i, k+1)
			return true
		}
		inner = t.join(&inner, last)
	}
	return false
}
