// Command jobshop orders the steps of several jobs on shared machines, so that the
// last job ends as early as it can.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"maps"
	"slices"

	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/csvdata"
)

type task struct {
	Job  string
	Step int
}

type work struct {
	Machine string
	Hours   float64
}

func build(tasks []task, needs map[task]work) (*model.Model, *model.Family[task]) {
	m := model.New("jobshop")
	start := model.Over(m, "start", tasks, model.Integer, 0, horizon(needs))
	starts, lengths := map[string][]model.Var{}, map[string][]float64{}
	var ends []model.Expr
	for t, begins := range start.All() {
		w := needs[t]
		starts[w.Machine] = append(starts[w.Machine], begins)
		lengths[w.Machine] = append(lengths[w.Machine], w.Hours)
		if next, ok := start.Lookup(task{t.Job, t.Step + 1}); ok {
			m.Add("order of "+t.Job, begins.PlusConst(w.Hours).AtMost(next), t.Step)
		} else {
			ends = append(ends, begins.PlusConst(w.Hours))
		}
	}
	for _, machine := range slices.Sorted(maps.Keys(starts)) {
		m.Require(machine, model.NoOverlap(starts[machine], lengths[machine]))
	}
	m.Minimize(model.Max(m, "makespan", ends...))
	return m, start
}

// horizon is how long the tasks take one after another.
func horizon(needs map[task]work) (hours float64) {
	for _, w := range needs {
		hours += w.Hours
	}
	return hours
}

func schedule(ctx context.Context, tasks []task, needs map[task]work) (starts model.Table[task], makespan float64, err error) {
	m, start := build(tasks, needs)
	res, err := highs.New().Solve(ctx, m)
	if err != nil {
		return starts, 0, err
	}
	return start.Values(res), res.Objective, res.Err()
}

func main() {
	path := flag.String("data", "examples/jobshop/tasks.csv", "the tasks")
	flag.Parse()
	tasks, needs, err := csvdata.ReadFile[task, work](context.Background(), *path)
	if err != nil {
		log.Fatal(err)
	}
	starts, makespan, err := schedule(context.Background(), tasks, needs)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("All is done after %v hours.\n\n%v", makespan, starts)
}
