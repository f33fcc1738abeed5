package backends

import (
	"iter"

	"github.com/milp/milp/backends/internal/condition"
	"github.com/milp/milp/backends/internal/lower"
	"github.com/milp/milp/backends/internal/primal"
	"github.com/milp/milp/backends/internal/search"
	"github.com/milp/milp/model"
)

// method is what does the searching in an attempt.
type method int

const (
	byEngine method = iota
	byTangents
	byProver
	byInspection
)

// attempt is one way of putting a problem to a solver.
type attempt struct {
	method method
	plan   condition.Plan
	// strict tightens the solver's tolerances.
	strict bool
	// otherPath takes the engine's second path, or its first if the second was asked for.
	otherPath bool
	// anySolution leaves out the objective.
	anySolution bool
}

// attempts yields the ways to try, in turn, until an answer checks. Nearly every solve
// takes only the first.
func (r *run) attempts() iter.Seq[attempt] {
	return func(yield func(attempt) bool) {
		askedForPoint := false
		for _, next := range r.plan() {
			if !yield(next) {
				return
			}
			if r.judge.NeedsPoint && !askedForPoint && next.method == byEngine {
				askedForPoint, next.anySolution = true, true
				if !yield(next) {
					return
				}
			}
		}
	}
}

func (r *run) plan() []attempt {
	if r.lowered.Crossed {
		return []attempt{{method: byProver}}
	}
	if r.isTrivial() {
		return []attempt{{method: byInspection}}
	}
	if r.lowered.NeedsTangents {
		return []attempt{{method: byTangents}}
	}
	usual := r.usualAttempt()
	list := []attempt{usual}
	if usual.plan.Bounds == condition.Dropped {
		withBounds := usual
		withBounds.plan.Bounds = condition.Continuous
		list = append(list, withBounds)
	}
	strict := usual
	strict.strict = true
	list = append(list, strict)

	// The prover gives an LP no duals, and so comes last for one.
	discrete := primal.IsDiscrete(&r.lowered.Arrays)
	if discrete {
		list = append(list, attempt{method: byProver})
	}
	if r.lowered.Objective != nil && r.request.Tree == nil && !primal.HasSpecial(&r.lowered.Arrays) {
		list = append(list, attempt{method: byTangents})
	}
	mustScale := r.survey.Fault != nil || r.survey.Ignored != nil
	other := attempt{plan: r.planWith(mustScale || !usual.plan.Scale), otherPath: true}
	other.plan.ScaleBounds = r.survey.Ignored != nil
	otherStrict := other
	otherStrict.strict = true
	list = append(list, other, otherStrict)
	if !discrete {
		list = append(list, attempt{method: byProver})
	}
	return list
}

func (r *run) usualAttempt() attempt {
	usual := attempt{plan: r.planWith(r.survey.Hard)}
	if r.survey.Huge && !r.able.Exact {
		usual.plan.Bounds = condition.Dropped
	}
	return usual
}

// planWith returns the plan that scales, or that does not, as far as the problem allows.
func (r *run) planWith(scale bool) condition.Plan {
	a := &r.lowered.Arrays
	if !scale || r.able.Exact || len(a.Generals) > 0 || len(a.QuadRows) > 0 {
		return condition.Plan{}
	}
	return condition.Plan{Scale: true, Tighten: primal.IsDiscrete(a) && !primal.HasSpecial(a)}
}

// isTrivial reports whether the problem is one that no engine takes.
func (r *run) isTrivial() bool { return r.lowered.Crossed || len(r.lowered.Arrays.Cost) == 0 }

func (a attempt) arrays(lowered *lower.Problem) model.Arrays {
	arrays := lowered.Arrays
	if a.anySolution {
		arrays.Cost, arrays.Quadratic = make([]float64, len(arrays.Cost)), nil
	}
	return arrays
}

func (a attempt) cutoff(asked float64) float64 {
	if a.anySolution {
		return model.Inf
	}
	return asked
}

// revision tells the link whether the engine's copy can be brought up to date.
func (a attempt) revision(lowered *lower.Problem) search.Revision {
	if a.anySolution || a.plan.Tighten {
		return search.Revision{}
	}
	revision := search.RevisionOf(lowered.Model)
	revision.Scaled, revision.Form = a.plan.Scale, 2*int(a.plan.Bounds)
	if lowered.Relaxed {
		revision.Form++
	}
	return revision
}

// interpret returns what an engine's claim says about the problem itself.
func (a attempt) interpret(claim Outcome) Outcome {
	if !a.anySolution {
		return claim
	}
	claim.Bound = -model.Inf
	switch claim.Status {
	case Optimal:
		claim.Status = Unbounded // as the attempt before it claimed, and now with a solution
	case Infeasible, Unbounded:
		claim.Status, claim.Bound = Infeasible, model.Inf
	}
	return claim
}
