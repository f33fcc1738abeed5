package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"time"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/model"
)

// timing is how one solve went.
type timing struct {
	// result is nil if the model was refused.
	result *backends.Result
	// seconds is the time limit, unless the solve was finished.
	seconds  float64
	finished bool
}

func timeSolve(ctx context.Context, solver backends.Solver, m *model.Model, options ...backends.Option) timing {
	must(solver.Version())
	began := time.Now()
	r, err := backends.Solve(ctx, solver, m, append(options, backends.TimeLimit(*limit))...)
	if errors.Is(err, backends.ErrUnsupported) || errors.Is(err, backends.ErrOption) {
		return timing{seconds: limit.Seconds()}
	}
	t := timing{result: must(r, err), seconds: time.Since(began).Seconds()}
	t.finished = r.Status == backends.Optimal || r.Status == backends.Infeasible
	if !t.finished {
		t.seconds = limit.Seconds()
	}
	return t
}

func (t timing) String() string {
	switch {
	case t.result == nil:
		return "refused"
	case t.finished:
		return figure(t.seconds)
	case t.result.HasSolution() && !math.IsInf(t.result.Bound, 0) && t.result.Objective != 0:
		return fmt.Sprintf("gap %.1f %%", 100*math.Abs(1-t.result.Bound/t.result.Objective))
	}
	return "open"
}

// mustAgree ends the program if two finished solves have different answers.
func mustAgree(name string, timings ...timing) {
	var first *backends.Result
	for _, t := range timings {
		switch {
		case !t.finished:
		case first == nil:
			first = t.result
		case t.result.Status != first.Status || math.Abs(t.result.Objective-first.Objective) > 1e-5*max(1, math.Abs(first.Objective)):
			log.Fatalf("%s: %s has %v, and %s has %v", name, first.Backend, first, t.result.Backend, t.result)
		}
	}
}
