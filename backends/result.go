package backends

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/milp/milp/backends/internal/primal"
	"github.com/milp/milp/backends/internal/search"
	"github.com/milp/milp/backends/internal/verify"
	"github.com/milp/milp/certificate"
	"github.com/milp/milp/internal/tolerance"
	"github.com/milp/milp/model"
)

// Result is the checked outcome of a solve.
type Result struct {
	Status Status
	Stop   Stop
	// Backend is the one that really ran. If it was picked among several, Choice may say why.
	Backend, Choice string
	// Proof is empty if the status is Feasible or Unknown.
	Proof Proof
	// Point is the best point, with integers exactly whole, or nil.
	Point model.Point
	// Objective is recomputed from Point, and is NaN without one.
	Objective float64
	// Bound is a value that no point beats. It is infinite if none is known.
	Bound float64
	// Nodes and Iterations count the search's nodes and simplex iterations, as far as the
	// solver tells them. They leave out the work of proving its claim.
	Nodes, Iterations int64
	Elapsed           time.Duration
	// Warnings holds the texts of Diagnostics, which programs can test by kind.
	Warnings    []string
	Diagnostics []Warning

	model       *model.Model
	slacks      []float64
	ray         model.Point
	certificate *certificate.Certificate
	linear
}

// linear is what only the solve of an LP gives.
type linear struct {
	duals, reduced []float64
	farkas         []float64
	basis          []BasisStatus
	// solved is the state of the model that the basis belongs to, and vars its count of variables.
	solved search.Revision
	vars   int
}

// Gap returns the distance from the objective to the bound, as a fraction of the
// objective. It is NaN without a solution.
func (r *Result) Gap() float64 { return tolerance.Gap(r.Objective, r.Bound) }

// Certificate returns the evidence that package certificate has checked, about the model
// as it was solved, or nil. It proves the status, or else only the bound. There is none for
// a relaxation, a quadratic objective, or a solve that is made of several.
func (r *Result) Certificate() *certificate.Certificate { return r.certificate }

// Err returns nil if there is a solution, and otherwise an error that wraps
// [ErrNoSolution] and says why. Check it before reading values: without a solution
// they are NaN, and [Result.Bool] is false.
func (r *Result) Err() error {
	if r.HasSolution() {
		return nil
	}
	return fmt.Errorf("%w: %v", ErrNoSolution, r)
}

// String returns one line, as in "optimal 220 (highs; proof: certificate)".
func (r *Result) String() string {
	text, details := string(r.Status), []string{}
	if r.HasSolution() {
		text += fmt.Sprintf(" %.10g", r.Objective)
	}
	if r.Backend != "" {
		details = append(details, r.Backend)
	}
	if r.Proof != "" {
		details = append(details, "proof: "+string(r.Proof))
	} else if !math.IsInf(r.Bound, 0) {
		details = append(details, fmt.Sprintf("bound %.10g", r.Bound))
	}
	if r.HasSolution() && !math.IsInf(r.Gap(), 0) && math.Abs(r.Objective-r.Bound) > tolerance.Slack(r.Objective) {
		details = append(details, fmt.Sprintf("gap %.3g%%", 100*r.Gap()))
	}
	if r.Stop != StopDone && r.Stop != "" {
		details = append(details, "stopped: "+string(r.Stop))
	}
	if len(details) == 0 {
		return text
	}
	return text + " (" + strings.Join(details, "; ") + ")"
}

// claims reports whether the status is one that needs a proof.
func (r *Result) claims() bool { return r.Status != Feasible && r.Status != Unknown }

// HasSolution reports whether there is a point.
func (r *Result) HasSolution() bool { return r.Point != nil }

// Value returns the value of a variable or expression. It is NaN without a
// solution, or for a variable of another model.
func (r *Result) Value(x model.Linear) float64 {
	if r.model == nil || !r.model.Owns(x) {
		return math.NaN()
	}
	return r.Point.Value(x)
}

// Bool reports whether the binary v is 1. Without a solution it is false; see [Result.Err].
func (r *Result) Bool(v model.Var) bool { return r.Value(v) > 0.5 }

// Values returns the values of vars.
func (r *Result) Values(vars []model.Var) []float64 {
	values := make([]float64, len(vars))
	for i, v := range vars {
		values[i] = r.Value(v)
	}
	return values
}

// HasDuals reports whether an LP, or a relaxation, was solved to optimality.
func (r *Result) HasDuals() bool { return r.reduced != nil }

// Dual returns the rate at which the optimum changes with the row's right-hand
// side, for minimisation and maximisation alike. It is NaN without duals.
func (r *Result) Dual(row model.Row) float64 { return r.ofRow(r.duals, row) }

