package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"strings"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/backends/lpsolve"
	"github.com/milp/milp/backends/scip"
	"github.com/milp/milp/internal/dataset"
	"github.com/milp/milp/model/modelfile"
)

// files times each model of the set mps, from the model in memory to the result.
func files(ctx context.Context, _ []string) {
	ways := []struct {
		solver backends.Solver
		option backends.Option
	}{
		{highs.New(), backends.NoConfirm()}, {highs.New(), backends.Gap(0)}, {scip.New(), backends.NoConfirm()}, {scip.New(), backends.Gap(0)},
		{backends.Race(highs.New(), scip.New(), lpsolve.New()), backends.Gap(0)},
	}
	header("File", "Proof on highs", "highs's word, ms", "highs, ms", "scip's word, ms", "scip, ms", "race, ms")
	sums := make([]float64, len(ways))
	line := func(name, proof string, seconds []float64) {
		cells := []any{name, proof}
		for _, s := range seconds {
			cells = append(cells, fmt.Sprintf("%.0f", 1000*s))
		}
		row(cells...)
	}
	for _, file := range must(dataset.Expected("mps")) {
		m, _, err := modelfile.Read(ctx, dataset.Path("mps/"+file["file"]))
		must(0, err)
		seconds, results := make([]float64, len(ways)), make([]*backends.Result, len(ways))
		for k, way := range ways {
			seconds[k] = best(3, func() { results[k] = must(backends.Solve(ctx, way.solver, m, way.option)) })
			sums[k] += seconds[k]
			if results[k].Status != results[0].Status || math.Abs(results[k].Objective/results[0].Objective-1) > 2e-6 {
				log.Fatalf("%s: %v and %v differ", file["file"], results[0], results[k])
			}
		}
		line(strings.TrimSuffix(file["file"], ".mps"), string(results[1].Proof), seconds)
	}
	line("In sum", "", sums)
}
