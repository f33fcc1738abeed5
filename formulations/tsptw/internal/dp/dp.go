// Package dp solves the problem by dynamic programming over the set of visited
// nodes and the last of them, after Baldacci, Mingozzi and Roberti, "New State-Space
// Relaxations for Solving the Traveling Salesman Problem with Time Windows".
//
// A state is dropped if its cost and a bound on finishing reach the cutoff. The
// bounds come from ng-routes: paths of the right length that keep the windows, but
// may revisit a node once they have forgotten it. Prizes on the nodes, tuned by
// subgradient steps, make revisits unattractive.
//
// The program keeps a limited number of states in each layer, those with the least
// bounds. If that drops none, it is a proof. Otherwise it has still found good tours
// and a valid bound, and it runs again, wider and with better prizes.
package dp

import (
	"context"
	"math"

	"github.com/milp/milp/formulations/tsptw/internal/route"
)

// MemoryCap is the most bytes that one Search uses for its states.
const MemoryCap = 2 << 30

// Search reports whether it settled the instance before ctx ended or memory ran out.
func Search(ctx context.Context, g *route.Graph, sink route.Sink, memory int) bool {
	r := newRelaxation(ctx, g)
	tuner := newTuner(ctx, r)
	if ctx.Err() != nil {
		return false
	}
	p := newProgram(ctx, g, r, sink)
	widest := max(memory/p.bytesPerState(), 1)
	for width, work := min(64, widest), 0; ctx.Err() == nil; width = min(4*width, widest) {
		// The prizes get about as much work as the program is going to do.
		bound := tuner.improve(ctx, sink, 6*work)
		if ctx.Err() != nil {
			break
		}
		if bound < sink.Cutoff() {
			bound, work = p.run(ctx, width)
		}
		cutoff := sink.Cutoff()
		sink.Prove(math.Min(bound, cutoff))
		if bound >= cutoff {
			return true
		}
		if width == widest {
			break
		}
	}
	return false
}
