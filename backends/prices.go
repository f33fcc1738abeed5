package backends

import (
	"context"
	"fmt"
	"slices"

	"github.com/milp/milp/backends/internal/lower"
	"github.com/milp/milp/backends/internal/primal"
	"github.com/milp/milp/internal/tolerance"
	"github.com/milp/milp/model"
)

// Prices returns the duals and reduced costs at a solution of an integer model. It keeps
// every choice that the solution makes, and solves the LP that is left: integers are fixed,
// the indicators that apply become rows, and semi-continuous variables and members of sets
// stay off or on. The result's status, bound and proof are those of that LP.
//
// Fixing the integers and asking for [Relax] is not the same, as that relaxes the other choices.
func Prices(ctx context.Context, solver Solver, m *model.Model, solution model.Point, options ...Option) (*Result, error) {
	if err := m.Err(); err != nil {
		return nil, err
	}
	if solution == nil {
		return nil, fmt.Errorf("%w to take prices at", ErrNoSolution)
	}
	if err := m.Check(solution, tolerance.Feasibility); err != nil {
		return nil, err
	}
	if rows := m.Arrays().QuadRows; len(rows) > 0 {
		return nil, fmt.Errorf("%w: a model has no prices with the quadratic row %s", ErrUnsupported, rows[0].Name)
	}
	expanded, extend, err := lower.ExpandLogic(m, nil)
	if err != nil {
		return nil, err
	}
	r, err := Solve(ctx, solver, fixedAt(expanded, extend(solution)), append(slices.Clip(options), Relax())...)
	if err != nil {
		return nil, err
	}
	priced := r.about(m)
	priced.duals, priced.reduced = r.duals, r.reduced
	return priced, nil
}

// fixedAt returns the continuous model that a solution's choices leave of m.
func fixedAt(m *model.Model, solution model.Point) *model.Model {
	a := m.Arrays()
	point := primal.Snap(&a, solution)
	face := primal.FixedFace(a, point)
	fixed := m.Clone()
	fixed.DropSpecial()
	for j, kind := range a.Kind {
		if kind != model.Continuous {
			fixed.SetKind(m.Var(j), model.Continuous)
		}
		if face.Lower[j] != a.Lower[j] || face.Upper[j] != a.Upper[j] {
			fixed.SetBounds(m.Var(j), face.Lower[j], face.Upper[j])
		}
	}
	for k, indicator := range a.Indicators {
		if point.Bool(indicator.If) == indicator.Is {
			fixed.Add("indicator", indicator.Then, k)
		}
	}
	return fixed
}
