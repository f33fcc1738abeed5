package backends

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/milp/milp/model"
)

// completionTime is the most that filling in a partial start may take. It also
// takes no more than a fifth of the time left.
const completionTime = 10 * time.Second

// completeStart returns the start that the options amount to. A partial one is
// filled in by a search with its values fixed, which is not taken to its end.
func completeStart(ctx context.Context, solver Solver, m *model.Model, o Options) (model.Point, []string, error) {
	if len(o.PartialStart) == 0 || o.Relax || m.Err() != nil {
		return o.Start, nil, nil
	}
	leftOut := func(why string) (model.Point, []string, error) {
		return o.Start, []string{"the partial start was left out: " + why}, nil
	}
	fixed, a := m.Clone(), m.Arrays()
	for _, v := range slices.SortedFunc(maps.Keys(o.PartialStart), func(x, y model.Var) int { return x.Index() - y.Index() }) {
		if !m.Has(v) {
			return nil, nil, fmt.Errorf("%w: a variable of the partial start %w", ErrOption, model.ErrForeign)
		}
		x, j := o.PartialStart[v], v.Index()
		inside := min(max(x, a.Lower[j]), a.Upper[j])
		if a.Kind[j].IsSemi() && math.Abs(x) <= checkTolerance {
			inside = 0
		} else if a.Kind[j].IsInteger() {
			inside = math.Round(inside)
		}
		if !(math.Abs(x-inside) <= checkTolerance) {
			return leftOut(fmt.Sprintf("%s cannot be %v", m.VarName(v), x))
		}
		fixed.Fix(v, inside)
	}
	limit := completionTime
	if deadline, ok := ctx.Deadline(); ok {
		limit = min(limit, max(time.Until(deadline)/5, time.Millisecond))
	}
	switch r, err := Solve(ctx, solver, fixed, NoConfirm(), TimeLimit(limit), Gap(0.01), Threads(o.Threads), Seed(o.Seed)); {
	case err != nil:
		return leftOut(err.Error())
	case r.Status == Infeasible:
		return leftOut("no feasible point has its values")
	case !r.HasSolution():
		return leftOut("no point with its values was found in time")
	case o.Start != nil && m.Check(o.Start, checkTolerance) == nil && senseOf(m)*(a.Objective(o.Start)-r.Objective) <= 0:
		return o.Start, nil, nil
	default:
		return r.Point, nil, nil
	}
}
