package spheres

import (
	"context"
	"fmt"
	"io"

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
		Name:    "spheres",
		Summary: "N unit spheres in the smallest sphere",
		Examples: `milp solve spheres --N 50 --time-limit 10 --plot packing.png -o packing.xyz
milp solve spheres --N 20 --formulation slp
milp export spheres --N 20 -o step.lp
milp compare spheres N=20 N=30 --methods pso,auto --time-limit 5
milp check spheres --N 50 --solution result.json`,
		Params:   []formulations.Param{{Name: "N", Usage: "the `number` of spheres"}},
		Load:     load,
		Goal:     func(in *Instance) (formulations.Goal, error) { return formulations.Goal{}, in.Validate() },
		Evaluate: (*Instance).Evaluate,
		Formulations: []formulations.Formulation[*Instance, Solution]{{
			Name: "slp", Summary: "a sequence of LPs that polishes a packing",
			Caveat: "the model is one step of a sequence of LPs: it linearises the distances about one packing, " +
				"within a trust region, and its optimum is no bound on the radius",
			Build: buildStep, Search: slp, Heuristic: true,
		}},
		Export: "slp",
		Start:  start,
		Methods: []formulations.Method[*Instance, Solution]{
			{Name: "auto", Summary: "hopping", Search: auto},
			{Name: "hopping", Summary: "basin hopping under pressure, with moves into vacancies", Search: hopping},
			{Name: "pso", Summary: "the paper's particle swarm, with continuous repair", Search: pso},
		},
		Describe: describe,
		Plot:     plot,
		Outputs:  map[string]func(io.Writer, *Instance, Solution) error{".csv": writeCSV, ".xyz": writeXYZ},
		Inputs:   map[string]func(context.Context, io.Reader, string, *Instance) (Solution, error){".csv": readCSV, ".xyz": readXYZ},
	}
}

func load(_ context.Context, _ string, p formulations.Params) (*Instance, string, error) {
	if p["N"] == "" {
		return nil, "", fmt.Errorf("%w: give the number of spheres, as in --N 50", formulations.ErrUsage)
	}
	n, err := p.Int("N")
	return &Instance{N: n}, fmt.Sprint("N=", n), err
}
