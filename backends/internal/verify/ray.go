package verify

import (
	"context"
	"math"
	"slices"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/primal"
	"github.com/milp/milp/certificate"
	"github.com/milp/milp/model"
)

// followRay reports whether the objective improves for ever from the best solution, and if
// so makes that the answer. Solvers call many such models optimal.
func (j *Judge) followRay(ctx context.Context) bool {
	if j.Point == nil || !j.seesEveryConstraint() {
		return false
	}
	ray := primal.FaceRay(ctx, j.Reference, j.Point, j.SolveLP)
	if ray == nil {
		return false
	}
	for _, direction := range []model.Point{ray, primal.Tilted(&j.a, ray)} {
		evidence := &certificate.Certificate{Point: j.Point, Ray: direction}
		verdict, err := certificate.Check(context.WithoutCancel(ctx), j.Reference, evidence)
		if err == nil && verdict.Unbounded {
			j.unbounded(evidence)
			return true
		}
	}
	// The ray holds to a solver's tolerance, and no more.
	j.unbounded(nil)
	j.Ray = ray
	return true
}

// seesEveryConstraint reports whether a ray of the rows says anything about the model. It
// does not with lazy constraints, or with logic that the engine has taken natively.
func (j *Judge) seesEveryConstraint() bool { return !j.separates() && len(j.a.Generals) == 0 }

// unbounded makes that the answer. Without evidence, it is the solver's word.
func (j *Judge) unbounded(evidence *certificate.Certificate) {
	j.Answer = Answer{Status: driver.Unbounded, Value: model.Inf, Bound: -model.Inf, Nodes: j.Nodes, Iterations: j.Iterations}
	if evidence != nil {
		j.Certified, j.Certificate, j.Ray = true, evidence, evidence.Ray
	}
}

// relaxationHasRay reports whether the relaxation may be unbounded. Solvers then say
// "infeasible" of models that have solutions.
func (j *Judge) relaxationHasRay(ctx context.Context) bool {
	return j.seesEveryConstraint() && !primal.HasSpecial(&j.a) && len(j.a.QuadRows) == 0 && primal.Ray(ctx, primal.Relaxation(j.a), j.SolveLP) != nil
}

// weighUnbounded takes the claim that an integer model's relaxation is unbounded or
// infeasible. It takes a solution and a ray to tell which.
func (j *Judge) weighUnbounded(ctx context.Context) error {
	switch {
	case len(j.a.Quadratic) == 0 && !slices.ContainsFunc(j.a.Cost, func(cost float64) bool { return cost != 0 }):
		return j.weighBound(ctx, model.Inf)
	case j.confined():
		j.NeedsPoint = j.Point == nil
		return doubt("the solver claims that the model is unbounded, and its bounds rule that out")
	case j.separates():
		j.unbounded(nil) // without its lazy constraints, at least
		return nil
	case j.Point == nil:
		j.NeedsPoint = true
		return doubt("the solver claims that the model is unbounded, and gives no solution")
	case j.followRay(ctx):
		return nil
	case j.mayCurveAway() && ctx.Err() == nil:
		j.unbounded(nil)
		return nil
	}
	return doubt("the solver claims that the model is unbounded, and it has no ray")
}

// mayCurveAway reports whether the objective could fall for ever along a curve, which no
// certificate shows.
func (j *Judge) mayCurveAway() bool {
	return !j.confined() && (len(j.a.QuadRows) > 0 || len(j.a.Quadratic) > 0 && j.Objective == nil)
}

// confined reports whether the bounds alone keep the objective from falling for ever.
func (j *Judge) confined() bool {
	a := &j.a
	for k, cost := range a.Cost {
		if cost > 0 && math.IsInf(a.Lower[k], 0) || cost < 0 && math.IsInf(a.Upper[k], 0) {
			return false
		}
	}
	return !slices.ContainsFunc(a.Quadratic, func(q model.QuadEntry) bool {
		return math.IsInf(a.Upper[q.I]-a.Lower[q.I]+a.Upper[q.J]-a.Lower[q.J], 0)
	})
}
