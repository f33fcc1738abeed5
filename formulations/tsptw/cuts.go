package tsptw

import (
	"context"
	"fmt"
	"time"

	"github.com/milp/milp/formulations/internal/tuning"
	"github.com/milp/milp/formulations/tsptw/internal/dp"
	"github.com/milp/milp/internal/parallel"
)

func cuts() formulation {
	return combine(formulation{Name: "cuts", Summary: "flow, with lazy subtour, precedence and infeasible-path cuts", Lazy: true},
		flowSize, timeFlow, lazyCuts)
}

func lazyCuts(t *tour) { t.lazy.Integer, t.lazy.Fractional = t.separateInteger, t.separate }

// branchAndCut solves the graph as it is. In a solver's tree, the cuts alone are enough,
// and a few at a time are best. Elsewhere the time flow saves most of the restarts.
func (j job) branchAndCut(ctx context.Context) error {
	if !tuning.TakesCuts(j.run.Options.Solver) {
		return j.solve(ctx, tuning.Proof, timeFlow, lazyCuts)
	}
	return j.solve(ctx, tuning.OwnCuts, lazyCuts, func(t *tour) { t.cutsPerRound = 15 })
}

// solveByCuts gives the solver the whole graph. If that takes long, it also gets a
// smaller one: on a second thread, or else in its place.
func (j job) solveByCuts(ctx context.Context) error {
	if best, _ := j.run.Best(); best == nil || relaxationSteps(j.g) > mostSteps {
		return j.branchAndCut(ctx)
	}
	if j.run.Options.Threads == 1 {
		first, cancel := parallel.Share(ctx, 0.2, 15*time.Second)
		defer cancel()
		if err := j.branchAndCut(first); err != nil {
			return err
		}
		return j.solveReduced(ctx)
	}
	j = j.as(j.run.Options.Method)
	j.run.Options.Threads /= 2
	return parallel.Each(ctx, 2, 2, func(ctx context.Context, thread int) error {
		if thread == 0 {
			return j.branchAndCut(ctx)
		}
		select {
		case <-ctx.Done():
		case <-time.After(2 * time.Second):
		}
		return j.solveReduced(ctx)
	})
}

// solveReduced gives the solver only the arcs that ng-route bounds leave under the cutoff.
func (j job) solveReduced(ctx context.Context) error {
	if ctx.Err() != nil {
		return nil
	}
	cutoff := j.run.Cutoff()
	reduced := dp.Reduce(ctx, j.g, cutoff, min(parallel.Remaining(ctx, time.Minute)/2, 2*time.Minute))
	switch {
	case reduced == nil:
		return nil
	case reduced.Obstacle != nil:
		j.run.As("ng-routes").Prove(cutoff)
		return nil
	}
	j.run.Note(fmt.Sprintf("ng-route bounds left the solver %d of %d arcs", reduced.CountArcs(), j.g.CountArcs()))
	j.g = reduced
	return j.branchAndCut(ctx)
}
