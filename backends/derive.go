package backends

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/milp/milp/model"
	"github.com/milp/milp/model/linearize"
)

// lowerByDerivedBounds lowers a model whose big Ms no single row gives. It takes
// bounds from the LP relaxation, and if those are not enough, from that LP held to
// the objective of some solution, which cuts off no optimum.
func (s *Session) lowerByDerivedBounds(ctx context.Context, o Options) (*model.Model, error) {
	bounded, relaxation := s.model.Clone(), hull(s.model)
	quietly := []Option{NoConfirm(), Threads(o.Threads)}
	if err := deriveBounds(ctx, s.solver, bounded, relaxation, quietly); err != nil {
		return nil, err
	}
	plain, refusal := linearize.Lower(bounded)
	if !errors.Is(refusal, linearize.ErrUnbounded) {
		return plain, refusal
	}
	refusal = fmt.Errorf("%w, and neither the rows nor the objective imply one; give it one, or use the backend scip, which needs none", refusal)
	if len(s.model.Arrays().Quadratic) > 0 {
		return nil, refusal
	}
	for _, guess := range []float64{1e4, 1e8} {
		trial := bounded.Clone()
		for _, v := range openVars(bounded) {
			a, j := bounded.Arrays(), v.Index()
			trial.SetBounds(v, guessed(a.Lower[j], min(a.Upper[j], 0)-guess), guessed(a.Upper[j], max(a.Lower[j], 0)+guess))
		}
		r, err := Solve(ctx, s.solver, trial, append(quietly, Gap(0.1))...)
		if err != nil || !r.HasSolution() {
			continue
		}
		sign := senseOf(s.model)
		relaxation.Add("objective", s.model.Objective().Times(sign).LE(sign*r.Objective+100*slack(r.Objective, 0)))
		if err := deriveBounds(ctx, s.solver, bounded, relaxation, quietly); err != nil {
			return nil, err
		}
		if plain, err := linearize.Lower(bounded); err == nil {
			return plain, nil
		}
		break
	}
	return nil, refusal
}

func guessed(bound, guess float64) float64 {
	if math.IsInf(bound, 0) {
		return guess
	}
	return bound
}

// openVars returns the variables of sets, indicators and minimum lots that lack a bound.
func openVars(m *model.Model) (open []model.Var) {
	a := m.Arrays()
	special := make([]bool, len(a.Kind))
	for _, s := range a.Sets {
		for _, v := range s.Vars {
			special[v.Index()] = true
		}
	}
	for _, c := range a.Indicators {
		for _, t := range c.Then.Expr.Terms() {
			special[t.Var.Index()] = true
		}
	}
	for j, kind := range a.Kind {
		if (special[j] || kind.IsSemi()) && math.IsInf(a.Upper[j]-a.Lower[j], 0) {
			open = append(open, m.Var(j))
		}
	}
	return open
}

// deriveBounds gives m's open variables the bounds that an LP relaxation implies.
func deriveBounds(ctx context.Context, solver Solver, m, relaxation *model.Model, options []Option) error {
	session := Open(solver, relaxation)
	defer session.Close()
	for _, v := range openVars(m) {
		a, j := m.Arrays(), v.Index()
		bounds := [2]float64{a.Lower[j], a.Upper[j]}
		for side, sign := range []float64{-1, 1} {
			if !math.IsInf(bounds[side], 0) {
				continue
			}
			relaxation.Maximize(v.Times(sign))
			switch r, err := session.Solve(ctx, append(options, Relax())...); {
			case err != nil || ctx.Err() != nil:
				return errors.Join(err, ctx.Err())
			case r.Status == Optimal:
				// A round number well past the bound: one at the tolerance troubles solvers.
				bounds[side] = sign * math.Ceil(r.Bound+math.Abs(r.Bound)/16+0.5)
			case r.Status == Infeasible:
				bounds[side] = sign // the model has no point, with any bound
			}
		}
		m.SetBounds(v, bounds[0], bounds[1])
	}
	return nil
}
