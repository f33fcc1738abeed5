package carseq

import (
	"context"
	"io"
	"path/filepath"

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
		Name:    "carseq",
		Summary: "the order of a day's cars on an assembly line",
		Examples: `milp solve carseq day-folder -o line.csv --plot line.svg
milp solve carseq csplib.txt --time-limit 10
milp export carseq day-folder -o day.mps.gz
milp compare carseq day-folder --methods greedy,tabu,lns,auto --time-limit 20
milp check carseq day-folder --solution result.json`,
		Input: "FOLDER|FILE",
		Load:  load,
		Goal: func(in *Instance) (formulations.Goal, error) {
			return formulations.Goal{Integral: true}, in.Validate()
		},
		Evaluate: (*Instance).Evaluate,
		Formulations: []formulations.Formulation[*Instance, Solution]{{
			Name: "assignment", Summary: "classes of cars to positions, solved level by level",
			Build: buildAssignment, Search: solveAssignment, NoStart: true,
		}},
		Export: "assignment",
		Start:  onDay(start),
		Methods: []formulations.Method[*Instance, Solution]{
			{Name: "auto", Summary: "anneal, with lower bounds; a MILP may finish a small day", Search: auto},
			{Name: "anneal", Summary: "very fast local search, level by level", Search: onDay(anneal)},
			{Name: "greedy", Summary: "the thesis's constructions", Search: onDay(greedy)},
			{Name: "tabu", Summary: "the thesis's tabu search, with stochastic relaxation", Search: onDay(tabu(false))},
			{Name: "tabu-sequential", Summary: "the same, with sequential relaxation", Search: onDay(tabu(true))},
			{Name: "lns", Summary: "windows of the sequence solved again as MILPs", Search: onDay(lns), NeedsSolver: true},
		},
		Describe: describe,
		Plot:     plot,
		Outputs:  map[string]func(io.Writer, *Instance, Solution) error{".csv": writeCSV},
		Inputs:   map[string]func(context.Context, io.Reader, string, *Instance) (Solution, error){".csv": readCSV},
		Given:    plantOrder,
	}
}

func load(ctx context.Context, path string, _ formulations.Params) (*Instance, string, error) {
	in, err := ReadFile(ctx, path)
	if folder, ok := folderOf(path); ok {
		path, _ = filepath.Abs(folder)
		if path == "" {
			path = folder
		}
	}
	return in, filepath.Base(path), err
}

// plantOrder lets "check" without a solution judge the order in the file.
func plantOrder(in *Instance, _ formulations.Params) (*Solution, error) {
	s := in.solutionOf(in.day().Cars)
	return &s, nil
}
