package main

import (
	"maps"
	"math"
	"testing"

	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model/csvdata"
)

// shortest tries every order of starting the tasks, each as early as it can start.
// free says when each job and each machine is next free.
func shortest(needs map[task]work, next map[string]int, free map[string]float64, elapsed, best float64) float64 {
	done := true
	for job, step := range next {
		w, remains := needs[task{job, step}]
		done = done && !remains
		end := max(free[job], free[w.Machine]) + w.Hours
		if !remains || end >= best {
			continue
		}
		laterNext, laterFree := maps.Clone(next), maps.Clone(free)
		laterNext[job]++
		laterFree[job], laterFree[w.Machine] = end, end
		best = shortest(needs, laterNext, laterFree, max(elapsed, end), best)
	}
	if done {
		return min(elapsed, best)
	}
	return best
}

func TestTheScheduleIsAsShortAsEnumerationFinds(t *testing.T) {
	testenv.HiGHS(t)
	tasks, needs, err := csvdata.ReadFile[task, work](t.Context(), "tasks.csv")
	if err != nil {
		t.Fatal(err)
	}
	table, makespan, err := schedule(t.Context(), tasks, needs)
	if err != nil {
		t.Fatal(err)
	}
	starts, first := table.Map(), map[string]int{}
	for _, a := range tasks {
		first[a.Job] = 1
		for _, b := range tasks {
			follows := a.Job == b.Job && a.Step < b.Step
			queues := a != b && needs[a].Machine == needs[b].Machine && starts[a] <= starts[b]
			if (follows || queues) && starts[a]+needs[a].Hours > starts[b] {
				t.Errorf("%v starts before %v ends", b, a)
			}
		}
	}
	if want := shortest(needs, first, map[string]float64{}, 0, math.Inf(1)); makespan != want {
		t.Errorf("got %v, want %v", makespan, want)
	}
}
