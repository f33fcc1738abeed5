package tire

import (
	"context"

	"github.com/milp/milp/formulations"
)

type run = formulations.Run[Solution]

// Solve solves an instance with a method or formulation of [Problem].
func Solve(ctx context.Context, in *Instance, options formulations.Options) (*formulations.Result[Solution], error) {
	return Problem().Solve(ctx, in, options)
}

// Problem returns the problem's formulations and methods.
func Problem() *formulations.Problem[*Instance, Solution] {
	return &formulations.Problem[*Instance, Solution]{
		Name:    "tire",
		Summary: "the quietest order of pitches round a tire",
		Examples: `milp solve tire --N 15 --backend highs
milp solve tire --N 60 --min-occ 10 --max-occ 40 --time-limit 20 --plot tire.svg
milp solve tire --N 20 --max-run 3 --incompatible 1:3
milp export tire --N 10 --length 50 -o tire.lp
milp compare tire --N 8 --formulations linear,tangent --methods exact
milp check tire --sequence 1311323331`,
		Params:   parameters,
		Load:     load,
		Goal:     func(in *Instance) (formulations.Goal, error) { return formulations.Goal{}, in.Validate() },
		Evaluate: (*Instance).Evaluate,
		Formulations: []formulations.Formulation[*Instance, Solution]{
			tangent(),
			linear(),
			nogood("nogood", firstPitch, "the paper's branch and cut, with the first pitch fixed (22)"),
			nogood("nogood-rotations", allRotations, "the same, excluding every rotation of each sequence met"),
		},
		Export: "linear",
		Start:  start,
		Methods: []formulations.Method[*Instance, Solution]{
			{Name: "auto", Summary: "anneal, then exact if a proof is in reach", Search: auto},
			{Name: "exact", Summary: "meet in the middle, with proof", Search: exact},
			{Name: "anneal", Summary: "local search on a smooth norm of the spectrum, over all lengths", Search: anneal},
			{Name: "genetic", Summary: "the paper's genetic algorithm", Search: genetic},
		},
		Describe: describe,
		Plot:     plot,
		Given:    given,
	}
}
