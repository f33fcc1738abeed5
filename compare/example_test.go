package compare_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/milp/milp/compare"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/tire"
)

func ExampleSetups() {
	problem := tire.Problem()
	setups, err := compare.Setups(problem, compare.Plan{Formulations: []string{"tangent"}, Methods: []string{"exact"}, Seeds: []int{1, 2}})
	if err != nil {
		log.Fatal(err)
	}
	for _, asked := range setups {
		resolved, err := problem.Resolve(asked)
		if err != nil {
			log.Fatal(err)
		}
		run := compare.NewRun(asked, resolved)
		fmt.Println(run.Label(), run.Seed)
	}
	// Output:
	// tangent/highs 1
	// tangent/highs 2
	// exact 1
	// exact 2
}

func ExampleMeasure() {
	problem := tire.Problem()
	options, err := problem.Resolve(formulations.Options{Formulation: "linear"})
	if err != nil {
		log.Fatal(err)
	}
	size := compare.Measure(context.Background(), problem, tire.New(7), options)
	fmt.Printf("%d variables, LP bound %.3f\n", size.Columns, *size.LPBound)
	// Output: 581 variables, LP bound 2.912
}

func ExampleRun_Key() {
	run, again, other := compare.Run{Method: "dp"}, compare.Run{Method: "dp"}, compare.Run{Method: "dp", Seed: 1}
	fmt.Println(run.Key("tsptw") == again.Key("tsptw"), run.Key("tsptw") == other.Key("tsptw"))
	// Output: true false
}

// A run that failed is not found, so that it is done again.
func ExampleLog_Find() {
	folder, err := os.MkdirTemp("", "runs")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(folder)
	run := &compare.Run{Method: "dp"}
	for range 2 {
		runs, _, err := compare.OpenLog(context.Background(), filepath.Join(folder, "runs.jsonl"))
		if err != nil {
			panic(err)
		}
		if runs.Find("tsptw", run) == nil {
			fmt.Println("running:", runs.Append(run.Failed("tsptw", "north", 2, errors.New("no memory"))))
		}
		runs.Close()
	}
	// Output:
	// running: <nil>
	// running: <nil>
}

func ExampleReport_Incomplete() {
	record := (&compare.Run{Method: "dp"}).Failed("tsptw", "north", 2, errors.New("no memory"))
	record.Environment = compare.NewEnvironment(nil)
	record.Shard = &compare.Shard{Index: 2, Count: 3, Plan: "a", Runs: 3}
	report := compare.NewReport([]*compare.Record{record})
	fmt.Println(report.Incomplete())
	if err := report.CSV(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// [only 1 of the 3 runs of a comparison in 3 shards are here; the shards with no run: 1, 3]
	// instance,run,status,seed,columns,rows,nonzeros,LP bound,LP gap %,objective,bound,nodes,cuts,failures,time,primal integral,proof
	// north,dp,failed,0,,,,,,,,,,,2.0000,,
}
