package verify

import (
	"context"
	"math"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/condition"
	"github.com/milp/milp/backends/internal/duality"
	"github.com/milp/milp/backends/internal/prove"
	"github.com/milp/milp/internal/tolerance"
	"github.com/milp/milp/model"
)

// weighDuals takes a claimed optimum of an LP or a convex QP. Its point has been checked.
// Duals are kept only if they belong to that point.
func (j *Judge) weighDuals(ctx context.Context, claim driver.Outcome, point model.Point) error {
	value := j.a.Objective(point)
	if j.Refutes(value) {
		return doubt("the solver's bound excludes a feasible point")
	}
	if !j.isLinear() {
		return j.weighQuadraticDuals(claim, point, value)
	}
	// A value below the bound is a point that gains by breaking a row.
	fits := func(allowed float64) bool {
		return math.Abs(value-duality.Bound(j.a, point, claim.Duals, allowed)) <= tolerance.Slack(value)
	}
	closely := fits(duality.Tolerance)
	if !closely && !fits(tolerance.Dual) {
		return doubt("the solver's duals do not show its solution to be optimal")
	}
	j.takeOptimum(claim, point, value)
	j.Prove(ctx, Attempt{Allowance: j.allowanceForLP(claim), Multipliers: claim.Duals, KeepPoint: true})
	if j.Status != driver.Unknown && (closely || j.Certified) {
		return nil
	}
	return doubt("the solver's duals are not accurate enough")
}

func (j *Judge) weighQuadraticDuals(claim driver.Outcome, point model.Point, value float64) error {
	if j.Objective == nil {
		return doubt("the solver's optimum may be a local one")
	}
	gap := j.Objective.Gap(&j.a, point, claim.Duals, tolerance.Slack(value))
	if !(math.Abs(gap) <= tolerance.Slack(value)) {
		return doubt("the solver's duals do not show its solution to be optimal")
	}
	j.takeOptimum(claim, point, value)
	j.Bound, j.Certified = value-gap, true
	return nil
}

func (j *Judge) takeOptimum(claim driver.Outcome, point model.Point, value float64) {
	j.Point, j.Value, j.Bound = point, value, value
	j.Duals, j.Basis = claim.Duals, claim.Basis
	j.uphold(false)
}

// allowanceForLP lets the prover solve an LP about twice more, if the solver's own
// multipliers are not enough.
func (j *Judge) allowanceForLP(claim driver.Outcome) prove.Allowance {
	work := 0.2 + 2*j.solverWork(0, claim.Iterations)
	return prove.Allowance{Assured: work, Usual: work, Most: work}
}

// diagnose takes the claim that a continuous model is infeasible or unbounded. Solvers
// often confuse the two.
func (j *Judge) diagnose(ctx context.Context, claim driver.Outcome) error {
	farkas := duality.Farkas(j.a, claim.Farkas)
	if farkas == nil && j.Point == nil {
		farkas = j.minimizeViolation(ctx)
	}
	switch {
	case j.followRay(ctx):
		return nil
	case j.Point != nil && claim.Status == driver.Unbounded && j.mayCurveAway() && ctx.Err() == nil:
		j.unbounded(nil)
		return nil
	case j.Point != nil:
		return doubt("the solver claims that the model is " + string(claim.Status) + ", and it has a solution and no ray")
	case farkas == nil && (claim.Status != driver.Infeasible || ctx.Err() != nil):
		return doubt("the solver claims that the model is " + string(claim.Status) + ", and gives no evidence")
	}
	j.Bound, j.Farkas = model.Inf, farkas
	j.uphold(false)
	j.Prove(ctx, Attempt{Allowance: j.allowanceForLP(claim), Multipliers: farkas})
	if j.Status != driver.Infeasible || farkas == nil && !j.Certified {
		return doubt("the solver claims that the model is infeasible, and that does not check")
	}
	return nil
}

// minimizeViolation solves the LP in which every row may give way. It returns a Farkas ray
// if that shows one, and otherwise offers its point.
func (j *Judge) minimizeViolation(ctx context.Context) (farkas []float64) {
	var scale *condition.Scale
	if condition.Examine(&j.a).Hard {
		scale = condition.NewScale(ctx, &j.a, false)
	}
	elastic := duality.Elastic(j.a, scale.RowUnit)
	for _, strict := range []bool{false, true} {
		out := j.SolveLP(ctx, elastic, strict)
		if out.Point == nil {
			return nil
		}
		farkas = duality.Farkas(j.a, out.Duals)
		if farkas != nil {
			return farkas
		}
		if _, err := j.Offer(ctx, out.Point[:len(j.a.Cost)]); err == nil {
			return nil
		}
	}
	return nil
}
