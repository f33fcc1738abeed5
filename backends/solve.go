package backends

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/milp/milp/backends/internal/condition"
	"github.com/milp/milp/backends/internal/lift"
	"github.com/milp/milp/backends/internal/lower"
	"github.com/milp/milp/backends/internal/search"
	"github.com/milp/milp/model"
)

// solve is the whole of a solve on one backend. It returns the first answer that the judge
// upholds, or else the best solution that any attempt found.
func (s *Session) solve(ctx context.Context, o Options) (*Result, error) {
	lowered, err := s.lower(ctx, o)
	if err != nil {
		return nil, err
	}
	r := s.newRun(ctx, lowered, o)
	defer r.close()

	var failure error
	for attempt := range r.attempts() {
		switch attempt.method {
		case byEngine:
			err = r.search(ctx, attempt)
		case byTangents:
			err = r.approximate(ctx)
		case byProver:
			err = r.prove(ctx, failure)
		case byInspection:
			err = r.judge.Weigh(ctx, search.WithoutVariables(lowered.Arrays))
		}
		if err != nil && !errors.Is(err, ErrNumerical) {
			return nil, fmt.Errorf("%s: %w", s.solver.Name(), err)
		}
		if err == nil || ctx.Err() != nil {
			return r.result(ctx), nil
		}
		failure = cmp.Or(failure, err)
		s.link.Close() // the next attempt must not start from what went wrong
	}
	return r.conclude(ctx, failure)
}

// search takes a lowered problem through the other four stages: condition, search, lift
// and verify. It returns nil if that ends the solve.
func (r *run) search(ctx context.Context, attempt attempt) error {
	lowered, err := r.loweredFor(ctx, attempt)
	if err != nil {
		return err
	}
	conditioned, err := condition.Apply(ctx, attempt.arrays(lowered), attempt.plan, attempt.cutoff(r.judge.Cutoff))
	if err != nil {
		return explain(lowered, err)
	}
	back := lift.Way{Scale: conditioned.Scale, EngineVars: len(lowered.Arrays.Cost), Vars: lowered.Reference.NumVars()}
	options := back.Options(r.engineOptions(attempt))

	claim, err := r.session.link.Run(ctx, conditioned.Arrays, attempt.revision(lowered), options)
	if err != nil {
		r.judge.KeepHeard(ctx)
		return explain(lowered, err)
	}
	r.warnOfIgnored(claim.Ignored)
	return r.judge.Weigh(ctx, attempt.interpret(back.Claim(claim)))
}

// prove lets the prover search for itself, where the solver's claims have not checked. It
// returns nil if that ends the solve.
func (r *run) prove(ctx context.Context, failure error) error {
	allowance, _ := r.judge.Allowance(ctx, true)
	r.judge.Prove(ctx, r.listeners.attempt(allowance))
	if !r.judge.Certified {
		return fmt.Errorf("%w: no claim of the solver's could be checked", ErrNumerical)
	}
	if failure != nil {
		r.warn(WarnCorrected, "the answer is the prover's, as %s ended in a %v", r.session.solver.Name(), failure)
	}
	return nil
}

// lower is the first stage.
func (s *Session) lower(ctx context.Context, o Options) (*lower.Problem, error) {
	if err := s.model.Err(); err != nil {
		return nil, err
	}
	target, err := s.target()
	if err != nil {
		return nil, err
	}
	if o.SecondPath && !target.SecondPath {
		return nil, errNoSecondPath
	}
	target.Relax, target.PreferRows = o.Relax, o.SecondPath
	target.Derive = func(m *model.Model) (*model.Model, error) { return lowerByDerivedBounds(ctx, s.solver, m, o.Threads) }
	return lower.For(s.model, target)
}

// load takes a model as far as the engine, as the first attempt would.
func (s *Session) load(ctx context.Context) error {
	lowered, err := s.lower(ctx, Options{})
	if err != nil {
		return err
	}
	r := s.newRun(ctx, lowered, Options{})
	defer r.close()
	first := r.usualAttempt()
	if r.isTrivial() || lowered.NeedsTangents {
		return nil
	}
	conditioned, err := condition.Apply(ctx, lowered.Arrays, first.plan, model.Inf)
	if err == nil {
		err = s.link.Load(conditioned.Arrays, first.revision(lowered))
	}
	return explain(lowered, err)
}
