// Package soak solves many small instances in every way, and counts the claims that
// brute force contradicts.
package soak

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"runtime"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/internal/parallel"
	"github.com/milp/milp/internal/testenv"
)

// Plan describes the soak of one problem.
type Plan[I, S any] struct {
	Problem *formulations.Problem[I, S]
	// Draw returns an instance and its optimum, which is infinite if it has no solution.
	Draw func(*rand.Rand) (I, float64)
	// Methods are tried beside every formulation on every backend.
	Methods []string
	// Partial names the formulations that need not settle an instance.
	Partial map[string]bool
	// Quick is how many instances are drawn, unless MILP_SOAK is full or a number.
	Quick int
}

const fullCount = 2000

// Run fails on any false claim, or if 0.1 % of the solves settle nothing.
func (p Plan[I, S]) Run(t *testing.T) {
	count := p.Quick
	if setting := os.Getenv("MILP_SOAK"); setting == "full" {
		count = fullCount
	} else if n, err := strconv.Atoi(setting); err == nil {
		count = n
	}
	var solves, wrong, unsettled, failed int
	ways := p.ways(t)
	var mu sync.Mutex
	_ = parallel.Each(t.Context(), runtime.GOMAXPROCS(0), count, func(ctx context.Context, seed int) error {
		in, optimum := p.Draw(rand.New(rand.NewPCG(uint64(seed), 12)))
		for _, o := range ways {
			r, err := p.Problem.Solve(ctx, in, o)
			mu.Lock()
			solves++
			var fault string
			switch {
			case err != nil:
				failed, fault = failed+1, err.Error()
			case contradicts(r.Summary, optimum):
				wrong, fault = wrong+1, "FALSE: "+describe(r.Summary)
			case r.Status != backends.Optimal && r.Status != backends.Infeasible && !p.Partial[o.Formulation]:
				unsettled, fault = unsettled+1, describe(r.Summary)
			}
			if fault != "" && wrong+unsettled+failed <= 30 {
				t.Logf("seed %d, %s: %s; the optimum is %.12g", seed, label(o), fault, optimum)
			}
			mu.Unlock()
		}
		return nil
	})
	t.Logf("%s soak: %d instances, %d solves, %d false claims, %d unsettled, %d errors", p.Problem.Name, count, solves, wrong, unsettled, failed)
	if wrong > 0 || 1000*(unsettled+failed) >= solves {
		t.Fail()
	}
}

func (p Plan[I, S]) ways(t *testing.T) (ways []formulations.Options) {
	for _, noStart := range []bool{false, true} {
		o := formulations.Options{NoStart: noStart, Threads: 1, TimeLimit: 30 * time.Second}
		for _, o.Method = range p.Methods {
			ways = append(ways, o)
		}
		o.Method = formulations.MethodMILP
		for _, o.Solver = range testenv.Solvers(t) {
			for _, f := range p.Problem.Formulations {
				o.Formulation = f.Name
				if noStart || !p.Partial[f.Name] {
					ways = append(ways, o)
				}
			}
		}
	}
	return ways
}

// contradicts reports a status, objective or bound that cannot be. It allows for
// rounding only: a miss of 1 in a billion is a miss.
func contradicts(s formulations.Summary, optimum float64) bool {
	if math.IsInf(optimum, 0) {
		return s.Objective != nil
	}
	sign, allowance := 1.0, 2e-6+1e-12*math.Abs(optimum)
	if s.Maximize {
		sign = -1
	}
	return s.Status == backends.Infeasible ||
		s.Status == backends.Optimal && sign*(*s.Objective-optimum) > allowance ||
		s.Objective != nil && sign*(optimum-*s.Objective) > allowance ||
		s.Bound != nil && sign*(*s.Bound-optimum) > allowance
}

func describe(s formulations.Summary) string {
	show := func(x *float64) string {
		if x == nil {
			return "none"
		}
		return fmt.Sprintf("%.12g", *x)
	}
	return fmt.Sprintf("%s at %s with the bound %s (%s)", s.Status, show(s.Objective), show(s.Bound), s.Stop)
}

func label(o formulations.Options) string {
	text := o.Method
	if o.Solver != nil {
		text = o.Formulation + " on " + o.Solver.Name()
	}
	if o.NoStart {
		text += " with no start"
	}
	return text
}
