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
	// Merging like cells repays its time only if many are alike.
	const mostKinds = 20_000
	at, kinds := map[Cell]int{}, make([]kind, 0, len(g.Cells))
	for _, cell := range g.Cells {
		cell.Row, cell.Column = 0, 0
		k, ok := 0, false
		if len(kinds) < mostKinds {
			k, ok = at[cell]
			if !ok {
				at[cell] = len(kinds)
			}
		}
		if !ok {
			k, kinds = len(kinds), append(kinds, kind{cell: cell})
		}
		kinds[k].count++
	}
	// Without a deadline, the work has to be limited in another way.
	_, timed := ctx.Deadline()
	type interval struct{ lower, upper, bound float64 }
	lower, upper := g.ShareRange()
	open := []interval{{lower, upper, g.intervalBound(ctx, kinds, lower, upper)}}
	const mostSplits = 2000
	for splits := 0; ; splits++ {
		slices.SortFunc(open, func(a, b interval) int { return cmp.Compare(a.bound, b.bound) })
		top := open[len(open)-1]
		if top.bound < 1 || (top.upper-top.lower)*top.bound < 1e-4*g.TypicalDeficit || !timed && splits*len(kinds) > 2e6 || splits == mostSplits || ctx.Err() != nil {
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
		size, slope := fill(kinds, slopeOf)
		bound = min(bound, size+1e-9)
		if slope < 0 {
			from = mix
		} else {
			to = mix
		}
	}
	return bound
}

// fill takes cells from the greatest worth down while their total stays at least 0,
// the last in part. It returns their number and their sum of f. As in quickselect,
// only the part in which the total runs out is put in order.
func fill(kinds []kind, f func(Cell) float64) (size, sum float64) {
	for total := 0.0; len(kinds) > 0; {
		pivot, above, below := kinds[len(kinds)/2].worth, 0, len(kinds)
		for i := 0; i < below; {
			switch worth := kinds[i].worth; {
			case worth > pivot:
				kinds[i], kinds[above] = kinds[above], kinds[i]
				above, i = above+1, i+1
			case worth < pivot:
				below--
				kinds[i], kinds[below] = kinds[below], kinds[i]
			default:
				i++
			}
		}
		after := total
		for i := range kinds[:above] {
			after += kinds[i].count * kinds[i].worth
		}
		if after < 0 {
			kinds = kinds[:above]
			continue
		}
		total = after
		for i := range kinds[:below] {
			k, taken := &kinds[i], kinds[i].count
			if i >= above {
				if k.worth < 0 {
					taken = min(taken, max(total, 0)/-k.worth)
				}
				total += taken * k.worth
			}
			size, sum = size+taken, sum+taken*f(k.cell)
			if taken < k.count {
				return size, sum
			}
		}
		kinds = kinds[below:]
	}
	return size, sum
}