// Slack returns how far the row is from its nearer bound, or NaN without a solution.
func (r *Result) Slack(row model.Row) float64 { return r.ofRow(r.slacks, row) }

// ReducedCost returns the cost of v less the duals' price for its column. It is
// NaN without duals.
func (r *Result) ReducedCost(v model.Var) float64 {
	if v.Index() >= len(r.reduced) || !r.model.Has(v) {
		return math.NaN()
	}
	return r.reduced[v.Index()]
}

// HasFarkas reports whether an LP, or a relaxation, was proved infeasible by a Farkas ray.
func (r *Result) HasFarkas() bool { return r.farkas != nil }

// Farkas returns the row's multiplier in the proof that an LP is infeasible, or NaN.
// It is positive where the proof uses the row's lower bound, and negative for the
// upper, whatever the objective. The rows times their multipliers add up to
// g·x ≥ b, and no x within the variables' bounds meets that.
func (r *Result) Farkas(row model.Row) float64 { return r.ofRow(r.farkas, row) }

// Ray returns a direction along which every feasible point stays feasible and the
// objective improves for ever, or nil. Read it with [model.Point.Value].
func (r *Result) Ray() model.Point { return r.ray }

func (r *Result) ofRow(values []float64, row model.Row) float64 {
	if row.Index() >= len(values) || !r.model.HasRow(row) {
		return math.NaN()
	}
	return values[row.Index()]
}

// setPoint records p and the slacks, which later changes to the model must not move.
func (r *Result) setPoint(p model.Point) {
	a := r.model.Arrays()
	r.Point = p[:len(a.Cost):len(a.Cost)]
	r.Objective = a.Objective(p)
	r.slacks = make([]float64, len(a.RowLower))
	for i := range r.slacks {
		activity := 0.0
		for k := a.Start[i]; k < a.Start[i+1]; k++ {
			activity += a.Value[k] * p[a.Index[k]]
		}
		r.slacks[i] = max(min(activity-a.RowLower[i], a.RowUpper[i]-activity), 0)
	}
}

// setDuals takes the duals of a, which is the model as a minimisation.
func (r *Result) setDuals(a model.Arrays, duals []float64) {
	sign := primal.Sign(r.model)
	r.duals, r.reduced = make([]float64, len(duals)), make([]float64, len(a.Cost))
	for j, cost := range a.Cost {
		r.reduced[j] = sign*cost + 0
	}
	for _, q := range a.Quadratic {
		r.reduced[q.I] += sign * q.Coef * r.Point[q.J]
		r.reduced[q.J] += sign * q.Coef * r.Point[q.I]
	}
	for i, y := range duals {
		if y == 0 {
			continue
		}
		r.duals[i] = sign * y
		for k := a.Start[i]; k < a.Start[i+1]; k++ {
			r.reduced[a.Index[k]] -= sign * y * a.Value[k]
		}
	}
}

// NewResult returns a result about m for solution methods built on this package.
// p may be nil; if not, the caller has checked it.
func NewResult(m *model.Model, p model.Point) *Result {
	r := &Result{Status: Unknown, Stop: StopDone, Objective: math.NaN(), Bound: -primal.Sign(m) * model.Inf, model: m}
	if p != nil {
		r.Status = Feasible
		r.setPoint(p)
	}
	return r
}

// resultOf returns a judge's answer as a result. A solution above the cutoff is left out.
func resultOf(ctx context.Context, m *model.Model, judge *verify.Judge, cutoff float64) *Result {
	answer := judge.Answer
	if answer.Status == Infeasible && judge.Cutoff < model.Inf {
		answer.Status = NoBetter
	}
	if answer.Value > cutoff {
		answer.Point = nil
		if answer.Status == Optimal {
			answer.Status = NoBetter
		}
	}
	r, sign := NewResult(m, answer.Point), primal.Sign(m)
	r.Nodes, r.Iterations, r.certificate = answer.Nodes, answer.Iterations, answer.Certificate
	r.Bound = sign*min(answer.Bound, answer.Value, cutoff) + 0
	if answer.Status == Unknown {
		r.Stop = cmp.Or(answer.Stop, StopOf(ctx))
		return r
	}

	r.Status, r.Proof = answer.Status, ProofSolver
	if answer.Certified {
		r.Proof = ProofCertificate
	}
	switch {
	case r.Status == NoBetter:
		r.Bound = sign * cutoff
	case r.Status == Infeasible:
		r.farkas = answer.Farkas
	case answer.Ray != nil:
		r.ray = answer.Ray[:m.NumVars()]
	}
	return r
}
