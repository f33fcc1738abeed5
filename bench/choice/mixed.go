package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/auto"
	"github.com/milp/milp/backends/cpsat"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/backends/scip"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/mesh"
	"github.com/milp/milp/formulations/tire"
	"github.com/milp/milp/formulations/tsptw"
	"github.com/milp/milp/internal/dataset"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/mps"
)

type entry struct {
	name  string
	build func() *model.Model
}

func sized(name string, build func(size int) *model.Model, sizes ...int) (entries []entry) {
	for _, size := range sizes {
		entries = append(entries, entry{fmt.Sprint(name, " ", size), func() *model.Model { return build(size) }})
	}
	return entries
}

func formulated[I, S any](ctx context.Context, p *formulations.Problem[I, S], formulation, path string) entry {
	return entry{fmt.Sprint(p.Name, " ", formulation, " ", filepath.Base(path)), func() *model.Model {
		in := load(ctx, p, dataset.Path(filepath.Join(p.Name, path)))
		return must(p.Build(ctx, in, formulation)).Model
	}}
}

// mixedSet returns the models. Those at even positions are for choosing auto's rules, and the
// others are held out.
func mixedSet(ctx context.Context) []entry {
	var files []entry
	for _, name := range []string{"25fv47", "greenbea", "scrs8", "shell", "bell5", "egout", "flugpl", "gt2", "lseu", "p0548", "rgn", "klein1"} {
		files = append(files, entry{name, func() *model.Model {
			file := must(os.Open(dataset.Path("mps/" + name + ".mps")))
			defer file.Close()
			return must(mps.Read(ctx, file, mps.ReadOptions{}))
		}})
	}
	return slices.Concat(files,
		sized("job shop", func(size int) *model.Model { return newShop(size, 1).model() }, 8, 9),
		sized("sudoku", sudoku, 3, 4),
		sized("rota", rota, 24, 32),
		sized("facility", facility, 25, 20),
		sized("production", production, 6, 5),
		sized("knapsack", knapsack, 60, 50),
		sized("colouring", colouring, 36, 40),
		sized("covering", covering, 300, 250),
		sized("portfolio", portfolio, 25, 20),
		sized("tire linear", func(n int) *model.Model { return must(tire.Problem().Build(ctx, tire.New(n), "linear")).Model }, 10, 9),
		[]entry{
			formulated(ctx, mesh.Problem(), "flow", "projet_12_10_1.dat"),
			formulated(ctx, mesh.Problem(), "flow", "projet_12_10_2.dat"),
			formulated(ctx, mesh.Problem(), "levels", "projet_5_8_1.dat"),
			formulated(ctx, mesh.Problem(), "levels", "projet_5_8_2.dat"),
			formulated(ctx, tsptw.Problem(), "bigm", "Dumas/n40w40.001.txt"),
			formulated(ctx, tsptw.Problem(), "bigm", "Dumas/n40w40.002.txt"),
			formulated(ctx, tsptw.Problem(), "position", "Dumas/n20w60.001.txt"),
			formulated(ctx, tsptw.Problem(), "position", "Dumas/n20w60.002.txt"),
		})
}

// mixed counts a refusal, and a solve that is not finished, as the time limit.
func mixed(ctx context.Context, args []string) {
	half := slices.Index([]string{"tuning", "held-out"}, args[0])
	if half < 0 {
		log.Fatal("the halves are tuning and held-out")
	}
	solvers := []backends.Solver{highs.New(), scip.New(), cpsat.New(), auto.New()}
	const fastest = 4
	seconds := make([][]float64, len(solvers)+1)
	header("Model", "HiGHS", "SCIP", "CP-SAT", "`auto`", "The fastest", "`auto` chose")
	for i, e := range mixedSet(ctx) {
		if i%2 != half || !isSelected(e.name) {
			continue
		}
		m, cells := e.build(), []string{e.name}
		var timings []timing
		for k, solver := range solvers {
			t := timeSolve(ctx, solver, m)
			timings, cells = append(timings, t), append(cells, t.String())
			seconds[k] = append(seconds[k], t.seconds)
		}
		mustAgree(e.name, timings...)
		least := min(timings[0].seconds, timings[1].seconds, timings[2].seconds)
		seconds[fastest] = append(seconds[fastest], least)
		row(append(cells, figure(least), timings[3].result.Backend)...)
	}
	for _, shift := range []float64{0.1, 1} {
		cells := []string{fmt.Sprintf("Geometric mean, shifted by %v s", shift)}
		for _, column := range seconds {
			cells = append(cells, fmt.Sprintf("%.3f", shiftedMean(column, shift)))
		}
		row(append(cells, "")...)
	}
}
