package backends

import (
	"context"
	"sync"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/condition"
	"github.com/milp/milp/backends/internal/lift"
	"github.com/milp/milp/backends/internal/primal"
	"github.com/milp/milp/backends/internal/search"
	"github.com/milp/milp/internal/tolerance"
	"github.com/milp/milp/model"
)

// lpSource solves the LPs of polishing and proving, on a solver or on its assistant. Its
// answers are not checked here. It is safe for concurrent use.
type lpSource struct {
	solver Solver

	once   sync.Once
	engine Engine
	err    error
}

// open settles which solver serves, and returns an error if that is not installed.
func (s *lpSource) open() error {
	s.once.Do(func() {
		s.engine, s.err = s.solver.NewEngine()
		assisted, ok := s.engine.(driver.Assisted)
		if s.err != nil || !ok {
			return
		}
		s.solver = assisted.Assistant()
		s.engine.Close()
		s.engine, s.err = s.solver.NewEngine()
	})
	return s.err
}

func (s *lpSource) close() {
	if s.engine != nil && s.err == nil {
		s.engine.Close()
	}
}

func (s *lpSource) newLP(a model.Arrays) (driver.LP, error) {
	if err := s.open(); err != nil {
		return nil, err
	}
	if relaxer, ok := s.engine.(driver.Relaxer); ok {
		return relaxer.NewLP(a)
	}
	return search.NewLP(s.solver, a), nil
}

// solve is a [primal.SolveLP].
func (s *lpSource) solve(ctx context.Context, a model.Arrays, strict bool) Outcome {
	if len(a.Cost) == 0 || primal.RoundBounds(&a) || s.open() != nil {
		return search.Stopped()
	}
	survey := condition.Examine(&a)
	if survey.Huge {
		out := solveOnce(ctx, s.solver, a, condition.Plan{Scale: survey.Hard, Bounds: condition.Dropped}, strict)
		if out.Status == Optimal && condition.Modest(out.Point) {
			return out
		}
	}
	return solveOnce(ctx, s.solver, a, condition.Plan{Scale: survey.Hard}, strict)
}

// solveOnce runs an engine of its own on one thread, and returns its claim unchecked. A
// failure is a claim of nothing.
func solveOnce(ctx context.Context, solver Solver, a model.Arrays, plan condition.Plan, strict bool) Outcome {
	conditioned, err := condition.Apply(ctx, a, plan, model.Inf)
	if err != nil {
		return search.Stopped()
	}
	o := Options{Threads: 1}
	if strict {
		o.Tolerance = tolerance.Strict
	}
	link := search.Link{Solver: solver}
	defer link.Close()
	claim, err := link.Run(ctx, conditioned.Arrays, search.Revision{}, o)
	if err != nil {
		return search.Stopped()
	}
	return lift.Way{Scale: conditioned.Scale, EngineVars: len(a.Cost), Vars: len(a.Cost)}.Claim(claim)
}
