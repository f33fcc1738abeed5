package verify

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/primal"
	"github.com/milp/milp/certificate"
	"github.com/milp/milp/internal/tolerance"
	"github.com/milp/milp/model"
)

// check is the test that every solution passes before it is kept or shown.
func (j *Judge) check(point model.Point, allowed float64) error {
	err := certificate.CheckSolution(j.Reference, point, allowed)
	if j.User == j.Reference {
		return err
	}
	// The user's own constraint has the better name.
	if own := certificate.CheckSolution(j.User, point[:j.User.NumVars()], tolerance.Feasibility); own != nil {
		return own
	}
	return err
}

// Hear takes a point that a search has met on its way. It returns the point made exact, or
// nil if that is no solution.
func (j *Judge) Hear(raw model.Point) model.Point {
	point := primal.Snap(&j.a, raw)
	if j.check(point, tolerance.Feasibility) != nil {
		return nil
	}
	if value := j.a.Objective(point); value < j.heardValue {
		j.heard, j.heardValue = point, value
	}
	return point
}

// Heard returns the objective of the best solution known, during a search too.
func (j *Judge) Heard() float64 { return min(j.heardValue, j.Value) }

// Offer keeps a solution that is near a point, if it is the best so far. It returns that
// solution, or else says which constraint the point breaks.
func (j *Judge) Offer(ctx context.Context, raw model.Point) (model.Point, error) {
	point, err := j.solutionNear(ctx, raw)
	if err != nil {
		return nil, err
	}
	j.keep(point)
	return point, nil
}

func (j *Judge) keep(point model.Point) {
	value := j.a.Objective(point)
	if !(value < j.Value) {
		return
	}
	j.Point, j.Value = point, value
	if j.Refutes(j.Bound) {
		j.Answer = Answer{Status: driver.Unknown, Point: point, Value: value, Bound: -model.Inf, Nodes: j.Nodes, Iterations: j.Iterations}
	}
}

// takePoint offers a claim's point, and returns what became of it. A solution that the
// solver met, and then lost or disowned, counts too.
func (j *Judge) takePoint(ctx context.Context, claim driver.Outcome) (point model.Point, err error) {
	if claim.Point != nil {
		point, err = j.Offer(ctx, claim.Point)
	}
	j.KeepHeard(ctx)
	return point, err
}

// KeepHeard ends a search, and keeps the best solution that it reported if none is as good.
func (j *Judge) KeepHeard(ctx context.Context) {
	if j.heard != nil && j.heardValue+tolerance.Slack(j.heardValue) < j.Value {
		_, _ = j.Offer(ctx, j.heard) // it has been checked
	}
	j.heard, j.heardValue = nil, model.Inf
}

// solutionNear makes a point exact. A solver may return 0.9999999 for a binary: we round
// it, and if the rest then leans on a tolerance, we solve for the continuous variables again.
func (j *Judge) solutionNear(ctx context.Context, raw model.Point) (model.Point, error) {
	if k := slices.IndexFunc(raw, math.IsNaN); k >= 0 {
		return nil, fmt.Errorf("%w: %s is NaN", model.ErrViolated, j.Reference.VarName(j.Reference.Var(k)))
	}
	point := primal.Snap(&j.a, raw)
	if !primal.IsDiscrete(&j.a) {
		return point, j.check(point, tolerance.Feasibility)
	}
	moved := math.Abs(j.a.Objective(point) - j.a.Objective(raw))
	exact := j.check(point, tolerance.Strict) == nil
	if exact && moved <= tolerance.Slack(j.a.Objective(point))/10 && !primal.NearlyBinds(&j.a, point) {
		return point, nil
	}

	fault := j.check(point, tolerance.Feasibility)
	if fault == nil && !j.isLinear() {
		return point, nil
	}
	polished := primal.Polish(ctx, j.Reference, point, j.SolveLP)
	if polished != nil && j.check(polished, tolerance.Feasibility) == nil && j.Admits(polished) {
		return polished, nil
	}
	return point, fault
}

// Admits reports whether the lazy constraints, if there are any, hold at a solution.
func (j *Judge) Admits(point model.Point) bool {
	if !j.separates() {
		return true
	}
	_, accepted := j.Lazy.Integer(point)
	return accepted
}
