package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"path/filepath"

	"github.com/milp/milp/formulations/carseq"
	"github.com/milp/milp/formulations/mesh"
	"github.com/milp/milp/formulations/spheres"
	"github.com/milp/milp/formulations/tire"
	"github.com/milp/milp/formulations/tsptw"
	"github.com/milp/milp/internal/dataset"
)

var suites = map[string]func() []trial{
	"tire": tireSuite, "mesh": meshSuite, "tsptw": tsptwSuite, "carseq": carseqSuite, "csplib": csplibSuite, "spheres": spheresSuite,
}

func expected(set string) []dataset.Row {
	rows, err := dataset.Expected(set)
	if err != nil {
		log.Fatal(err)
	}
	return rows
}

// goals leaves out the values that the table does not have.
func goals(values map[string]float64) map[string]float64 {
	for name, value := range values {
		if math.IsNaN(value) {
			delete(values, name)
		}
	}
	return values
}

func fromFile[I any](read func(context.Context, string) (I, error), path ...string) func(context.Context) (I, error) {
	return func(ctx context.Context) (I, error) { return read(ctx, dataset.Path(filepath.Join(path...))) }
}

func tireSuite() (trials []trial) {
	add := func(n, least, most, harmonics int, goal map[string]float64) {
		in := tire.New(n)
		in.MinOcc, in.MaxOcc, in.Harmonics = []int{least}, []int{most}, harmonics
		load := func(context.Context) (*tire.Instance, error) { return in, nil }
		trials = append(trials, trial{fmt.Sprintf("(%d,%d,%d)K%d", n, least, most, harmonics), solver(tire.Problem(), load), goals(goal)})
	}
	column := "exact_optimum"
	if *formulation == "linear" {
		column = "linear_optimum"
	}
	for _, row := range expected("tire") {
		add(row.Int("N"), row.Int("min_occ"), row.Int("max_occ"), row.Int("harmonics"), map[string]float64{"optimum": row.Float(column) + 1e-6})
	}
	for _, limits := range [][2]int{{10, 40}, {1, 58}} {
		add(60, limits[0], limits[1], 90, map[string]float64{"3.70": 3.7, "3.50": 3.5})
	}
	return trials
}

func meshSuite() (trials []trial) {
	for _, row := range expected("mesh") {
		trials = append(trials, trial{
			row["file"], solver(mesh.Problem(), fromFile(mesh.ReadFile, "mesh", row["file"])),
			map[string]float64{"best_known": row.Float("best_known"), "better": row.Float("best_known") + 1},
		})
	}
	return trials
}

// tsptwSuite compares costs to 0.01, as the published ones are rounded.
func tsptwSuite() (trials []trial) {
	for _, row := range expected("tsptw") {
		trials = append(trials, trial{
			row["set"] + "/" + row["instance"], solver(tsptw.Problem(), fromFile(tsptw.ReadFile, "tsptw", row["set"], row["instance"])),
			map[string]float64{"best_known": row.Float("best_known") + 0.01, "better": row.Float("best_known") - 0.02},
		})
	}
	return trials
}

func carseqSuite() (trials []trial) {
	for _, row := range expected("carseq") {
		best := row.Float("best_2006")
		trials = append(trials, trial{
			row["set"] + "/" + row["instance"], solver(carseq.Problem(), fromFile(carseq.ReadFile, "carseq", row["set"], row["instance"])),
			goals(map[string]float64{"best_2006": best, "thesis": row.Float("thesis"), "level_1": math.Floor(best/1e6)*1e6 + 999_999}),
		})
	}
	return trials
}

func csplibSuite() (trials []trial) {
	for _, row := range expected("carseq/csplib") {
		if row["status"] == "satisfiable" {
			trials = append(trials, trial{row["file"], solver(carseq.Problem(), fromFile(carseq.ReadFile, "carseq", "csplib", row["file"])), map[string]float64{"zero": 0}})
		}
	}
	return trials
}

// paperRadii is Table 1 of Hifi and Yousef.
var paperRadii = map[int]float64{
	45: 4.40700316053521, 46: 4.44178542926357, 47: 4.47446547698958, 48: 4.49632831111380, 49: 4.51928918657509, 50: 4.55095440529171,
}

func spheresSuite() (trials []trial) {
	for _, row := range expected("spheres") {
		n, radius := row.Int("n"), row.Float("best_known_radius")
		goal := map[string]float64{"table": radius * (1 + 1e-6)}
		if paper, ok := paperRadii[n]; ok {
			goal["paper"] = paper * (1 + 1e-7)
		}
		if n > 60 {
			goal["half_percent"] = radius * 1.005
		}
		load := func(context.Context) (*spheres.Instance, error) { return &spheres.Instance{N: n}, nil }
		trials = append(trials, trial{fmt.Sprint("N=", n), solver(spheres.Problem(), load), goal})
	}
	return trials
}
