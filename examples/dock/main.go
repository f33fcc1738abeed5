// Command dock plans a day at a loading dock over HTTP, at the least cost of waiting. It
// is the service that the tutorial ends with.
//
//	curl --data-binary @monday.csv localhost:8080/plan
package main

import (
	"encoding/json"
	"fmt"
	"log"
	"net/http"
	"time"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/backends/worker"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/csvdata"
)

// periods is the number of quarter hours in a day.
const periods = 96

type truck struct {
	Arrival, Duration, Deadline int
	Cost                        float64
}

type slot struct {
	Truck string
	Start int
}

func (t truck) fitsInADay() bool {
	return t.Arrival >= 0 && t.Deadline <= periods && t.Duration > 0 && t.Duration <= periods
}

func readDay(w http.ResponseWriter, r *http.Request) ([]string, map[string]truck, error) {
	body := http.MaxBytesReader(w, r.Body, 1<<14)
	names, trucks, err := csvdata.Read[string, truck](r.Context(), body, "request", "truck", "arrival", "duration", "deadline", "cost")
	if err != nil {
		return nil, nil, err
	}
	for _, name := range names {
		if !trucks[name].fitsInADay() {
			return nil, nil, fmt.Errorf("%s needs a positive duration, and times from 0 to %d", name, periods)
		}
	}
	return names, trucks, nil
}

func build(names []string, trucks map[string]truck) (*model.Model, *model.Family[slot]) {
	var slots []slot
	for _, name := range names {
		t := trucks[name]
		for start := range periods {
			if t.Arrival <= start && start+t.Duration <= t.Deadline {
				slots = append(slots, slot{name, start})
			}
		}
	}
	m := model.New("dock")
	use := model.Over(m, "use", slots, model.Integer, 0, 1)
	ofTruck := model.GroupBy(use, names, func(s slot) string { return s.Truck })
	model.AddOver(m, "once", names, func(name string) model.Constraint { return ofTruck.Sum(name).EQ(1) })
	for t := range periods {
		busy := use.SumIf(func(s slot) bool { return s.Start <= t && t < s.Start+trucks[s.Truck].Duration })
		if len(busy.Terms()) > 0 {
			m.Add("dock", busy.LE(1), t)
		}
	}
	m.Minimize(use.DotFunc(func(s slot) float64 {
		t := trucks[s.Truck]
		return t.Cost * float64(s.Start-t.Arrival)
	}))
	return m, use
}

func plan(w http.ResponseWriter, r *http.Request) {
	names, trucks, err := readDay(w, r)
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	m, use := build(names, trucks)
	res, err := worker.New(highs.New()).Solve(r.Context(), m, backends.TimeLimit(5*time.Second))
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	if err := res.Err(); err != nil {
		http.Error(w, err.Error(), http.StatusUnprocessableEntity)
		return
	}
	answer := map[string]any{"status": res.Status, "proof": res.Proof, "cost": res.Objective, "plan": use.Values(res).Nonzero()}
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(answer) // only a client that has gone can make this fail
}

func main() {
	http.HandleFunc("POST /plan", plan)
	log.Println("listening on localhost:8080")
	log.Fatal(http.ListenAndServe("localhost:8080", nil))
}
