package verify

import (
	"context"
	"math"
	"time"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/condition"
	"github.com/milp/milp/backends/internal/primal"
	"github.com/milp/milp/backends/internal/prove"
	"github.com/milp/milp/certificate"
	"github.com/milp/milp/internal/tolerance"
	"github.com/milp/milp/model"
)

// Attempt is one run of the prover.
type Attempt struct {
	Allowance prove.Allowance
	// Plain leaves out the prover's own cuts.
	Plain bool
	// Multipliers are an LP's duals or Farkas ray, or nil.
	Multipliers []float64
	// KeepPoint keeps the present solution unless the prover refutes it, as when it has duals.
	KeepPoint bool
	// OnSolution and OnProgress may be nil.
	OnSolution func(model.Point)
	OnProgress func(driver.Progress)
}

// Proved says how far an attempt got.
type Proved struct {
	// Bound is certified, or is -Inf.
	Bound float64
	// OutOfMemory says that the tree grew too large, and OutOfTime that it was stopped
	// shortly before a deadline, to leave time for the checker.
	OutOfMemory, OutOfTime bool
}

// checkingGrace is how long the checker may go on after a stop, so that the bound of a
// stopped tree is not lost.
const checkingGrace = time.Second

// Provable reports whether the prover can take the question. It cannot bound a quadratic
// objective, but can show that the rows have no solution.
func (j *Judge) Provable() bool {
	onlyFeasibility := j.Point == nil && j.Cutoff == model.Inf && len(j.a.QuadRows) == 0
	return len(j.a.Generals) == 0 && (j.isLinear() || onlyFeasibility)
}

// Prove runs the prover, and then the checker on what it has built. Only the checker's
// verdict changes the answer. A better solution overturns a status that it refutes.
func (j *Judge) Prove(ctx context.Context, attempt Attempt) Proved {
	if !j.Provable() || ctx.Err() != nil {
		return Proved{Bound: -model.Inf}
	}
	task := prove.Task{
		Model: j.Reference, NewLP: j.NewLP, SolveLP: j.SolveLP, Cutoff: j.Cutoff, Target: j.Target,
		Multipliers: attempt.Multipliers, Lazy: j.Lazy, Priorities: j.Priorities,
		Allowance: attempt.Allowance, Plain: attempt.Plain, Threads: j.Threads,
		OnSolution: attempt.OnSolution, OnProgress: attempt.OnProgress,
	}
	if j.Value <= j.Cutoff {
		task.Incumbent = j.Point
	}
	if task.Lazy == nil {
		task.Lazy = &driver.Tree{}
	}
	checking, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(checkingGrace, cancel) })()

	built := prove.Run(ctx, task)
	j.Nodes += built.Nodes
	bound := j.weighCertificate(checking, built.Certificate, attempt.KeepPoint)
	return Proved{Bound: bound, OutOfMemory: built.OutOfMemory, OutOfTime: built.OutOfTime}
}

// weighCertificate returns the bound that a certificate proves.
func (j *Judge) weighCertificate(ctx context.Context, c *certificate.Certificate, keepPoint bool) (bound float64) {
	if c.Point != nil && j.check(c.Point, tolerance.Feasibility) == nil {
		value := j.a.Objective(c.Point)
		worthwhile := value < j.Cutoff
		if keepPoint {
			worthwhile = value+tolerance.Slack(value)/2 < j.Value
		}
		if worthwhile {
			j.Duals, j.Basis = nil, nil
			j.keep(c.Point)
		}
	}
	verdict, err := certificate.Check(ctx, j.Reference, c)
	if err != nil {
		return -model.Inf
	}
	if verdict.Unbounded {
		j.unbounded(c)
		return -model.Inf
	}

	bound = verdict.Bound
	if j.Reference.Arrays().Maximize {
		bound = -bound
	}
	if j.Refutes(bound) {
		return -model.Inf // the solution owes its value to the tolerance on its rows
	}
	// What is left between an LP's value and its bound is the checker's own rounding.
	const rounding = 1e-12
	if j.Point != nil && math.Abs(j.Value-bound) <= rounding*max(math.Abs(j.Value), tolerance.Optimality) {
		bound = j.Value
	}
	j.Certificate = c
	if j.closed(bound) {
		j.Bound, j.Stop = bound, ""
		j.uphold(true)
	}
	return bound
}

// The prover's allowances, in seconds' worth of work and in shares of the solver's.
const (
	leastWork            = 0.02
	usualWork, mostWork  = 0.15, 0.2
	usualShare, maxShare = 0.1, 0.2
	delicateWork         = 10
)

// Allowance returns the work that a claim deserves by default, and whether that is enough
// to start. A claim deserves much more if it is in doubt, or if the numbers are those on
// which solvers err.
func (j *Judge) Allowance(ctx context.Context, inDoubt bool) (allowance prove.Allowance, enough bool) {
	solver := j.solverWork(j.Nodes, j.Iterations)
	if inDoubt || j.delicate(ctx) {
		work := max(delicateWork, solver)
		return prove.Allowance{Assured: work, Usual: work, Most: work}, true
	}
	allowance = prove.Allowance{Assured: leastWork, Usual: usualWork + usualShare*solver, Most: mostWork + maxShare*solver}
	return allowance, prove.StartingWork(&j.a) < allowance.Usual
}

func (j *Judge) delicate(ctx context.Context) bool {
	a := j.a
	if j.Lazy != nil {
		a = primal.WithRows(a, j.Lazy.Known)
	}
	// Solvers also miss rays that only sets, indicators or semi-continuous variables could stop.
	return condition.Delicate(&a) || primal.HasSpecial(&a) && primal.Ray(ctx, primal.Relaxation(a), j.SolveLP) != nil
}

func (j *Judge) solverWork(nodes, iterations int64) prove.Work {
	return prove.SolverWork(len(j.a.Cost), len(j.a.RowLower), len(j.a.Value), nodes, iterations)
}
