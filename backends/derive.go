package backends

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/milp/milp/backends/internal/lower"
	"github.com/milp/milp/backends/internal/primal"
	"github.com/milp/milp/internal/tolerance"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/linearize"
)

// lowerByDerivedBounds lowers a model whose big Ms no single row gives. It takes
// bounds from the LP relaxation, and if those are not enough, from that LP held to
// the objective of some solution, which cuts off no optimum.
func lowerByDerivedBounds(ctx context.Context, solver Solver, m *model.Model, threads int) (*model.Model, error) {
	d := deriver{solver: solver, bounded: m.Clone(), relaxation: lower.WithoutSpecial(m), threads: threads}
	rows, refusal := d.lower(ctx)
	if !errors.Is(refusal, linearize.ErrUnbounded) {
		return rows, refusal
	}
	refusal = fmt.Errorf("%w, and neither the rows nor the objective imply one; give it one, or use the backend scip, which needs none", refusal)
	if len(m.Arrays().Quadratic) > 0 {
		return nil, refusal
	}
	objective, found := d.anyObjective(ctx)
	if !found {
		return nil, refusal
	}
	sign := primal.Sign(m)
	d.relaxation.Add("objective", m.Objective().Times(sign).LE(sign*objective+100*tolerance.Slack(objective)))
	rows, err := d.lower(ctx)
	if errors.Is(err, linearize.ErrUnbounded) {
		return nil, refusal
	}
	return rows, err
}

// deriver gives bounded the bounds that relaxation implies.
type deriver struct {
	solver              Solver
	bounded, relaxation *model.Model
	threads             int
}

func (d deriver) lower(ctx context.Context) (*model.Model, error) {
	session := Open(d.solver, d.relaxation)
	defer session.Close()
	for _, v := range openVars(d.bounded) {
		a := d.bounded.Arrays()
		least, err := d.extreme(ctx, session, v, -1, a.Lower[v.Index()])
		if err != nil {
			return nil, err
		}
		most, err := d.extreme(ctx, session, v, 1, a.Upper[v.Index()])
		if err != nil {
			return nil, err
		}
		d.bounded.SetBounds(v, least, most)
	}
	return linearize.Lower(d.bounded)
}

// extreme returns a variable's upper bound if sign is 1, and its lower one if that is -1.
// It is the declared one, unless that is infinite and the relaxation has another.
func (d deriver) extreme(ctx context.Context, session *Session, v model.Var, sign, declared float64) (float64, error) {
	if !math.IsInf(declared, 0) {
		return declared, nil
	}
	d.relaxation.Maximize(v.Times(sign))
	r, err := session.Solve(ctx, Relax(), Threads(d.threads))
	switch {
	case err != nil || ctx.Err() != nil:
		return 0, errors.Join(err, ctx.Err())
	case r.Status == Optimal:
		// A round number well past the bound: one at the tolerance troubles solvers.
		return sign * math.Ceil(r.Bound+math.Abs(r.Bound)/16+0.5), nil
	case r.Status == Infeasible:
		return sign, nil // the model has no point, with any bound
	}
	return declared, nil
}

// anyObjective returns the objective of a solution within guessed bounds, if it finds one.
func (d deriver) anyObjective(ctx context.Context) (objective float64, found bool) {
	a := d.bounded.Arrays()
	for _, reach := range []float64{1e4, 1e8} {
		trial := d.bounded.Clone()
		for _, v := range openVars(d.bounded) {
			least, most := a.Lower[v.Index()], a.Upper[v.Index()]
			trial.SetBounds(v, finiteOr(least, min(most, 0)-reach), finiteOr(most, max(least, 0)+reach))
		}
		r, err := Solve(ctx, d.solver, trial, NoConfirm(), Threads(d.threads), Gap(0.1))
		if err == nil && r.HasSolution() {
			return r.Objective, true
		}
	}
	return 0, false
}

func finiteOr(bound, guess float64) float64 {
	if math.IsInf(bound, 0) {
		return guess
	}
	return bound
}

// openVars returns the variables of sets, indicators and minimum lots that lack a bound.
func openVars(m *model.Model) (open []model.Var) {
	a := m.Arrays()
	special := make([]bool, len(a.Kind))
	for _, set := range a.Sets {
		for _, v := range set.Vars {
			special[v.Index()] = true
		}
	}
	for _, indicator := range a.Indicators {
		for _, t := range indicator.Then.Expr.Terms() {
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
