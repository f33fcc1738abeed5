package main

import (
	"context"
	"math/rand/v2"

	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/model"
)

// request is a MILP of five variables from 0 to 10, the first four of them
// integers, which maximises under three rows.
type request struct {
	Value  [5]float64
	Weight [3][5]float64
	Limit  [3]float64
}

// small solves 10,000 requests in turn, each from the numbers to the checked answer.
func small(ctx context.Context, folder []string) {
	rng, requests := rand.New(rand.NewPCG(1, 5)), make([]request, 10_000)
	for k := range requests {
		r := &requests[k]
		for j := range r.Value {
			r.Value[j] = float64(1 + rng.IntN(30))
			for i := range r.Limit {
				r.Weight[i][j], r.Limit[i] = float64(1+rng.IntN(20)), float64(30+rng.IntN(70))
			}
		}
	}
	total := 0.0
	seconds := best(1, func() {
		for _, r := range requests {
			m := model.New("request")
			x := append(m.Vars("n", model.Integer, 0, 10, 4), m.Continuous("y", 0, 10))
			for i, limit := range r.Limit {
				m.Add("limit", model.Dot(r.Weight[i][:], x).LE(limit), i)
			}
			m.Maximize(model.Dot(r.Value[:], x))
			total += must(highs.New().Solve(ctx, m)).Objective
		}
	})
	share(folder, requests, seconds, total)
}
