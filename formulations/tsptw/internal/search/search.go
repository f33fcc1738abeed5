// Package search is the paper's local search of section 5.1, made to cope with
// tight windows. Lateness is priced rather than counted, by the time warp of Vidal
// et al., which lets any move be judged in constant time; and the search is
// iterated from perturbed tours rather than from random ones.
package search

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/milp/milp/formulations/tsptw/internal/route"
	"github.com/milp/milp/internal/parallel"
)

// Run searches on each thread for some rounds, or until ctx ends.
func Run(ctx context.Context, g *route.Graph, sink route.Sink, threads, seed, rounds int) {
	parallel.Workers(threads, seed, func(_ int, rng *rand.Rand) {
		t := newTour(g, rng)
		for left := rounds; left > 0 && ctx.Err() == nil; {
			left -= t.iterate(ctx, sink, left)
			if g.End <= 2 {
				return // there is only one tour
			}
		}
	})
}

// iterate improves one start until it stalls, and returns the rounds that it took.
func (t *tour) iterate(ctx context.Context, sink route.Sink, rounds int) int {
	g, rng := t.g, t.rng
	// Customers start in the order of a random point of their windows.
	when, blend := make([]float64, g.End), rng.Float64()
	for v := range t.path {
		t.path[v] = v
		if v < g.End {
			when[v] = g.Early[v] + (g.Late[v]-g.Early[v])*(blend+rng.Float64())/2
		}
	}
	slices.SortFunc(t.path[1:g.End], func(a, b int) int { return cmp.Compare(when[a], when[b]) })
	t.penalty = t.basePenalty * 10
	if g.End > large {
		t.startWell(ctx, sink)
	}
	current, whole, least := slices.Clone(t.path), stretch{cost: math.Inf(1)}, math.Inf(1)
	round := 0
	for idle := 0; round < rounds && idle < 100+8*g.End && ctx.Err() == nil; round, idle = round+1, idle+1 {
		t.descend(ctx)
		found := t.whole()
		if found.warp == 0 && found.cost < least-1e-9 && g.Feasible(t.path) {
			least, idle = found.cost, 0
			if least < sink.Cutoff() {
				sink.Offer(t.path)
			}
		} else if math.IsInf(least, 1) && found.warp < whole.warp {
			idle = 0
		}
		if t.value(found) < t.value(whole)+0.15*t.typicalCost*rng.ExpFloat64() {
			copy(current, t.path)
			whole = found
		}
		// The price of lateness is steered to keep the search at the edge of feasibility.
		if whole.warp > 0 {
			t.penalty = min(t.penalty*1.2, 1e5*t.basePenalty)
		} else {
			t.penalty = max(t.penalty/1.15, t.basePenalty/100)
		}
		copy(t.path, current)
		t.perturb()
		sink.Steps.Step()
	}
	sink.Restarts.Ended(least)
	return max(round, 1)
}

// large is the most nodes on which a descent from a random tour is quick.
const large = 250

// startWell takes the best of the tour as it is and two greedy ones. It then makes the
// first descent in slices, and offers the tour after each, as that may take seconds.
func (t *tour) startWell(ctx context.Context, sink route.Sink) {
	g := t.g
	t.refresh(0, g.End)
	best, least := slices.Clone(t.path), t.value(t.whole())
	for _, haste := range []float64{0, 0.2 + t.rng.Float64()} {
		t.nearestNeighbours(haste)
		t.refresh(0, g.End)
		if t.value(t.whole()) < least {
			best, least = slices.Clone(t.path), t.value(t.whole())
		}
	}
	copy(t.path, best)
	t.refresh(0, g.End)
	for slice, done := 200*time.Millisecond, false; ; slice += slice / 2 {
		feasible := g.Feasible(t.path)
		if feasible && t.whole().cost < sink.Cutoff() {
			sink.Offer(t.path)
		}
		if done && feasible || t.penalty > 1e5*t.basePenalty || ctx.Err() != nil {
			return
		}
		if !feasible {
			t.penalty *= 10
		}
		briefly, cancel := context.WithTimeout(ctx, slice)
		t.descend(briefly)
		done = briefly.Err() == nil
		cancel()
	}
}

// nearestNeighbours goes on to the cheapest customer whose predecessors have been
// served, with waiting priced too, and with haste the time until its window closes.
func (t *tour) nearestNeighbours(haste float64) {
	g, now := t.g, t.g.Early[0]
	waitingFor, left := make([]int, g.End+1), make([]int, g.End-1)
	for k := range left {
		left[k], waitingFor[k+1] = k+1, g.Before[k+1].Count()
	}
	for k := 1; k < g.End; k++ {
		i, best, least := t.path[k-1], 0, math.Inf(1)
		for v := range g.After[i].All {
			waitingFor[v]--
		}
		for at, j := range left {
			if waitingFor[j] > 0 {
				continue
			}
			arrival := now + g.Time[i][j]
			if price := g.Cost[i][j] + t.basePenalty*(positive(g.Early[j]-arrival)+haste*(g.Late[j]-arrival)); price < least {
				best, least = at, price
			}
		}
		j := left[best]
		t.path[k], now, left = j, max(now+g.Time[i][j], g.Early[j]), slices.Delete(left, best, best+1)
	}
}

// perturb moves a few short stretches, all in one part of the tour, as far as
// precedences allow.
func (t *tour) perturb() {
	end := t.g.End
	if end <= 2 {
		return
	}
	center := 1 + t.rng.IntN(end-1)
	for range 2 + t.rng.IntN(5) {
		i := min(max(center+t.rng.IntN(21)-10, 1), end-1)
		j := min(i+1+t.rng.IntN(1+t.rng.IntN(8)), end)
		k, limit := j, min(j+1+t.rng.IntN(1+t.rng.IntN(end)), end)
		for k < limit && !slices.ContainsFunc(t.path[i:j], func(v int) bool { return t.g.After[v].Has(t.path[k]) }) {
			k++
		}
		rotate(t.path[i:k], j-i)
	}
}

// rotate moves the first count nodes to the end.
func rotate(nodes []int, count int) {
	slices.Reverse(nodes[:count])
	slices.Reverse(nodes[count:])
	slices.Reverse(nodes)
}
