// Package verify is the last stage of a solve. It weighs claims against the user's own
// model: it makes their points exact and checks them, holds their bounds against what is
// known, and has the prover back them with certificates.
//
// All objective values here are minimised: those of a maximisation are negated.
package verify

import (
	"context"
	"fmt"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/convex"
	"github.com/milp/milp/backends/internal/primal"
	"github.com/milp/milp/certificate"
	"github.com/milp/milp/internal/tolerance"
	"github.com/milp/milp/model"
)

// Question is what a solve is to answer.
type Question struct {
	// User is the model that solutions must satisfy. Reference is the same with its logic
	// expanded, and has the variables of the points here.
	User, Reference *model.Model
	// Objective is set if the objective is quadratic and convex.
	Objective *convex.Form
	// Cutoff is the value above which solutions are of no interest, or +Inf.
	Cutoff float64
	Target tolerance.Target
	// Lazy holds the separators of constraints that the model leaves out. It may be nil.
	Lazy *driver.Tree

	// SolveLP and NewLP reach a solver, for polishing and proving. Neither is trusted.
	SolveLP    primal.SolveLP
	NewLP      func(model.Arrays) (driver.LP, error)
	Threads    int
	Priorities map[model.Var]int
}

// Answer is what is known so far.
type Answer struct {
	// Status is Unknown until a claim is upheld, even if there is a point. Infeasible means
	// that no solution beats the cutoff.
	Status driver.Status
	// Point is the best checked solution, or nil, and Value its objective, or +Inf.
	Point model.Point
	Value float64
	// Bound is a value that no solution beats.
	Bound float64
	// Certified says that the status does not rest on a solver's word.
	Certified bool
	// Certificate has passed the checker. It may prove a bound, and no status.
	Certificate *certificate.Certificate

	Ray           model.Point
	Duals, Farkas []float64
	Basis         []driver.BasisStatus
	// Stop is set if a search was stopped.
	Stop              driver.Stop
	Nodes, Iterations int64
}

// Judge weighs the claims about one question, and keeps the best of each. It is for one
// goroutine at a time.
type Judge struct {
	Question
	Answer
	// NeedsPoint says that the last claim was of a ray, with no solution for it to start from.
	NeedsPoint bool

	// a is the reference as a minimisation.
	a model.Arrays
	// heard is the best solution that the present search has reported on its way.
	heard      model.Point
	heardValue float64
}

// New returns a judge that knows nothing yet.
func New(q Question) *Judge {
	return &Judge{
		Question: q, Answer: Answer{Status: driver.Unknown, Value: model.Inf, Bound: -model.Inf},
		a: primal.Minimization(q.Reference.Arrays()), heardValue: model.Inf,
	}
}

// doubt returns the reason why a claim is not upheld.
func doubt(reason string) error { return fmt.Errorf("%w: %s", driver.ErrNumerical, reason) }

// Weigh takes a claim. It returns nil if that ends the solve, because the claim is upheld
// or the search was stopped. Otherwise the error wraps [driver.ErrNumerical] and says what
// is wrong. The judge keeps any part that checks.
func (j *Judge) Weigh(ctx context.Context, claim driver.Outcome) error {
	j.Nodes += claim.Nodes
	j.Iterations += claim.Iterations
	j.NeedsPoint = false
	point, fault := j.takePoint(ctx, claim)
	switch {
	case claim.Status == driver.Unknown:
		return j.weighStop(ctx, claim)
	case claim.Status == driver.Optimal && fault != nil:
		j.takeBound(claim.Bound)
		return fmt.Errorf("%w: %w", driver.ErrNumerical, fault)
	case claim.Status == driver.Optimal && claim.Duals != nil && j.isContinuous():
		return j.weighDuals(ctx, claim, point)
	case claim.Status == driver.Optimal:
		return j.weighBound(ctx, claim.Bound)
	case j.isContinuous():
		return j.diagnose(ctx, claim)
	case claim.Status == driver.Infeasible && !j.relaxationHasRay(ctx):
		return j.weighBound(ctx, model.Inf)
	}
	return j.weighUnbounded(ctx)
}

func (j *Judge) weighStop(ctx context.Context, claim driver.Outcome) error {
	if claim.Bound < model.Inf {
		j.takeBound(claim.Bound)
	}
	j.Stop = claim.Stop
	if ctx.Err() != nil || claim.Stop == "" {
		j.Stop = driver.StopOf(ctx)
	}
	return nil
}

// Refutes reports whether the best solution lies below a bound by more than rounding explains.
func (j *Judge) Refutes(bound float64) bool {
	return j.Value+tolerance.Slack(j.Value) < min(bound, j.Cutoff)
}

// takeBound keeps a solver's bound, unless it is NaN or a solution refutes it.
func (j *Judge) takeBound(bound float64) {
	if j.Status == driver.Unknown && bound > -model.Inf && !j.Refutes(bound) {
		j.Bound = bound
	}
}

// weighBound takes the bound of a finished search, which is +Inf if it found nothing.
func (j *Judge) weighBound(ctx context.Context, bound float64) error {
	j.takeBound(bound)
	switch {
	case j.Refutes(bound):
		return doubt("the solver's bound excludes a feasible point")
	case !j.closed(bound):
		return doubt("the solver's bound does not meet its solution")
	case j.followRay(ctx):
		return nil
	case ctx.Err() != nil && j.Point != nil && !j.confined():
		j.Bound, j.Stop = -model.Inf, driver.StopOf(ctx) // there was no time to rule out a ray
		return nil
	}
	j.Bound = bound
	j.uphold(false)
	return nil
}

// closed reports whether a bound leaves no room for a better solution.
func (j *Judge) closed(bound float64) bool {
	return bound == model.Inf || j.Target.Met(min(j.Value, j.Cutoff), bound)
}

// uphold sets the status of a question that is closed.
func (j *Judge) uphold(certified bool) {
	j.Status, j.Certified = driver.Optimal, certified
	if j.Point == nil || j.Value > j.Cutoff {
		j.Status = driver.Infeasible
	}
}

// isContinuous reports whether the model is an LP, or has no more than a quadratic objective.
func (j *Judge) isContinuous() bool { return !primal.IsDiscrete(&j.a) && len(j.a.QuadRows) == 0 }

func (j *Judge) isLinear() bool { return len(j.a.Quadratic)+len(j.a.QuadRows) == 0 }

func (j *Judge) separates() bool { return j.Lazy != nil && j.Lazy.Integer != nil }
