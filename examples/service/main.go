// Command service packs knapsacks over HTTP. Each request has its own model, and its
// solve ends at a time limit or when the client goes away.
//
//	curl -d '{"capacity":50,"items":[{"name":"tent","weight":30,"value":120}]}' localhost:8080/pack
package main

import (
	"encoding/json"
	"flag"
	"log"
	"net/http"
	"time"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/model"
)

type item struct {
	Name          string
	Weight, Value float64
}

func (i item) String() string { return i.Name }

type answer struct {
	Status backends.Status `json:"status"`
	Value  float64         `json:"value"`
	Take   []string        `json:"take"`
}

func pack(w http.ResponseWriter, r *http.Request) {
	var in struct {
		Capacity float64
		Items    []item
	}
	if err := json.NewDecoder(http.MaxBytesReader(w, r.Body, 1<<20)).Decode(&in); err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	m := model.New("knapsack")
	take := model.Over(m, "take", in.Items, model.Integer, 0, 1)
	m.Add("capacity", take.DotFunc(func(i item) float64 { return i.Weight }).LE(in.Capacity))
	m.Maximize(take.DotFunc(func(i item) float64 { return i.Value }))
	if err := m.Err(); err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	res, err := highs.New().Solve(r.Context(), m, backends.TimeLimit(2*time.Second), backends.Threads(1))
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	if err := res.Err(); err != nil {
		http.Error(w, err.Error(), http.StatusUnprocessableEntity)
		return
	}
	out := answer{Status: res.Status, Value: res.Objective}
	for i, v := range take.All() {
		if res.Bool(v) {
			out.Take = append(out.Take, i.Name)
		}
	}
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(out) // only a client that has gone can make this fail
}

func main() {
	address := flag.String("address", "localhost:8080", "the host and port to listen on")
	flag.Parse()
	http.HandleFunc("POST /pack", pack)
	log.Println("listening on", *address)
	log.Fatal(http.ListenAndServe(*address, nil))
}
