package mesh

import (
	"context"

	"github.com/milp/milp/formulations/mesh/internal/grid"
)

func relaxed() formulation {
	return combine(formulation{
		Name: "relaxed", Summary: "the linearised ratio without connectivity: a bound", NoStart: true,
		Caveat: "relaxed leaves connectivity out, so its answer is a bound; it gives a region only if one happens to be connected",
	}, perCell(9), func(ctx context.Context, in *Instance, g *grid.Grid, r *run) error {
		return newTree(in, g, r, nil).search(ctx)
	}, fractionalRatio)
}
