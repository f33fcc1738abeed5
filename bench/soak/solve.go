package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/command"
	"github.com/milp/milp/backends/cpsat"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/backends/lpsolve"
	"github.com/milp/milp/backends/scip"
	"github.com/milp/milp/internal/medium"
	"github.com/milp/milp/model/linearize"
	"github.com/milp/milp/model/modelfile"
)

// The ways in which a solve fails.
const (
	falseClaim = "false"
	crashed    = "crashed"
	hung       = "hung"
	failed     = "error"
	unsettled  = "unsettled"
	refused    = "refused"
)

// verdict is how one solve went.
type verdict struct {
	Failure, Proof, Detail string
	Hard                   bool
	Seconds                float64
}

var checkings = map[string][]backends.Option{
	"default":    nil,
	"confirm":    {backends.Confirm()},
	"no-confirm": {backends.NoConfirm()},
	"certify":    {backends.Certify()},
}

// newSolve returns a function that solves a seed's model as the flags say.
func newSolve() (func(seed uint64) verdict, error) {
	solvers := map[string]backends.Solver{
		"highs": highs.New(), "scip": scip.New(), "cpsat": cpsat.New(), "lpsolve": lpsolve.New(),
		"cbc": command.CBC(), "glpk": command.GLPK(),
	}
	solver, known := solvers[*backend]
	if !known {
		return nil, fmt.Errorf("there is no backend %q", *backend)
	}
	if _, err := solver.Version(); err != nil {
		return nil, err
	}
	options, known := checkings[*checking]
	if !known {
		return nil, fmt.Errorf("there is no checking %q", *checking)
	}
	options = append(options, backends.TimeLimit(*limit), backends.Threads(*threads))
	return func(seed uint64) verdict {
		c := medium.Generate(seed)
		began := time.Now()
		result, err := backends.Solve(context.Background(), solver, c.Model, options...)
		v := judge(c, result, err)
		v.Hard = c.Hard
		v.Seconds = time.Since(began).Seconds()
		return v
	}, nil
}

func judge(c medium.Case, r *backends.Result, err error) verdict {
	if errors.Is(err, backends.ErrUnsupported) || errors.Is(err, linearize.ErrUnbounded) {
		return verdict{Failure: refused, Detail: "refused: " + err.Error()}
	}
	if err != nil {
		return verdict{Failure: failed, Detail: "error: " + err.Error()}
	}
	v := verdict{Proof: string(r.Proof), Detail: r.String()}
	lie := c.Falsehood(medium.Claim{Status: string(r.Status), Point: r.Point, Objective: r.Objective, Bound: r.Bound})
	switch {
	case lie != "":
		v.Failure = falseClaim
		v.Detail = fmt.Sprintf("FALSE: %v, but %s; the optimum is %.10g", r, lie, c.Optimum)
	case r.Status == backends.Feasible || r.Status == backends.Unknown:
		v.Failure = unsettled
	}
	return v
}

func writeModel(path string, seed uint64) error {
	c := medium.Generate(seed)
	fmt.Printf("seed %d, %s: %s %.10g\n", seed, c.Family, c.Status, c.Optimum)
	return modelfile.Write(context.Background(), path, c.Model, modelfile.WriteOptions{})
}
