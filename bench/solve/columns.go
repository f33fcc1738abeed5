package main

import (
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/backends/scip"
	"github.com/milp/milp/callbacks"
	"github.com/milp/milp/model"
)

// stock is a cutting-stock problem.
type stock struct {
	widths []int
	orders []float64
}

const rollWidth = 10_000

// pattern returns the pieces of most value that fit on a roll, by dynamic programming.
func (s stock) pattern(dual func(i int) float64) (counts map[int]float64, value float64) {
	worth, last := make([]float64, rollWidth+1), make([]int, rollWidth+1)
	for i, width := range s.widths {
		// The widths ascend, so narrower pieces may already be worth as much as this one.
		price := dual(i)
		if price <= worth[width] {
			continue
		}
		for room := width; room <= rollWidth; room++ {
			if with := worth[room-width] + price; with > worth[room] {
				worth[room], last[room] = with, i
			}
		}
	}
	counts = map[int]float64{}
	for room := rollWidth; worth[room] > 0; room -= s.widths[last[room]] {
		counts[last[room]]++
	}
	return counts, worth[rollWidth]
}

// master builds the LP over some patterns.
func (s stock) master(patterns []map[int]float64) *model.Model {
	m, made := model.New("rolls"), make([]model.Expr, len(s.widths))
	rolls := m.Vars("rolls", model.Continuous, 0, model.Inf, len(patterns))
	for k, counts := range patterns {
		for i, count := range counts {
			made[i] = made[i].PlusTerm(count, rolls[k])
		}
	}
	for i, order := range s.orders {
		m.Add("demand", made[i].GE(order), i)
	}
	m.Minimize(model.Sum(rolls...))
	return m
}

func columns(ctx context.Context, _ []string) {
	rng := rand.New(rand.NewPCG(1, 300))
	var s stock
	var first []map[int]float64
	for range 300 {
		s.widths, s.orders = append(s.widths, 1000+rng.IntN(4000)), append(s.orders, float64(10+rng.IntN(90)))
	}
	slices.Sort(s.widths)
	for i, width := range s.widths {
		first = append(first, map[int]float64{i: float64(rollWidth / width)})
	}
	header("Cutting stock, 300 widths", "LP value", "Rounds", "In all, s", "Master, ms a round, by quarter of the run")
	var master []float64
	var began, priced time.Time
	price := func(dual func(int) float64) (map[int]float64, float64) {
		master = append(master, 1000*time.Since(priced).Seconds())
		defer func() { priced = time.Now() }()
		return s.pattern(dual)
	}
	report := func(way string, run func() float64) {
		master, began, priced = nil, time.Now(), time.Now()
		value, quarters := run(), ""
		for part := range slices.Chunk(master, (len(master)+3)/4) {
			quarters += fmt.Sprintf(", %.1f", stat.Mean(part, nil))
		}
		row(way, fmt.Sprintf("%.3f", value), len(master), time.Since(began).Seconds(), quarters[2:])
	}
	for _, solver := range []backends.Solver{highs.New(), scip.New()} {
		report("`Generate` on "+solver.Name(), func() float64 {
			m := s.master(first)
			return must(callbacks.Generate(ctx, solver, m, callbacks.Pricing{Price: func(_ context.Context, dual func(model.Row) float64) ([]callbacks.Column, error) {
				counts, _ := price(func(i int) float64 { return dual(m.Row(i)) })
				column := callbacks.Column{Cost: 1}
				for _, i := range slices.Sorted(maps.Keys(counts)) {
					column.Entries = append(column.Entries, model.Entry{Row: m.Row(i), Coef: counts[i]})
				}
				return []callbacks.Column{column}, nil
			}}, backends.Relax())).Objective
		})
	}
	report("Rebuilding each round on highs", func() float64 {
		for patterns := first; ; {
			m := s.master(patterns)
			r := must(highs.New().Solve(ctx, m))
			counts, value := price(func(i int) float64 { return r.Dual(m.Row(i)) })
			patterns = append(slices.Clip(patterns), counts)
			if value <= 1+2e-7 {
				return r.Objective
			}
		}
	})
}
