package backends

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/milp/milp/backends/internal/primal"
	"github.com/milp/milp/model"
)

var errNoSecondPath = fmt.Errorf("%w: the backend has no second way to search", ErrUnsupported)

// confirmation is the second search that [Confirm] asks for.
type confirmation struct {
	m       *model.Model
	search  Search
	options []Option
	o       Options
	first   Solver
}

// route is a solver, and the options that set its search apart.
type route struct {
	solver Solver
	name   string
	option Option
}

// routes returns the second path, and then the first again, to check a correction.
func (c confirmation) routes() []route {
	second := route{c.first, "a second search", func(o *Options) { o.SecondPath = true }}
	for _, other := range c.o.Confirmers {
		_, err := other.Version()
		if err == nil && other.Name() != c.first.Name() {
			second = route{other, other.Name(), func(o *Options) { o.Native = nil }}
			break
		}
	}
	again := route{c.first, c.first.Name() + " with another seed", Seed(c.o.Seed + 1)}
	return []route{second, again, second}
}

// run looks for a solution that refutes a claim. It returns the claim confirmed, or as it
// is if the second search does not finish, or else the corrected result.
func (c confirmation) run(ctx context.Context, claim *Result) *Result {
	sign := primal.Sign(c.m)
	for _, way := range c.routes() {
		if claim.Proof != ProofSolver || claim.Status == Unbounded {
			break
		}
		cutoff := c.toBeat(claim)
		options := forSearch(way.solver, append(slices.Clip(c.options), way.option))
		second, err := c.search(ctx, way.solver, append(options, Start(nil), OnProgress(nil), Cutoff(sign*cutoff))...)
		if err != nil {
			if ctx.Err() == nil {
				claim.Warn(Warning{WarnUnproved, "the claim could not be confirmed: " + err.Error()})
			}
			break
		}
		refuted := second.Status == Unbounded || second.HasSolution() && sign*second.Objective < cutoff
		if !refuted {
			if second.claims() {
				claim.Proof = ProofConfirmed
			}
			break
		}
		second.Nodes += claim.Nodes
		second.corrects(claim, way.name)
		claim = second
	}
	return claim
}

// toBeat returns the minimised objective below which a solution refutes a claim.
func (c confirmation) toBeat(claim *Result) float64 {
	value := primal.Sign(c.m) * claim.Bound
	if claim.Status == Optimal {
		value = primal.Sign(c.m) * claim.Objective
	}
	if math.IsInf(value, 0) {
		return value
	}
	return value - targetOf(c.o).Allowed(value)
}

// corrects notes in a result the false claim that it replaces.
func (r *Result) corrects(wrong *Result, finder string) {
	claimed := string(wrong.Status)
	if wrong.HasSolution() {
		claimed += fmt.Sprintf(" at %.10g", wrong.Objective)
	}
	if !wrong.claims() {
		claimed = fmt.Sprintf("a bound of %.10g", wrong.Bound)
	}
	r.inherit(wrong)
	r.Warn(Warning{WarnCorrected, fmt.Sprintf("corrected: %s claimed %s, and %s found a better point", wrong.Backend, claimed, finder)})
}
