package dp

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/milp/milp/formulations/tsptw/internal/route"
)

const (
	// mostRemembered is how many other nodes a node can keep in mind.
	mostRemembered = 12
	// mostLabels bounds the labels of one node and position. Past it, they merge.
	mostLabels = 400
)

// label is a way to finish from a node at a position.
type label struct {
	// cost has the prizes of the later nodes taken off, and latest is the last
	// moment at which service here can start.
	cost, latest float64
	// memory marks the later nodes that this one remembers.
	memory uint16
	next   int16
	index  int32
}

type window struct{ early, late float64 }

// relaxation holds the ng-routes to the end, by position and node.
type relaxation struct {
	g       *route.Graph
	prizes  []float64
	windows [][]window
	// remembered[v] lists the nodes behind the bits of v's memories, and bit[v][u]
	// is u's bit there, or 0.
	remembered [][]int
	bit        [][]uint16
	labels     [][][]label
	// successors are sorted by cost less prize, so that good labels come first.
	successors [][]int
	work       int
}

func newRelaxation(ctx context.Context, g *route.Graph) *relaxation {
	n := g.End + 1
	r := &relaxation{g: g, prizes: make([]float64, n), remembered: make([][]int, n)}
	for v := range n {
		r.bit, r.labels = append(r.bit, make([]uint16, n)), append(r.labels, make([][]label, n))
		r.windows = append(r.windows, slices.Repeat([]window{{1, 0}}, n))
		r.successors = append(r.successors, slices.Collect(g.Next[v].All))
	}
	r.windows[0][0], r.windows[g.End][g.End] = window{g.Early[0], g.Late[0]}, window{g.Early[g.End], g.Late[g.End]}
	// At position k, k-1 customers have been served, and the rest can still be reached.
	for v := 1; v < g.End && ctx.Err() == nil; v++ {
		served, waiting := []float64{g.Early[v]}, []float64{g.Late[v]}
		for u := 1; u < g.End; u++ {
			if u != v {
				served, waiting = append(served, max(g.Early[u]+g.Shortest[u][v], g.Early[v])), append(waiting, min(g.Late[u]-g.Shortest[v][u], g.Late[v]))
			}
		}
		slices.Sort(served)
		slices.Sort(waiting)
		for k := g.Before[v].Count(); k <= g.End-g.After[v].Count(); k++ {
			r.windows[k][v] = window{served[k-1], waiting[k-1]}
		}
	}
	return r
}

// solve labels every position from the end back, and returns the bound on a tour.
func (r *relaxation) solve(ctx context.Context) float64 {
	g := r.g
	for i, successors := range r.successors {
		if ctx.Err() != nil {
			return math.Inf(-1)
		}
		slices.SortFunc(successors, func(a, b int) int { return cmp.Compare(g.Cost[i][a]-r.prizes[a], g.Cost[i][b]-r.prizes[b]) })
	}
	r.labels[g.End][g.End] = []label{{latest: g.Late[g.End]}}
	for k := g.End - 1; k >= 0; k-- {
		for i, w := range r.windows[k] {
			if w.early > w.late {
				continue
			}
			if ctx.Err() != nil {
				return math.Inf(-1)
			}
			r.labels[k][i] = r.extend(r.labels[k][i][:0], k, i, w)
		}
	}
	if len(r.labels[0][0]) == 0 {
		return math.Inf(1)
	}
	bound := r.labels[0][0][0].cost
	for _, prize := range r.prizes {
		bound += prize
	}
	return bound
}

// extend returns the undominated labels of node i at position k, the cheapest first.
func (r *relaxation) extend(labels []label, k, i int, w window) []label {
	g := r.g
	for _, j := range r.successors[i] {
		later := r.labels[k+1][j]
		if len(later) == 0 {
			continue
		}
		// What j remembers, i remembers too if it has a bit for it.
		var from, to [mostRemembered]uint16
		shared := 0
		for b, u := range r.remembered[j] {
			if r.bit[i][u] != 0 {
				from[shared], to[shared] = 1<<b, r.bit[i][u]
				shared++
			}
		}
		cost, time, revisit, own := g.Cost[i][j]-r.prizes[j], g.Time[i][j], r.bit[j][i], r.bit[i][j]
		r.work += len(later)
		for index := range later {
			l := &later[index]
			next := label{cost: l.cost + cost, latest: l.latest - time, memory: own, next: int16(j), index: int32(index)}
			if l.memory&revisit != 0 || next.latest < w.early {
				continue
			}
			for b := range shared {
				if l.memory&from[b] != 0 {
					next.memory |= to[b]
				}
			}
			capped := next.latest >= w.late
			if capped {
				next.latest = w.late
			}
			// The rest cost more, and can be no later and remember no less.
			labels = r.insert(labels, next)
			if capped && next.memory == own {
				break
			}
		}
	}
	slices.SortFunc(labels, func(a, b label) int { return cmp.Compare(a.cost, b.cost) })
	if len(labels) > mostLabels {
		last := &labels[mostLabels-1]
		for _, l := range labels[mostLabels:] {
			last.latest, last.memory = max(last.latest, l.latest), last.memory&l.memory
		}
		labels = labels[:mostLabels]
	}
	return labels
}

func (l *label) dominates(other *label) bool {
	return l.memory&^other.memory == 0 && l.cost <= other.cost && l.latest >= other.latest
}

func (r *relaxation) insert(labels []label, next label) []label {
	for k := range labels {
		if labels[k].dominates(&next) {
			// A label that has dominated once is likely to again.
			labels[k/2], labels[k] = labels[k], labels[k/2]
			r.work += k / 4
			return labels
		}
	}
	r.work += len(labels) / 2
	kept := 0
	for k := range labels {
		if !next.dominates(&labels[k]) {
			labels[kept] = labels[k]
			kept++
		}
	}
	return append(labels[:kept], next)
}

// bestRoute returns the path behind the bound of the last solve.
func (r *relaxation) bestRoute() []int {
	path := []int{0}
	for k, l := 1, r.labels[0][0][0]; k <= r.g.End; k++ {
		path = append(path, int(l.next))
		l = r.labels[k][l.next][l.index]
	}
	return path
}

// forbidCycles makes the nodes inside a path's short cycles remember its first node.
func (r *relaxation) forbidCycles(path []int, longest, capacity int) (changed bool) {
	seenAt := make([]int, len(path))
	for k, v := range path {
		inside := path[min(seenAt[v]+1, k):k]
		full := func(u int) bool { return u == v || r.bit[u][v] == 0 && len(r.remembered[u]) >= capacity }
		if seenAt[v] > 0 && len(inside) <= longest && !slices.ContainsFunc(inside, full) {
			for _, u := range inside {
				if r.bit[u][v] == 0 {
					r.bit[u][v], r.remembered[u], changed = 1<<len(r.remembered[u]), append(r.remembered[u], v), true
				}
			}
		}
		seenAt[v] = k
	}
	return changed
}

// finish returns a bound on the cost, less prizes, of going on from node v at
// position k and a time, through nodes that are not visited. It gives up at limit.
func (r *relaxation) finish(k, v int, now float64, visited route.Set, limit float64) float64 {
	var seen uint16
	for b, u := range r.remembered[v] {
		if visited.Has(u) {
			seen |= 1 << b
		}
	}
	labels := r.labels[k][v]
	for i := range labels {
		if l := &labels[i]; l.cost >= limit || l.latest >= now && l.memory&seen == 0 {
			return l.cost
		}
	}
	return math.Inf(1)
}
