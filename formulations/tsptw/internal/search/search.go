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
		if t.path[v] = v; v < g.End {
			when[v] = g.Early[v] + (g.Late[v]-g.Early[v])*(blend+rng.Float64())/2
		}
	}
	slices.SortFunc(t.path[1:g.End], func(a, b int) int { return cmp.Compare(when[a], when[b]) })
	t.penalty = t.basePenalty * 10
	current, whole, least := slices.Clone(t.path), stretch{cost: math.Inf(1)}, math.Inf(1)
	round := 0
	for idle := 0; round < rounds && idle < 100+8*g.End && ctx.Err() == nil; round, idle = round+1, idle+1 {
		t.descend(ctx)
		found := t.whole()
		if found.warp == 0 && found.cost < least-1e-9 && g.Feasible(t.path) {
			if least, idle = found.cost, 0; least < sink.Cutoff() {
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
	}
	return max(round, 1)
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
