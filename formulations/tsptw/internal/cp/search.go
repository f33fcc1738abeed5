package cp

import (
	"context"

	"github.com/milp/milp/formulations/tsptw/internal/route"
)

// The subgradient steps at the root, and at other nodes, which inherit multipliers.
const rootSteps, nodeSteps = 1500, 20

type solver struct {
	ctx      context.Context
	g        *route.Graph
	sink     route.Sink
	model    Model
	strategy Strategy
	tree     *oneTree
	// stores holds one store for each depth.
	stores []*store
	// group is each node's part of the tour, for the strategy Inflection.
	group           []int
	nogoods         nogoods
	nodes, failures int64
}

// Search is a depth-first branch and bound. It counts its nodes and failures.
func Search(ctx context.Context, g *route.Graph, sink route.Sink, m Model, strategy Strategy) {
	v := &solver{ctx: ctx, g: g, sink: sink, model: m, strategy: strategy, tree: newOneTree(g.End + 1), stores: []*store{newStore(g)}}
	if root := v.stores[0]; root.propagate(ctx, m) && ctx.Err() == nil {
		sink.Prove(min(v.tree.filter(ctx, root, sink.Cutoff(), rootSteps), sink.Cutoff()))
		root.propagate(ctx, m)
		v.group = root.groups()
	}
	v.explore(0)
	sink.Count("nodes", v.nodes)
	sink.Count("failures", v.failures)
	if ctx.Err() == nil {
		sink.Prove(sink.Cutoff())
	}
}

// consistent propagates the constraints and the bound.
func (v *solver) consistent(s *store) bool {
	v.nodes++
	v.sink.Steps.Step()
	if s.propagate(v.ctx, v.model) && v.ctx.Err() == nil {
		v.tree.filter(v.ctx, s, v.sink.Cutoff(), nodeSteps)
		if s.changed {
			s.propagate(v.ctx, v.model)
		}
	}
	if s.failed {
		v.failures++
	}
	return !s.failed && v.ctx.Err() == nil
}

// explore takes each decision in a copy of the store, and then its opposite in place.
func (v *solver) explore(depth int) {
	if depth+1 == len(v.stores) {
		v.stores = append(v.stores, newStore(v.g))
	}
	s, child := v.stores[depth], v.stores[depth+1]
	for v.consistent(s) {
		path := s.prefix()
		if len(path) > v.g.End {
			if v.g.Feasible(path) {
				v.sink.Offer(path)
			}
			return
		}
		d := v.decide(s, path)
		child.copyFrom(s)
		switch {
		case d.ordering:
			child.order(d.i, d.j)
			v.explore(depth + 1)
			s.order(d.j, d.i)
			continue
		case v.strategy != Nogood || v.nogoods.admit(v.g, append(path, d.j)):
			child.require(d.i, d.j)
			v.explore(depth + 1)
		}
		s.forbid(d.i, d.j)
	}
}

// prefix returns the fixed path from the depot.
func (s *store) prefix() []int {
	path := []int{0}
	for j := s.successor(0); j >= 0; j = s.successor(j) {
		path = append(path, j)
	}
	return path
}
