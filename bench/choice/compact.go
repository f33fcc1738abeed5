package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"path/filepath"
	"slices"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/cpsat"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/carseq"
	"github.com/milp/milp/formulations/mesh"
	"github.com/milp/milp/formulations/tire"
	"github.com/milp/milp/formulations/tsptw"
	"github.com/milp/milp/internal/dataset"
)

// compact runs a problem's compact formulations on CP-SAT, on the instances of that
// problem's own table.
func compact(ctx context.Context, args []string) {
	switch names := args[1:]; args[0] {
	case "tire":
		onCPSAT(ctx, tire.Problem(), []*tire.Instance{tire.New(10), tire.New(15)}, names, true)
	case "mesh":
		onCPSAT(ctx, mesh.Problem(), instances(ctx, mesh.Problem(), "projet_12_10_*"), names, true)
	case "tsptw":
		onCPSAT(ctx, tsptw.Problem(), instances(ctx, tsptw.Problem(), "SolomonPesant/*"), names, false)
	case "carseq":
		onCPSAT(ctx, carseq.Problem(), instances(ctx, carseq.Problem(), "csplib/p0*"), names, true)
	default:
		log.Fatal("the problems are tire, mesh, tsptw and carseq")
	}
}

func load[I, S any](ctx context.Context, p *formulations.Problem[I, S], path string) I {
	defaults := formulations.Params{}
	for _, param := range p.Params {
		defaults[param.Name] = param.Default
	}
	in, _, err := p.Load(ctx, path, defaults)
	return must(in, err)
}

func instances[I, S any](ctx context.Context, p *formulations.Problem[I, S], pattern string) (all []I) {
	paths := must(filepath.Glob(dataset.Path(filepath.Join(p.Name, pattern))))
	if len(paths) == 0 {
		log.Fatal(dataset.ErrMissing)
	}
	for _, path := range paths {
		if isSelected(filepath.Base(path)) {
			all = append(all, load(ctx, p, path))
		}
	}
	return all
}

func onCPSAT[I, S any](ctx context.Context, p *formulations.Problem[I, S], all []I, names []string, noStart bool) {
	must(cpsat.New().Version())
	header("Formulation, on CP-SAT", "Instances", "Taken", "With a solution", "Optimal", "Time, s")
	var refusals []string
	for _, f := range p.Formulations {
		if f.Lazy || len(names) > 0 && !slices.Contains(names, f.Name) {
			continue
		}
		var seconds []float64
		var refusal error
		solved, optimal := 0, 0
		for _, in := range all {
			r, err := p.Solve(ctx, in, formulations.Options{Formulation: f.Name, Solver: cpsat.New(), TimeLimit: *limit, NoStart: noStart})
			if errors.Is(err, backends.ErrUnsupported) {
				refusal = err
				continue
			}
			seconds = append(seconds, must(r, err).Seconds)
			if r.Objective != nil {
				solved++
			}
			if r.Status == backends.Optimal {
				optimal++
			}
		}
		mean := ""
		if seconds != nil {
			mean = figure(shiftedMean(seconds, 1))
		}
		row("`"+f.Name+"`", fmt.Sprint(len(all)), fmt.Sprint(len(seconds)), fmt.Sprint(solved), fmt.Sprint(optimal), mean)
		if refusal != nil {
			refusals = append(refusals, fmt.Sprintf("- `%s`: %v", f.Name, refusal))
		}
	}
	fmt.Println("\nTimes are geometric means, shifted by 1 s.")
	for _, line := range refusals {
		fmt.Println(line)
	}
}
