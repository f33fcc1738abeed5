package grid

import (
	"container/heap"
	"context"
	"math"
)

// scratch is the working space of the moves that search the grid.
type scratch struct {
	// owner holds stamp + k for the cells that search k of cutAt has met.
	owner    []int
	stamp    int
	searches [4][]int

	parent []int
	gain   []float64
	order  []int
	queue  frontier
}

func newScratch(cells int) scratch {
	return scratch{owner: make([]int, cells), parent: make([]int, cells), gain: make([]float64, cells)}
}

// cutAt tries to remove a cell together with whatever only it holds on. Searches
// from its neighbours advance in turn, so the work is that of the smaller parts.
func (a *Annealer) cutAt(v int, temperature float64) {
	a.stamp += len(a.searches)
	var group, done [4]int
	count := 0
	for _, u := range a.g.Neighbours[v] {
		if a.place[u] != 0 {
			a.searches[count], a.owner[u], group[count] = append(a.searches[count][:0], u), a.stamp+count, count
			count++
		}
	}
	kept := 0
	for growing := count; growing > 1; {
		for k := range count {
			if done[k] == len(a.searches[k]) {
				continue
			}
			for _, u := range a.g.Neighbours[a.searches[k][done[k]]] {
				switch {
				case u == v || a.place[u] == 0:
				case a.owner[u] < a.stamp:
					a.owner[u], a.searches[k] = a.stamp+k, append(a.searches[k], u)
				default:
					met := group[a.owner[u]-a.stamp]
					for j := range count {
						if group[j] == met {
							group[j] = group[k]
						}
					}
				}
			}
			done[k]++
			kept = k
		}
		var open [4]bool
		growing = 0
		for k := range count {
			if done[k] < len(a.searches[k]) && !open[group[k]] {
				open[group[k]], growing, kept = true, growing+1, k
			}
		}
	}
	dropped := a.order[:0]
	dropped = append(dropped, v)
	for k := range count {
		if group[k] != group[kept] {
			dropped = append(dropped, a.searches[k]...)
		}
	}
	a.order = dropped
	rest := a.sums
	for _, u := range dropped {
		rest = rest.plus(-1, &a.g.Cells[u])
	}
	if a.accepts(rest, temperature) {
		for _, u := range dropped {
			a.remove(u)
		}
		a.moved()
	}
}

type reached struct {
	cell     int
	distance float64
}

type frontier []reached

func (f frontier) Len() int           { return len(f) }
func (f frontier) Less(i, j int) bool { return f[i].distance < f[j].distance }
func (f frontier) Swap(i, j int)      { f[i], f[j] = f[j], f[i] }
func (f *frontier) Push(x any)        { *f = append(*f, x.(reached)) }

func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}

// bridge grows a tree of cheapest paths out of the region, and adds the path to
// the subtree that pays best, if it nearly pays for itself.
func (a *Annealer) bridge(ctx context.Context, temperature float64) {
	const unseen = -1
	g, before := a.g, a.surplus(a.sums)
	for v := range a.parent {
		a.parent[v] = unseen
	}
	a.order, a.queue = a.order[:0], a.queue[:0]
	spread := func(from int, distance float64) {
		for _, u := range g.Neighbours[from] {
			if a.place[u] == 0 && a.parent[u] == unseen {
				a.parent[u], a.gain[u] = from, 1+a.price*(a.surplus(a.sums.plus(1, &g.Cells[u]))-before)
				heap.Push(&a.queue, reached{u, distance + max(-a.gain[u], 0) + 0.1*a.rng.Float64()})
			}
		}
	}
	for _, v := range a.members {
		spread(v, 0)
	}
	for len(a.queue) > 0 {
		if len(a.order)%1024 == 0 && ctx.Err() != nil {
			return
		}
		next := heap.Pop(&a.queue).(reached)
		a.order = append(a.order, next.cell)
		spread(next.cell, next.distance)
	}
	// gain becomes that of a cell with every branch under it that pays.
	for i := len(a.order) - 1; i >= 0; i-- {
		if v := a.order[i]; a.place[a.parent[v]] == 0 {
			a.gain[a.parent[v]] += max(a.gain[v], 0)
		}
	}
	// A toll is what the path to a cell loses, where it loses.
	toll, best, bestGain := make([]float64, len(g.Cells)), -1, math.Inf(-1)
	for _, v := range a.order {
		if p := a.parent[v]; a.place[p] == 0 {
			toll[v] = toll[p] + min(a.gain[p]-max(a.gain[v], 0), 0)
		}
		if gain := a.gain[v] + toll[v] + 8*temperature*a.rng.Float64(); a.gain[v] > 1 && gain > bestGain {
			best, bestGain = v, gain
		}
	}
	if bestGain < 0 {
		return
	}
	a.stamp += len(a.searches)
	for v := best; a.place[v] == 0; v = a.parent[v] {
		a.owner[v] = a.stamp
	}
	for _, v := range a.order {
		if p := a.parent[v]; a.owner[v] == a.stamp || a.gain[v] > 0 && a.owner[p] == a.stamp {
			a.owner[v] = a.stamp
			a.add(v)
		}
	}
	a.moved()
}
