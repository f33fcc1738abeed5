package backends

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/milp/milp/backends/internal/primal"
	"github.com/milp/milp/internal/tolerance"
	"github.com/milp/milp/model"
)

// Pareto returns the exact front of two objectives: one solution for each pair of
// values that no other point matches in both and beats in one, from the best for
// first to the best for second. Read the values with [Result.Value]. It ignores the
// model's own objective, and the levels' allowances. One time limit covers it all.
//
// For an LP it returns the corners, and the front is the line through them.
// Otherwise one objective must move in steps: its variables are integers, and its
// coefficients have at most four decimals.
func Pareto(ctx context.Context, solver Solver, m *model.Model, first, second Level, options ...Option) (*Solutions, error) {
	o := Collect(options...)
	if o.Cutoff != nil {
		return nil, fmt.Errorf("%w: a Pareto front takes no cutoff", ErrOption)
	}
	ctx, cancel := o.Context(ctx)
	defer cancel()
	f := &front{solver: solver, m: m, options: append(slices.Clip(options), Start(nil), PartialStart(nil)), list: &Solutions{Complete: true, Stop: StopDone}}
	for i, level := range []Level{first, second} {
		// Tolerances are relative, so a large constant would hide whole corners.
		goal := model.AsExpr(level.Objective)
		f.goals[i] = goal.PlusConst(-goal.Constant())
		if level.Maximize {
			f.goals[i] = f.goals[i].Times(-1)
		}
	}
	var err error
	a := m.Arrays()
	switch {
	case len(a.QuadRows) > 0 && (o.Relax || !primal.IsDiscrete(&a)):
		err = fmt.Errorf("%w: with the quadratic row %s, the front is a curve and has no corners", ErrUnsupported, a.QuadRows[0].Name)
	case o.Relax || !primal.IsDiscrete(&a):
		err = f.corners(ctx)
	case stepOf(m, f.goals[1]) > 0:
		err = f.walk(ctx, f.goals[0], f.goals[1])
	case stepOf(m, f.goals[0]) > 0:
		err = f.walk(ctx, f.goals[1], f.goals[0])
		slices.Reverse(f.list.Results)
	default:
		err = fmt.Errorf("%w: the front of an integer model is a finite list only if one objective has just integers, with coefficients of at most four decimals", ErrUnsupported)
	}
	if err != nil {
		return nil, err
	}
	return f.list, nil
}

// stepOf returns the amount by whose multiples e changes, or 0 if it has none.
func stepOf(m *model.Model, e model.Expr) float64 {
	const decimals = 1e4
	step := 0.0
	for _, t := range e.Terms() {
		scaled := math.Abs(t.Coef) * decimals
		size := math.Round(scaled)
		if !m.Kind(t.Var).IsInteger() || math.Abs(scaled-size) > 1e-12*scaled {
			return 0
		}
		for size > 0 {
			step, size = size, math.Mod(step, size)
		}
	}
	return cmp.Or(step/decimals, 1)
}

type front struct {
	solver  Solver
	m       *model.Model
	options []Option
	// goals are both minimised.
	goals [2]model.Expr
	list  *Solutions
}

// solve returns the proved optimum of ranked objectives, or nil.
func (f *front) solve(ctx context.Context, m *model.Model, goals ...model.Expr) (*Result, error) {
	var levels []Level
	for _, goal := range goals {
		levels = append(levels, Level{Objective: goal})
	}
	r, err := Lexicographic(ctx, f.solver, m, levels, f.options...)
	switch {
	case err != nil:
		return nil, err
	case r.Status == Unbounded:
		return nil, fmt.Errorf("%w: an objective is unbounded, so the front has no end", ErrNoSolution)
	case r.Status == Optimal:
		return r.about(f.m), nil
	case r.Status != Infeasible:
		f.list.Complete, f.list.Stop = false, r.Stop
	}
	return nil, nil
}

// walk takes the best point for lead that is a step better for stepped than the last.
func (f *front) walk(ctx context.Context, lead, stepped model.Expr) error {
	work, step := f.m.Clone(), stepOf(f.m, stepped)
	limit := work.Add("front", stepped.LE(model.Inf))
	for {
		r, err := f.solve(ctx, work, lead, stepped)
		if r == nil {
			return err
		}
		f.list.Results = append(f.list.Results, r)
		work.SetRowBounds(limit, -model.Inf, r.Value(stepped)-step/2)
	}
}

// resolution returns the least difference in a goal that makes a corner. A vertex is far
// more accurate than the tolerance on an optimum, which a large fixed part would swamp.
func resolution(r *Result, goal model.Expr) float64 {
	return max(tolerance.Slack(r.Value(goal))/1000, tolerance.Optimality)
}

// corners searches between two corners along the normal of the line that joins
// them, after Aneja and Nair ("Bicriteria transportation problem").
func (f *front) corners(ctx context.Context) error {
	a, b := f.goals[0], f.goals[1]
	first, err := f.solve(ctx, f.m, a, b)
	if first == nil {
		return err
	}
	f.list.Results = []*Result{first}
	last, err := f.solve(ctx, f.m, b, a)
	if last == nil || first.Value(b)-last.Value(b) <= resolution(last, b) {
		return err
	}
	f.list.Results = append(f.list.Results, last)
	for i := 0; i+1 < len(f.list.Results) && f.list.Complete; {
		left, right := f.list.Results[i], f.list.Results[i+1]
		run, drop := right.Value(a)-left.Value(a), left.Value(b)-right.Value(b)
		blend := a.Times(drop / (run + drop)).Plus(b.Times(run / (run + drop)))
		r, err := f.solve(ctx, f.m, blend, a)
		if err != nil {
			return err
		}
		if r != nil && r.Value(blend) < left.Value(blend)-resolution(left, blend) {
			f.list.Results = slices.Insert(f.list.Results, i+1, r)
		} else {
			i++
		}
	}
	return nil
}
