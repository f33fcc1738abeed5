package mesh

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/milp/milp/formulations"
)

type (
	run         = formulations.Run[Solution]
	formulation = formulations.Formulation[*Instance, Solution]
)

// Solve solves an instance with a method or formulation of [Problem].
func Solve(ctx context.Context, in *Instance, options formulations.Options) (*formulations.Result[Solution], error) {
	return Problem().Solve(ctx, in, options)
}

// Problem returns the problem's formulations and methods.
func Problem() *formulations.Problem[*Instance, Solution] {
	return &formulations.Problem[*Instance, Solution]{
		Name:    "mesh",
		Summary: "the largest connected region of a grid that reaches a mean handicap",
		Examples: `milp solve mesh grid.dat --plot region.svg
milp solve mesh grid.dat --formulation levels --threshold 2.2
milp export mesh grid.dat -o mesh.lp
milp compare mesh grid.dat --time-limit 60
milp check mesh grid.dat --formulation flow --solution out.sol`,
		Input: "FILE",
		Params: []formulations.Param{
			{Name: "threshold", Default: fmt.Sprint(defaultThreshold), Usage: "the least `sum` of the two mean handicaps"},
			{Name: "alpha", Default: fmt.Sprint(defaultAlpha), Usage: "the `cost` of an edge in the formulation border"},
		},
		Load: load,
		Goal: func(in *Instance) (formulations.Goal, error) {
			return formulations.Goal{Maximize: true, Integral: true}, in.Validate()
		},
		Evaluate:     (*Instance).Evaluate,
		Formulations: []formulation{cuts(), relaxed(), levels(), lazyLevels(), border(), flow()},
		Export:       "flow",
		Start:        start,
		Methods: []formulations.Method[*Instance, Solution]{
			{Name: "auto", Summary: "anneal, and the formulation cuts beside it if SCIP or HiGHS is installed", Search: auto},
			{Name: "anneal", Summary: "simulated annealing over connected regions", Search: anneal},
		},
		Describe: describe,
		Plot:     plot,
	}
}

func load(ctx context.Context, path string, p formulations.Params) (*Instance, string, error) {
	threshold, thresholdErr := p.Float("threshold")
	alpha, alphaErr := p.Float("alpha")
	if err := errors.Join(thresholdErr, alphaErr); err != nil {
		return nil, "", err
	}
	in, err := ReadFile(ctx, path)
	if err != nil {
		return nil, "", err
	}
	in.Threshold, in.Alpha = threshold, alpha
	name := filepath.Base(path)
	if threshold != defaultThreshold {
		name += fmt.Sprint(" threshold=", threshold)
	}
	return in, name, nil
}
