package main

import (
	"bytes"
	"cmp"
	"context"
	_ "embed"
	"encoding/json"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"time"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/cpsat"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/backends/scip"
	"github.com/milp/milp/model"
)

type task struct{ Machine, Length int }

// shop holds the tasks of each job, in order.
type shop [][]task

func newShop(size int, seed uint64) shop {
	rng := rand.New(rand.NewPCG(seed, uint64(size)))
	jobs := make(shop, size)
	for j := range jobs {
		for _, machine := range rng.Perm(size) {
			jobs[j] = append(jobs[j], task{machine, 1 + rng.IntN(99)})
		}
	}
	return jobs
}

func (jobs shop) model() *model.Model {
	horizon := 0
	for _, job := range jobs {
		for _, t := range job {
			horizon += t.Length
		}
	}
	m := model.New("job shop")
	start := m.Vars2("start", model.Integer, 0, float64(horizon), len(jobs), len(jobs))
	starts, lengths := make([][]model.Var, len(jobs)), make([][]float64, len(jobs))
	var ends []model.Expr
	for j, job := range jobs {
		for k, t := range job {
			starts[t.Machine] = append(starts[t.Machine], start[j][k])
			lengths[t.Machine] = append(lengths[t.Machine], float64(t.Length))
			end := start[j][k].PlusConst(float64(t.Length))
			if k+1 < len(job) {
				m.Add("order", end.AtMost(start[j][k+1]), j, k)
			} else {
				ends = append(ends, end)
			}
		}
	}
	for machine := range starts {
		m.Require("machine", model.NoOverlap(starts[machine], lengths[machine]), machine)
	}
	m.Minimize(model.Max(m, "makespan", ends...))
	return m
}

//go:embed jobshop.py
var pythonProgram string

// inPython returns the optimum, or 0 at the time limit, and the seconds of building and solving.
func (jobs shop) inPython(ctx context.Context, python string, seed int) (optimum, seconds float64) {
	command := exec.CommandContext(ctx, python, "-c", pythonProgram)
	request := map[string]any{"jobs": jobs, "seed": seed, "workers": runtime.GOMAXPROCS(0), "limit": limit.Seconds()}
	command.Stdin = bytes.NewReader(must(json.Marshal(request)))
	command.Stderr = os.Stderr
	must(fmt.Sscan(string(must(command.Output())), &optimum, &seconds))
	return optimum, seconds
}

// onCPSAT counts the time of building, as inPython does.
func (jobs shop) onCPSAT(ctx context.Context, options ...backends.Option) (*backends.Result, float64) {
	began := time.Now()
	r := must(cpsat.New().Solve(ctx, jobs.model(), append(options, backends.TimeLimit(*limit))...))
	return r, time.Since(began).Seconds()
}

// shopTimes holds the seconds in Python, on cpsat without the prover, and with it.
type shopTimes [3][]float64

func (s *shopTimes) add(seconds [3]float64) {
	for k := range s {
		s[k] = append(s[k], seconds[k])
	}
}

// jobShops gives the mean over some seeds for CP-SAT, whose time varies much from run to run.
// The ratios leave out the seeds on which a run met the time limit, which would pull them to 1.
func jobShops(ctx context.Context, args []string) {
	const shops, seeds = 4, 3
	must(cpsat.New().Version())
	must(highs.New().Version())
	header("Shop", "Makespan", "OR-Tools in Python, s", "`cpsat`, solver's word, s", "`cpsat`, by default, s", "Its proof", "HiGHS, s", "SCIP, s")
	for _, size := range []int{10, 12} {
		var finished shopTimes
		for number := range uint64(shops) {
			name, jobs := fmt.Sprintf("%d × %d, no. %d", size, size, number+1), newShop(size, number+1)
			if !isSelected(name) {
				continue
			}
			var all shopTimes
			var last *backends.Result
			for seed := 1; seed <= seeds; seed++ {
				var seconds [3]float64
				var optimum float64
				optimum, seconds[0] = jobs.inPython(ctx, args[0], seed)
				_, seconds[1] = jobs.onCPSAT(ctx, backends.Seed(seed), backends.NoConfirm())
				last, seconds[2] = jobs.onCPSAT(ctx, backends.Seed(seed))
				if last.Status == backends.Optimal && optimum != 0 && last.Objective != optimum {
					log.Fatalf("%s: we have %v, and OR-Tools has %v", name, last, optimum)
				}
				all.add(seconds)
				if optimum != 0 && slices.Max(seconds[:]) < limit.Seconds() {
					finished.add(seconds)
				}
			}
			onHiGHS, onSCIP := timeSolve(ctx, highs.New(), jobs.model()), timeSolve(ctx, scip.New(), jobs.model())
			mustAgree(name, timing{result: last, finished: last.Status == backends.Optimal}, onHiGHS, onSCIP)
			mean := func(k int) string { return figure(shiftedMean(all[k], 0)) }
			row(name, fmt.Sprint(last.Objective), mean(0), mean(1), mean(2), cmp.Or(string(last.Proof), "open"), onHiGHS.String(), onSCIP.String())
		}
		if runs := len(finished[0]); runs > 0 {
			ratio := func(k int) string { return figure(shiftedMean(finished[k], 0) / shiftedMean(finished[0], 0)) }
			row(fmt.Sprintf("Ratio of geometric means, over %d finished runs", runs), "", ratio(0), ratio(1), ratio(2), "", "", "")
		}
	}
}
