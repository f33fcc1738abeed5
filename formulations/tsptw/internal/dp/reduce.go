package dp

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/milp/milp/formulations/tsptw/internal/route"
)

// Reduce returns a graph with only the arcs and times that a tour under the cutoff can
// use, or nil if ctx ends. It tunes the prizes for about so long, and now and then
// drops what lies on no ng-route under the cutoff, after Irnich, Desaulniers,
// Desrosiers and Hadjar, "Path-Reduced Costs for Eliminating Arcs in Routing and Scheduling".
func Reduce(ctx context.Context, g *route.Graph, cutoff float64, allowed time.Duration) *route.Graph {
	began := time.Now()
	sink := route.Sink{Cutoff: func() float64 { return cutoff }, Offer: func([]int) {}, Prove: func(float64) {}}
	t := newTuner(ctx, newRelaxation(ctx, g))
	for work := 1_000_000; ; work += work / 2 {
		before := g.CountArcs()
		t.improve(ctx, sink, work)
		g = t.r.within(ctx, cutoff)
		if ctx.Err() != nil {
			return nil
		}
		spent, stalled := time.Since(began), 100*g.CountArcs() > 97*before
		if g.Obstacle != nil || spent > allowed || stalled && spent > allowed/3 || t.step <= smallestStep {
			return g
		}
		t.r = t.r.on(ctx, g)
	}
}

// on returns a relaxation of another graph, with the same prizes and memories.
func (r *relaxation) on(ctx context.Context, g *route.Graph) *relaxation {
	other := newRelaxation(ctx, g)
	other.prizes, other.remembered, other.bit = r.prizes, r.remembered, r.bit
	return other
}

// within joins, over each arc, the ways from the depot to the ways back to it. The
// relaxation has to be solved.
func (r *relaxation) within(ctx context.Context, cutoff float64) *route.Graph {
	g := r.g
	reverse := r.on(ctx, g.Reversed())
	reverse.solve(ctx)
	cutoff += 1e-6 + 1e-12*math.Abs(cutoff)
	for _, prize := range r.prizes {
		cutoff -= prize
	}
	arcs, _ := route.NewSets(g.End+1, g.End+1)
	early, late := slices.Repeat([]float64{math.Inf(1)}, g.End+1), slices.Repeat([]float64{math.Inf(-1)}, g.End+1)
	for i, j := range g.Arcs {
		if ctx.Err() != nil {
			return nil
		}
		mirrored, travel := i, g.Time[i][j]
		if i == 0 {
			mirrored = g.End
		}
		for k := range g.End {
			tails := r.labels[k+1][j]
			for _, head := range reverse.labels[g.End-k][mirrored] {
				room := cutoff - head.cost - g.Cost[i][j] + r.prizes[i] + r.prizes[j]
				if len(tails) == 0 || tails[0].cost >= room {
					break
				}
				if head.memory&r.bit[i][j] != 0 {
					continue
				}
				// Time runs backwards in the head's label.
				arrival, seen := max(travel-head.latest, g.Early[j]), r.bit[j][i]
				for b, u := range r.remembered[i] {
					if head.memory>>b&1 == 1 {
						seen |= r.bit[j][u]
					}
				}
				for _, tail := range tails {
					if tail.cost >= room {
						break
					}
					if tail.latest >= arrival && tail.memory&seen == 0 {
						arcs[i].Add(j)
						early[j], late[i] = min(early[j], arrival), max(late[i], tail.latest-travel)
					}
				}
			}
		}
	}
	early[0], late[g.End] = g.Early[0], g.Late[g.End]
	return g.Restricted(ctx, arcs, early, late)
}
