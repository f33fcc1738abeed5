package dp

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/milp/milp/formulations/tsptw/internal/route"
	"github.com/milp/milp/internal/parallel"
)

// step is what is kept of a state once its layer is done: enough to trace a tour.
type step struct{ node, parent int32 }

type program struct {
	g    *route.Graph
	r    *relaxation
	sink route.Sink
	// keys hash a set, as the exclusive or over its nodes.
	keys []uint64
	// urgent[v] lists the nodes that may follow v, from the one that leaves least time.
	urgent [][]deadline
	// before[v] holds the nodes that a state must have visited to go on to v.
	before []route.Set
}

type deadline struct {
	node  int
	leave float64
}

func newProgram(ctx context.Context, g *route.Graph, r *relaxation, sink route.Sink) *program {
	p := &program{g: g, r: r, sink: sink, urgent: make([][]deadline, g.End+1), before: predecessors(ctx, g)}
	rng := parallel.Random(0, 0)
	for v := range g.End + 1 {
		p.keys = append(p.keys, rng.Uint64())
		for u := 1; u < g.End && v < g.End; u++ {
			if leave := g.Late[u] - g.Shortest[v][u]; u != v && !g.Before[v].Has(u) && leave < g.Late[v] {
				p.urgent[v] = append(p.urgent[v], deadline{u, leave})
			}
		}
		slices.SortFunc(p.urgent[v], func(a, b deadline) int { return cmp.Compare(a.leave, b.leave) })
	}
	return p
}

// bytesPerState is the memory for each unit of width: two layers of up to twice the
// width with room to grow, and a step in every layer.
func (p *program) bytesPerState() int { return 6*(stateBytes+8*len(p.g.Next[0])) + 8*p.g.End }

// run goes through the layers, keeping at most width states in each. It returns a
// bound on the tours that it has not ruled out, and the work done.
func (p *program) run(ctx context.Context, width int) (bound float64, work int) {
	g := p.g
	now, next := newLayer(g, width), newLayer(g, width)
	// A state's cost holds the prizes of the nodes that it has yet to visit.
	first := state{time: g.Early[0]}
	for _, prize := range p.r.prizes {
		first.cost += prize
	}
	now.add(first, make(route.Set, now.words))
	history, dropped := [][]step{{{}}}, math.Inf(1)
	for k := 1; k <= g.End && len(now.states) > 0; k++ {
		next.reset()
		cutoff := p.sink.Cutoff()
		for index := range now.states {
			if index%256 == 0 && ctx.Err() != nil {
				return math.Inf(-1), work
			}
			work += p.expand(now, index, k, next, cutoff)
		}
		next.trim()
		p.sink.Steps.Step()
		dropped = min(dropped, next.dropped)
		steps := make([]step, len(next.states))
		for i, s := range next.states {
			steps[i] = s.step
		}
		p.sink.Count("states", int64(len(steps)))
		history, now, next = append(history, steps), next, now
	}
	if len(now.states) > 0 {
		best := 0
		for i, s := range now.states {
			if s.cost < now.states[best].cost {
				best = i
			}
		}
		path := make([]int, g.End+1)
		for k := g.End; k > 0; k-- {
			path[k], best = int(history[k][best].node), int(history[k][best].parent)
		}
		p.sink.Offer(path)
	}
	return dropped, work
}

// expand adds a state's successors at position k, and returns the work done.
func (p *program) expand(now *layer, index, k int, next *layer, cutoff float64) (work int) {
	g, s, visited := p.g, &now.states[index], now.set(index)
	i := int(s.node)
successors:
	for _, j := range p.r.successors[i] {
		work++
		if visited.Has(j) {
			continue
		}
		w := p.r.windows[k][j]
		arrival := max(s.time+g.Time[i][j], g.Early[j])
		if w.early > w.late || arrival > w.late || !p.before[j].Within(visited) {
			continue
		}
		for _, d := range p.urgent[j] {
			if d.leave >= arrival {
				break
			}
			if !visited.Has(d.node) {
				continue successors
			}
		}
		cost := s.cost + g.Cost[i][j] - p.r.prizes[j]
		work += 4
		if bound := cost + p.r.finish(k, j, arrival, visited, cutoff-cost); bound < cutoff {
			next.add(state{cost: cost, time: arrival, bound: bound, key: s.key ^ p.keys[j], step: step{int32(j), int32(index)}}, visited)
			work += 10
		}
	}
	return work
}
