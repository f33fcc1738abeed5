// Command suites measures the five problems on the public benchmark sets, which
// it finds through MILP_DATA. It prints a row for each run, and then a tally.
//
//	go run ./bench/suites [flags] tire|mesh|tsptw|carseq|csplib|spheres
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/backends/lpsolve"
	"github.com/milp/milp/backends/scip"
	"github.com/milp/milp/formulations"
)

var (
	only        = flag.String("only", "", "run only instances whose names match this expression")
	method      = flag.String("method", "", "the method")
	formulation = flag.String("formulation", "", "the formulation")
	backend     = flag.String("backend", "", "the backend: highs, scip, lpsolve or race")
	limit       = flag.Duration("limit", time.Minute, "the time limit of each run")
	threads     = flag.Int("threads", 0, "the threads of each run")
	seed        = flag.Int("seed", 0, "the seed")
	noStart     = flag.Bool("no-start", false, "give exact methods no start")
	early       = flag.Bool("early", false, "interrupt a run once it reaches its reference value, which only this program knows")
)

var solvers = map[string]backends.Solver{
	"": nil, "highs": highs.New(), "scip": scip.New(), "lpsolve": lpsolve.New(), "race": backends.Race(highs.New(), scip.New(), lpsolve.New()),
}

// trial is one instance, and the values that it is measured against.
type trial struct {
	name  string
	solve func(context.Context, formulations.Options) (formulations.Summary, error)
	// goals holds, by name, values to be at least as good as.
	goals map[string]float64
}

func solver[I, S any](p *formulations.Problem[I, S], load func(context.Context) (I, error)) func(context.Context, formulations.Options) (formulations.Summary, error) {
	return func(ctx context.Context, o formulations.Options) (formulations.Summary, error) {
		in, err := load(ctx)
		if err != nil {
			return formulations.Summary{}, err
		}
		r, err := p.Solve(ctx, in, o)
		if err != nil {
			return formulations.Summary{}, err
		}
		return r.Summary, nil
	}
}

func main() {
	flag.Parse()
	suite, ok := suites[flag.Arg(0)]
	pattern, err := regexp.Compile(*only)
	if !ok || err != nil {
		log.Fatalf("name a suite (%v), and give -only a valid expression", slices.Sorted(maps.Keys(suites)))
	}
	if _, ok := solvers[*backend]; !ok {
		log.Fatalf("there is no backend %q", *backend)
	}
	tally, slowest := map[string]int{}, 0.0
	for _, t := range suite() {
		if pattern.MatchString(t.name) {
			slowest = max(slowest, t.run(tally))
		}
	}
	fmt.Printf("tally %v; slowest proof %.2f s\n", tally, slowest)
}

// run returns the time to a proof, or 0.
func (t trial) run(tally map[string]int) float64 {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	reached := map[string]float64{}
	sign := 1.0
	if flag.Arg(0) == "mesh" {
		sign = -1
	}
	o := formulations.Options{Method: *method, Formulation: *formulation, TimeLimit: *limit, Threads: *threads, Seed: *seed, NoStart: *noStart, Solver: solvers[*backend]}
	o.OnProgress = func(p formulations.Progress) {
		for name, goal := range t.goals {
			if _, met := reached[name]; !met && p.Objective != nil && sign**p.Objective <= sign*goal {
				reached[name] = p.Seconds
			}
		}
		if *early && len(reached) == len(t.goals) && len(reached) > 0 {
			stop()
		}
	}
	tally["runs"]++
	s, err := t.solve(ctx, o)
	if err != nil {
		tally["errors"]++
		fmt.Printf("%s\terror: %v\n", t.name, err)
		return 0
	}
	show := func(x *float64) float64 {
		if x == nil {
			return math.NaN()
		}
		return *x
	}
	fmt.Printf("%s\t%s\t%.11g\tbound %.11g\t%.2f s\t%s %v", t.name, s.Status, show(s.Objective), show(s.Bound), s.Seconds, strings.TrimSpace(s.Method+" "+s.Backend), s.Counts)
	for _, name := range slices.Sorted(maps.Keys(t.goals)) {
		if seconds, met := reached[name]; met {
			tally[name]++
			fmt.Printf("\t%s %.11g met at %.2f s", name, t.goals[name], seconds)
		} else {
			fmt.Printf("\t%s %.11g MISSED", name, t.goals[name])
		}
	}
	fmt.Println()
	if s.Status != backends.Optimal {
		return 0
	}
	tally["proved"]++
	return s.Seconds
}
