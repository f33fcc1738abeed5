// Package prove builds certificates: branch-and-bound trees over a solver's LPs, in the
// form that package certificate checks.
//
// Nothing here is trusted. The prover makes each move on a [certificate.Box], so it sees
// what the checker will see, but only [certificate.Check] decides what is proved.
//
// Objective values are those of the certificate's objective row: minimised, and without
// the model's constant. Only [Task] has the constant in its values.
package prove

import (
	"context"
	"math"
	"sync"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/condition"
	"github.com/milp/milp/backends/internal/primal"
	"github.com/milp/milp/certificate"
	"github.com/milp/milp/internal/tolerance"
	"github.com/milp/milp/model"
)

// Task is what to prove. Its objective values are negated for a maximisation.
type Task struct {
	// Model is linear, and has no logical constraints.
	Model *model.Model
	// NewLP and SolveLP reach the solver. Both may be called concurrently.
	NewLP   func(model.Arrays) (driver.LP, error)
	SolveLP primal.SolveLP

	// Incumbent is a checked solution, or nil.
	Incumbent model.Point
	// Cutoff is a value from which solutions are of no interest, or +Inf.
	Cutoff float64
	Target tolerance.Target
	// Multipliers are the duals or the Farkas ray of an LP, to be tried first. They may be nil.
	Multipliers []float64
	// Lazy holds the separators, and is not nil. They are never called concurrently.
	Lazy       *driver.Tree
	Priorities map[model.Var]int

	Allowance Allowance
	// Plain leaves out the rounds of cuts.
	Plain bool
	// Threads is 1 or more. A task with an allowance does the same work, and has the
	// same result, whenever it is run with the same number.
	Threads int
	// OnSolution and OnProgress may be nil. They are called on the caller's goroutine.
	OnSolution func(model.Point)
	OnProgress func(driver.Progress)

	// margin, if above 0, replaces the distance that Target puts between an incumbent and its cutoff.
	margin float64
}

// Result is what the prover has built. It is still to be checked.
type Result struct {
	// Certificate has the best solution, and a tree if any bound was proved.
	Certificate *certificate.Certificate
	Nodes       int64
	// Work is that of the busiest thread at each stage, added up.
	Work Work
	// OutOfMemory says that the tree grew too large to keep.
	OutOfMemory bool
	// OutOfTime says that it was stopped before the deadline, to leave time for checking it.
	OutOfTime bool
}

// prover holds what the workers of one task share.
type prover struct {
	Task
	// a is the model as a minimisation, and hard says that its numbers need scaling.
	a    model.Arrays
	hard bool
	// occurrences is built on first use, as the duals of an LP seldom need it.
	occurrences func() [][]int32

	best  incumbent
	ray   model.Point
	lazy  lazyCuts
	nodes int64
	work  Work
	bytes int64
	// outOfTime is set once the time that is left is needed for checking.
	outOfTime, outOfMemory bool
}

// Run builds a certificate until it is complete, the allowance is spent, or ctx ends.
func Run(ctx context.Context, task Task) Result {
	p := &prover{Task: task, a: primal.Minimization(task.Model.Arrays())}
	p.occurrences = sync.OnceValue(func() [][]int32 { return occurrences(&p.a) })
	p.best = incumbent{value: model.Inf, cutoff: p.below(task.Cutoff-p.a.Constant, tolerance.Target{})}
	p.improve(&p.best, task.Incumbent)
	p.lazy.add(task.Lazy.Known)

	if c := p.byMultipliers(ctx); c != nil {
		return Result{Certificate: c}
	}
	if blocks := p.blocks(); blocks != nil {
		return p.byBlocks(ctx, blocks)
	}
	p.hard = condition.Delicate(&p.a)
	return p.byTree(ctx)
}

// incumbent is the best solution so far, and the cutoff that goes with it.
type incumbent struct {
	point         model.Point
	value, cutoff float64
}

// improve takes a checked solution, which may be nil, and reports whether it is the best so far.
func (p *prover) improve(best *incumbent, point model.Point) bool {
	if point == nil {
		return false
	}
	value := p.valueOf(point)
	if !(value < best.value) {
		return false
	}
	best.point, best.value = point, value
	best.cutoff = min(best.cutoff, p.below(value, p.Target))
	return true
}

func (p *prover) valueOf(point model.Point) float64 {
	linear := model.Arrays{Cost: p.a.Cost}
	return linear.Objective(point)
}

// below returns the cutoff that proves a value optimal.
func (p *prover) below(value float64, target tolerance.Target) float64 {
	if math.IsInf(value, 0) {
		return value
	}
	margin := p.marginAt(value)
	return value - max(target.Asked(value+p.a.Constant)-margin, margin)
}

// marginAt returns how far below a value the cutoff lies when no gap is asked for. It is
// far above the rounding error of an LP's bound, and leaves most of the tolerance on the
// optimum for leaves that fall just short.
func (p *prover) marginAt(value float64) float64 {
	if p.margin > 0 {
		return max(p.margin, 1e-11*math.Abs(value))
	}
	return tolerance.Slack(value+p.a.Constant) / 10
}

// certificate returns the evidence, given a tree whose open leaves have a bound of least.
func (p *prover) certificate(tree *certificate.Node, least float64) *certificate.Certificate {
	c := &certificate.Certificate{Point: p.best.point, Ray: p.ray, Cuts: p.lazy.rows}
	if p.ray != nil || least == -model.Inf || p.best.cutoff == -model.Inf {
		return c
	}
	c.Tree, c.Cutoff = tree, p.best.cutoff
	if least == model.Inf {
		return c
	}
	// An open leaf closes once the objective row's bound is strictly below its own. That
	// is above the cutoff only if it is a decimal step, widened.
	var box *certificate.Box
	if primal.IsDiscrete(&p.a) {
		box = certificate.NewBox(p.a)
	}
	for room := 1e-13 * max(math.Abs(least), 1e-100); ; room *= 16 {
		c.Cutoff = min(c.Cutoff, least-room)
		if box == nil {
			return c
		}
		box.SetCutoff(c.Cutoff)
		if objective, _ := box.Row(certificate.Objective); objective.Upper < least {
			return c
		}
	}
}
