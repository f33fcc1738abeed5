package tsptw

import (
	"context"
	"io"
	"path/filepath"

	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/tsptw/internal/cp"
)

type (
	run         = formulations.Run[Solution]
	formulation = formulations.Formulation[*Instance, Solution]
	method      = formulations.Method[*Instance, Solution]
)

// Solve solves an instance with a method or formulation of [Problem].
func Solve(ctx context.Context, in *Instance, options formulations.Options) (*formulations.Result[Solution], error) {
	return Problem().Solve(ctx, in, options)
}

// Problem returns the problem's formulations and methods.
func Problem() *formulations.Problem[*Instance, Solution] {
	return &formulations.Problem[*Instance, Solution]{
		Name:    "tsptw",
		Summary: "the cheapest tour that keeps every time window",
		Examples: `milp solve tsptw route.txt --plot route.svg -o schedule.csv
milp solve tsptw route.txt --formulation flow --time-limit 60
milp export tsptw route.txt -o route.mps
milp compare tsptw route.txt --methods dp,cp,cp-boolean-mindom --formulations cuts,flow
milp check tsptw route.txt --solution result.json`,
		Input: "FILE",
		Load: func(ctx context.Context, path string, _ formulations.Params) (*Instance, string, error) {
			in, err := ReadFile(ctx, path)
			return in, filepath.Base(path), err
		},
		Goal: func(in *Instance) (formulations.Goal, error) {
			return formulations.Goal{Integral: in.integral()}, in.Validate()
		},
		Evaluate:     (*Instance).Evaluate,
		Formulations: []formulation{cuts(), flow(), bigM(), precedence(), position()},
		Export:       "flow",
		Methods: append([]method{
			{Name: "auto", Summary: "local, then dp, with the formulation cuts beside it if SCIP or HiGHS is installed", Search: onGraph(auto)},
			{Name: "local", Summary: "iterated local search", Search: onGraph(local)},
			{Name: "dp", Summary: "dynamic programming with ng-route bounds, with proof", Search: onGraph(dynamic)},
			{
				Name: "cp", Search: onGraph(propagate(cp.Position, cp.Pesant)),
				Summary: "the paper's solver, as cp-position-pesant; also cp-{basic,boolean,position}-{path,mindom,pesant,nogood}, " +
					"cp-boolean-impact and cp-position-inflection",
			},
		}, cpVariants()...),
		Describe: describe,
		Plot:     plot,
		Outputs:  map[string]func(io.Writer, *Instance, Solution) error{".csv": writeCSV},
		Inputs:   map[string]func(context.Context, io.Reader, string, *Instance) (Solution, error){".csv": readCSV},
	}
}

func cpVariants() (variants []method) {
	for _, m := range []cp.Model{cp.Basic, cp.Boolean, cp.Position} {
		for _, s := range m.Strategies() {
			variants = append(variants, method{Name: "cp-" + string(m) + "-" + string(s), Search: onGraph(propagate(m, s))})
		}
	}
	return variants
}
