package grid

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// kind is the cells that have the same handicaps and weights.
type kind struct {
	cell         Cell
	count, worth float64
}

// SizeBound returns a bound on the size of any set of cells, connected or not, that
// reaches the threshold. It needs no solver, and holds even if ctx ends early.
//
// If the slope's mean is in [s, t], then Σ (Hp - s)·Cp and Σ (Ha - threshold + t)·Ca
// are both at least 0, and so is any mix of the two. Sorting gives the most cells
// that keep a mix at least 0. The interval with the largest such bound is halved
// until it is too narrow to matter.
func (g *Grid) SizeBound(ctx context.Context) int {
	at := map[Cell]int{}
	var kinds []kind
	for _, cell := range g.Cells {
		cell.Row, cell.Column = 0, 0
		if _, ok := at[cell]; !ok {
			at[cell], kinds = len(kinds), append(kinds, kind{cell: cell})
		}
		kinds[at[cell]].count++
	}
	type interval struct{ lower, upper, bound float64 }
	lower, upper := g.ShareRange()
	open := []interval{{lower, upper, g.intervalBound(ctx, kinds, lower, upper)}}
	const mostSplits = 2000
	for splits := 0; ; splits++ {
		slices.SortFunc(open, func(a, b interval) int { return cmp.Compare(a.bound, b.bound) })
		top := open[len(open)-1]
		if top.bound < 1 || (top.upper-top.lower)*top.bound < 1e-4*g.TypicalDeficit || splits*len(kinds) > 2e6 || splits == mostSplits || ctx.Err() != nil {
			return int(top.bound)
		}
		middle := (top.lower + top.upper) / 2
		open = append(open[:len(open)-1],
			interval{top.lower, middle, min(top.bound, g.intervalBound(ctx, kinds, top.lower, middle))},
			interval{middle, top.upper, min(top.bound, g.intervalBound(ctx, kinds, middle, top.upper))})
	}
}

// intervalBound bisects on the mix, towards the row that the sorted choice breaks.
func (g *Grid) intervalBound(ctx context.Context, kinds []kind, lower, upper float64) float64 {
	bound := float64(len(g.Cells))
	slopeOf := func(c Cell) float64 { return (c.H[0] - lower) * c.C[0] }
	for from, to, step := 0.0, 1.0, 0; step < 14 && ctx.Err() == nil; step++ {
		mix := (from + to) / 2
		for i, k := range kinds {
			c := k.cell
			// The margin covers rounding, so that a ratio of exactly the threshold passes.
			margin := 1e-11 * (math.Abs(c.H[0]) + math.Abs(c.H[1]) + math.Abs(g.Threshold) + math.Abs(upper)) * (c.C[0] + c.C[1])
			kinds[i].worth = mix*slopeOf(c) + (1-mix)*(c.H[1]-g.Threshold+upper)*c.C[1] + margin
		}
		slices.SortFunc(kinds, func(a, b kind) int { return cmp.Compare(b.worth, a.worth) })
		var size, total, slope float64
		for _, k := range kinds {
			taken := k.count
			if k.worth < 0 {
				taken = min(taken, total/-k.worth)
			}
			if size, total, slope = size+taken, total+taken*k.worth, slope+taken*slopeOf(k.cell); taken < k.count {
				break
			}
		}
		if bound = min(bound, size+1e-9); slope < 0 {
			from = mix
		} else {
			to = mix
		}
	}
	return bound
}
