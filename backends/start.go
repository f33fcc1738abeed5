package backends

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/milp/milp/backends/internal/condition"
	"github.com/milp/milp/backends/internal/primal"
	"github.com/milp/milp/internal/tolerance"
	"github.com/milp/milp/model"
)

// completionTime is the most that filling in a partial start may take. It also
// takes no more than a fifth of the time left.
const completionTime = 10 * time.Second

// completeStart returns the start that the options amount to. A partial one is
// filled in by a search with its values fixed, which is not taken to its end.
func completeStart(ctx context.Context, solver Solver, m *model.Model, o Options) (model.Point, []Warning, error) {
	if len(o.PartialStart) == 0 || o.Relax || m.Err() != nil {
		return o.Start, nil, nil
	}
	leftOut := func(why string) (model.Point, []Warning, error) {
		return o.Start, []Warning{{WarnStart, "the partial start was left out: " + why}}, nil
	}
	fixed, a := m.Clone(), m.Arrays()
	for _, v := range slices.SortedFunc(maps.Keys(o.PartialStart), func(x, y model.Var) int { return x.Index() - y.Index() }) {
		if !m.Has(v) {
			return nil, nil, fmt.Errorf("%w: a variable of the partial start %w", ErrOption, model.ErrForeign)
		}
		x, j := o.PartialStart[v], v.Index()
		inside := min(max(x, a.Lower[j]), a.Upper[j])
		if a.Kind[j].IsSemi() && math.Abs(x) <= tolerance.Feasibility {
			inside = 0
		} else if a.Kind[j].IsInteger() {
			inside = math.Round(inside)
		}
		if !(math.Abs(x-inside) <= tolerance.Feasibility) {
			return leftOut(fmt.Sprintf("%s cannot be %v", m.VarName(v), x))
		}
		fixed.Fix(v, inside)
	}
	limit := completionTime
	if deadline, ok := ctx.Deadline(); ok {
		limit = min(limit, max(time.Until(deadline)/5, time.Millisecond))
	}
	r, err := Solve(ctx, solver, fixed, NoConfirm(), TimeLimit(limit), Gap(0.01), Threads(o.Threads), Seed(o.Seed))
	switch {
	case err != nil:
		return leftOut(err.Error())
	case r.Status == Infeasible:
		return leftOut("no feasible point has its values")
	case !r.HasSolution():
		return leftOut("no point with its values was found in time")
	case o.Start != nil && m.Check(o.Start, tolerance.Feasibility) == nil && primal.Sign(m)*(a.Objective(o.Start)-r.Objective) <= 0:
		return o.Start, nil, nil
	default:
		return r.Point, nil, nil
	}
}

// startOnly returns the search that finds nothing but the start.
func startOnly(m *model.Model) Search {
	return func(_ context.Context, solver Solver, options ...Option) (*Result, error) {
		if _, err := solver.Version(); err != nil {
			return nil, err
		}
		r, start := NewResult(m, nil), Collect(options...).Start
		if start == nil {
			return r, m.Err()
		}
		if err := m.Check(start, tolerance.Feasibility); err != nil {
			r.Warn(Warning{WarnStart, "the start was left out: " + err.Error()})
			return r, m.Err()
		}
		return NewResult(m, slices.Clone(start)), m.Err()
	}
}

// takeStart gives a feasible start to the judge, and prepares it for the engine.
func (r *run) takeStart(ctx context.Context) {
	if r.request.Start == nil || r.lowered.Relaxed {
		return
	}
	var start model.Point
	err := r.session.model.Check(r.request.Start, tolerance.Feasibility)
	if err == nil {
		start, err = r.judge.Offer(ctx, r.lowered.Extend(r.request.Start))
	}
	if err != nil {
		r.warn(WarnStart, "the start was left out: %v", err)
		return
	}
	searches := r.branches() || len(r.lowered.Arrays.Quadratic) > 0 && r.able.Quadratic
	if !searches || r.judge.Value > r.judge.Cutoff {
		return
	}
	r.start = start
	if len(start) < len(r.lowered.Arrays.Cost) && !r.lowered.NeedsTangents {
		r.start = r.lowerStart(ctx, start)
	}
}

// lowerStart solves for the variables that lowering has added. It returns nil, with a
// warning, if that fails.
func (r *run) lowerStart(ctx context.Context, start model.Point) model.Point {
	fixed := r.lowered.Arrays
	fixed.Lower, fixed.Upper, fixed.Quadratic = slices.Clone(fixed.Lower), slices.Clone(fixed.Upper), nil
	copy(fixed.Lower, start)
	copy(fixed.Upper, start)
	plan := condition.Plan{Scale: r.planWith(r.survey.Hard).Scale}
	out := solveOnce(ctx, r.session.solver, fixed, plan, false)
	if out.Point == nil {
		r.warn(WarnStart, "the start is kept as a fallback only, since sets, indicators or semi-continuous variables add columns")
		return nil
	}
	return primal.Snap(&fixed, out.Point)
}
