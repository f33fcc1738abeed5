package grid

import (
	"context"
	"math"
	"slices"
)

// Prune offers a large region at once, where annealing would take minutes to grow one.
// It joins the cells in a forest that prefers good ones, and keeps the subtree that
// pays best at a price of surplus, which it lowers as far as the threshold allows.
func (g *Grid) Prune(ctx context.Context, offer func(region []int) bool) {
	if len(g.Cells) == 0 {
		return
	}
	// The ratio is linearised about the better half of the territory.
	about := g.sumsOf(g.Ranked[:(len(g.Cells)+1)/2])
	slope, altitude := about.slope/about.slopeWeight, about.altitude/about.altitudeWeight
	spare, worth := (slope+altitude-g.Threshold)/2, make([]float64, len(g.Cells))
	for v, c := range g.Cells {
		worth[v] = ((c.H[0]-slope+spare)*c.C[0]/about.slopeWeight + (c.H[1]-altitude+spare)*c.C[1]/about.altitudeWeight) * about.size / g.TypicalDeficit
		// Without this, all cells of a kind would come in at the same price.
		worth[v] *= 1 + float64(uint32(v)*2654435761>>16)/(1<<22)
	}
	f := g.forest(ctx, worth)
	var best []int
	gain, kept := make([]float64, len(f.cells)), make([]bool, len(f.cells))
	for cheap, dear, step := 1e-3, 1e3, 0; step < 14 && len(f.cells) > 0 && ctx.Err() == nil; step++ {
		price := math.Sqrt(cheap * dear)
		f.bestSubtree(price, gain, kept)
		var s sums
		for v, at := range f.place {
			if kept[at] {
				s = s.plus(1, &g.Cells[v])
			}
		}
		if s.slope/s.slopeWeight+s.altitude/s.altitudeWeight < g.Threshold {
			cheap = price
			continue
		}
		dear = price
		if int(s.size) > len(best) {
			best = best[:0]
			for v, at := range f.place {
				if kept[at] {
					best = append(best, v)
				}
			}
		}
	}
	if best != nil {
		offer(best)
	}
}

// forest lists cells so that each comes after its parent.
type forest struct {
	cells []int32
	worth []float64
	// parent is a place in cells, or -1; place is each cell's own.
	parent, place []int32
}

// forest is Prim's algorithm, with the cells' worths in a few hundred classes.
func (g *Grid) forest(ctx context.Context, worth []float64) (f forest) {
	const classes = 256
	class := func(v int) int { return int(classes / 2 * (1 - worth[v]/(1+math.Abs(worth[v])))) }
	n := len(g.Cells)
	f = forest{make([]int32, 0, n), make([]float64, 0, n), make([]int32, 0, n), slices.Repeat([]int32{-1}, n)}
	join := func(v int, parent int32) {
		f.place[v], f.cells, f.worth, f.parent = int32(len(f.cells)), append(f.cells, int32(v)), append(f.worth, worth[v]), append(f.parent, parent)
	}
	var waiting [classes + 1][]int32
	for _, root := range g.Ranked {
		if f.place[root] >= 0 {
			continue
		}
		join(root, -1)
		waiting[0] = append(waiting[0], int32(root))
		for first, left := 0, 1; left > 0; left-- {
			for len(waiting[first]) == 0 {
				first++
			}
			v := waiting[first][0]
			waiting[first] = waiting[first][1:]
			if v%4096 == 0 && ctx.Err() != nil {
				return forest{}
			}
			for _, u := range g.Neighbours[v] {
				if f.place[u] < 0 {
					join(u, f.place[v])
					waiting[class(u)], first, left = append(waiting[class(u)], int32(u)), min(first, class(u)), left+1
				}
			}
		}
	}
	return f
}

// bestSubtree marks, by place, the subtree with the greatest size + price × worth.
func (f *forest) bestSubtree(price float64, gain []float64, kept []bool) {
	clear(gain)
	top := len(f.cells) - 1
	for at := top; at >= 0; at-- {
		gain[at] += 1 + price*f.worth[at]
		if gain[at] > gain[top] {
			top = at
		}
		if p := f.parent[at]; p >= 0 && gain[at] > 0 {
			gain[p] += gain[at]
		}
	}
	for at, p := range f.parent {
		kept[at] = at == top || at > top && p >= 0 && kept[p] && gain[at] > 0
	}
}
