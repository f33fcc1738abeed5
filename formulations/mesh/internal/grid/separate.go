package grid

import (
	"context"
	"slices"

	"github.com/milp/milp/internal/maxflow"
)

// Cut says that if Cell is chosen, so is a cell of the Wall, or one of Roots is the root.
type Cut struct {
	Cell        int
	Wall, Roots []int
}

// Separator finds violated cuts, by flows from the roots through the cells.
type Separator struct {
	g       *Grid
	rank    []int
	network *maxflow.Network
	// through and supply are each cell's own arc, and its arc from the source.
	through, supply []int
}

// NewSeparator returns a separator for one goroutine. Cell v has the nodes 2v and 2v+1.
func NewSeparator(g *Grid) *Separator {
	n := len(g.Cells)
	s := &Separator{g: g, rank: make([]int, n), network: maxflow.New(2*n + 1)}
	for r, v := range g.Ranked {
		s.rank[v] = r
	}
	for v := range n {
		s.through, s.supply = append(s.through, s.network.Add(2*v, 2*v+1, 0)), append(s.supply, s.network.Add(2*n, 2*v, 0))
		for _, u := range g.Neighbours[v] {
			s.network.Add(2*v+1, 2*u, 2)
		}
	}
	return s
}

const (
	leastViolation = 0.01
	// creep makes the flow prefer walls of few cells among those of equal weight.
	creep = 1e-5
	// nested is how many walls are sought round one cell. A single one would only
	// push the gap one step further.
	nested = 4
)

// Separate returns cuts that x, for the cells, and y, for the root, violate. For a
// whole x it returns none only if the region is connected. Once ctx ends, one cut is enough.
func (s *Separator) Separate(ctx context.Context, x, y []float64) (cuts []Cut) {
	g, source := s.g, 2*len(s.g.Cells)
	covered := make([]bool, len(x))
	targets := slices.Clone(g.Ranked)
	slices.SortStableFunc(targets, func(u, v int) int { return int(1000*x[v]) - int(1000*x[u]) })
	for _, target := range targets {
		if len(cuts) > 0 && ctx.Err() != nil {
			break
		}
		if covered[target] || x[target] < 2*leastViolation {
			continue
		}
		for v := range x {
			s.network.SetCapacity(s.through[v], max(x[v], 0)+min(creep, 0.1/float64(len(x))))
			s.network.SetCapacity(s.supply[v], 0)
			if s.rank[v] <= s.rank[target] {
				s.network.SetCapacity(s.supply[v], y[v])
			}
		}
		s.network.Reset()
		flow, want, before := 0.0, x[target]-leastViolation, len(cuts)
		for round := range nested {
			flow += s.network.Push(source, 2*target, want-flow)
			if flow >= want-1e-9 {
				break
			}
			cut, inside := Cut{Cell: target}, s.network.Reaching(2*target)
			for v := range x {
				switch {
				case inside[2*v] && s.rank[v] <= s.rank[target]:
					cut.Roots = append(cut.Roots, v)
				case !inside[2*v] && inside[2*v+1]:
					cut.Wall = append(cut.Wall, v)
					s.network.SetCapacity(s.through[v], 2)
				}
				covered[v] = covered[v] || inside[2*v] && round == 0
			}
			cuts = append(cuts, cut)
			if len(cut.Wall) == 0 {
				break
			}
		}
		// Cells beside a well-connected one, and no heavier, are as well connected.
		for queue := []int{target}; len(queue) > 0 && len(cuts) == before; queue = queue[1:] {
			for _, u := range g.Neighbours[queue[0]] {
				if !covered[u] && x[u] <= x[queue[0]]+1e-6 && x[u] >= 2*leastViolation {
					covered[u], queue = true, append(queue, u)
				}
			}
		}
	}
	return cuts
}
