package backends

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/milp/milp/backends/internal/primal"
	"github.com/milp/milp/backends/internal/search"
	"github.com/milp/milp/backends/internal/tangent"
	"github.com/milp/milp/internal/tolerance"
	"github.com/milp/milp/model"
)

// outer solves a convex problem on a solver of linear ones, in rounds: solve the master,
// add the tangents that its solution violates, and solve again.
type outer struct {
	*run
	master *tangent.Master
	rounds *Session
	// reach is how far along a ray the last tangents were put.
	reach float64
	// counted adds up the nodes and iterations of all rounds.
	counted Outcome
	// tried holds the choices of integers whose continuous part has been solved.
	tried map[string]bool
}

// approximate searches by outer approximation. It returns nil if that ends the solve.
func (r *run) approximate(ctx context.Context) error {
	a := &outer{run: r, master: tangent.New(r.lowered), reach: 1, tried: map[string]bool{}}
	a.rounds = Open(r.session.solver, a.master.Model)
	defer a.rounds.Close()

	var claim Outcome
	var err error
	if primal.IsDiscrete(&r.lowered.Arrays) {
		claim, err = a.integerRounds(ctx)
	} else {
		claim, err = a.linearRounds(ctx, r.judge.Target)
	}
	if err != nil {
		return err
	}
	claim.Nodes, claim.Iterations = a.counted.Nodes, a.counted.Iterations
	return r.judge.Weigh(ctx, claim)
}

// aim returns the gap at which rounds end: six digits, even of an objective far below 1.
func (a *outer) aim(target tolerance.Target, value float64) float64 {
	size := max(math.Abs(value), 1e-3/a.master.Unit)
	return max(target.Asked(value), tolerance.Optimality/2*size)
}

// linearRounds solves the master's relaxation until its bound meets a point that satisfies
// the quadratic rows.
func (a *outer) linearRounds(ctx context.Context, target tolerance.Target) (Outcome, error) {
	claim, value := search.Stopped(), model.Inf
	for {
		r, err := a.solveMaster(ctx, Relax())
		if err != nil {
			return claim, err
		}
		if r.Status == Unbounded && a.cutRay(r.Ray()) {
			continue
		}
		if r.Status == Infeasible || r.Status == Unbounded {
			return Outcome{Status: r.Status, Bound: -model.Inf}, nil
		}
		if r.Status != Optimal {
			claim.Stop = r.Stop
			return claim, nil
		}
		point := r.Point[:a.lowered.Reference.NumVars()]
		claim.Bound = max(claim.Bound, r.Bound/a.master.Unit)
		added := a.master.Separate(r.Point)
		if objective := a.lowered.Arrays.Objective(r.Point); objective < value && (!added || a.master.MeetsRows(r.Point)) {
			claim.Point, value = point, objective
		}
		if !added || claim.Point != nil && value-claim.Bound <= a.aim(target, value) {
			claim.Status = Optimal
			return claim, nil
		}
	}
}

// cutRay reports whether it has added tangents that may stop a ray of the master's.
func (a *outer) cutRay(ray model.Point) bool {
	const farthest = 1e9
	a.reach *= 10
	return ray != nil && a.reach < farthest && a.master.CutRay(ray, a.reach)
}

// integerRounds solves the master until its bound meets the best solution.
func (a *outer) integerRounds(ctx context.Context) (Outcome, error) {
	claim := search.Stopped()
	root, err := a.linearRounds(ctx, tolerance.Target{Relative: 1e-4})
	if err == nil {
		claim.Bound = root.Bound
	}
	for {
		target := min(a.judge.Value, a.judge.Cutoff)
		aim := a.aim(a.judge.Target, target)
		if target < model.Inf && target-claim.Bound <= aim {
			return a.finished(claim.Bound), nil
		}
		found, r, err := a.integerRound(ctx, claim.Bound, target, aim)
		if err != nil {
			return claim, err
		}
		claim.Bound = max(claim.Bound, r.Bound/a.master.Unit)
		added := false
		// The last points are the best.
		const mostPoints = 30
		for _, point := range found[max(len(found)-mostPoints, 0):] {
			added = a.improve(ctx, point) || added
		}
		if !added && r.HasSolution() {
			a.offer(ctx, r.Point) // no tangent brings it any nearer to the quadratic rows
		}
		switch {
		case r.Status == Unbounded && !a.cutRay(r.Ray()):
			return Outcome{Status: Unbounded, Point: a.anySolution(ctx), Bound: -model.Inf}, nil
		case r.Status == Unbounded:
		case r.Stop != StopDone || ctx.Err() != nil:
			claim.Stop = r.Stop
			return claim, nil
		case r.Status == Infeasible || r.Status == NoBetter || !added:
			return a.finished(claim.Bound), nil
		}
	}
}

// finished returns the claim that the best solution, if there is one, is optimal.
func (a *outer) finished(bound float64) Outcome {
	if bound == model.Inf {
		return Outcome{Status: Infeasible, Bound: bound}
	}
	return Outcome{Status: Optimal, Point: a.judge.Point, Bound: bound}
}

// integerRound solves the master once, and returns the points that it met.
func (a *outer) integerRound(ctx context.Context, bound, target, aim float64) (found []model.Point, r *Result, err error) {
	options := []Option{
		OnSolution(func(p model.Point) { found = append(found, p) }),
		OnProgress(func(now Progress) {
			known := min(max(bound, now.Bound/a.master.Unit), a.judge.Value)
			a.listeners.progress(Progress{Objective: a.judge.Value, Bound: known, Nodes: a.counted.Nodes + now.Nodes})
		}),
	}
	if target < model.Inf {
		options = append(options, Cutoff((target-aim/2)*a.master.Unit))
	}
	r, err = a.solveMaster(ctx, options...)
	if err == nil && r.HasSolution() {
		found = append(found, r.Point)
	}
	return found, r, err
}

func (a *outer) solveMaster(ctx context.Context, options ...Option) (*Result, error) {
	asked := a.request
	base := func(o *Options) {
		*o = Options{
			Gap: asked.Gap, AbsoluteGap: asked.AbsoluteGap * a.master.Unit, Threads: asked.Threads, Seed: asked.Seed, SecondPath: asked.SecondPath,
			Tolerance: asked.Tolerance, Native: asked.Native, OnLog: asked.OnLog, Priorities: a.priorities,
		}
	}
	r, err := a.rounds.search(ctx, a.session.solver, append([]Option{base}, options...)...)
	if err != nil {
		return nil, err
	}
	a.counted.Nodes += r.Nodes
	a.counted.Iterations += r.Iterations
	for _, warning := range r.Diagnostics {
		// The others are about rows of the master's, which the user has not written.
		if warning.Kind == WarnOption {
			a.warnings = append(a.warnings, warning)
		}
	}
	return r, nil
}

// anySolution returns a point of the master's, or nil.
func (a *outer) anySolution(ctx context.Context) model.Point {
	objective := a.master.Model.Objective()
	defer a.master.Model.Minimize(objective)
	a.master.Model.Minimize(model.Const(0))
	r, err := a.solveMaster(ctx)
	if err != nil || !r.HasSolution() {
		return nil
	}
	return r.Point[:a.lowered.Reference.NumVars()]
}

// improve takes a point of the master's, and reports whether it has added a tangent. The
// best point with the same integers is a better one, and its tangents rule those integers out.
func (a *outer) improve(ctx context.Context, found model.Point) (added bool) {
	rows := a.master.Model.NumRows()
	point := primal.Snap(&a.lowered.Arrays, found)
	a.master.Separate(found)
	if a.master.MeetsRows(point) {
		a.offer(ctx, point)
	}
	face := primal.FixedFace(a.lowered.Arrays, point)
	choices := fmt.Sprint(face.Lower)
	if !a.tried[choices] && !slices.Equal(face.Lower, face.Upper) {
		a.tried[choices] = true
		a.offer(ctx, a.solveFace(ctx, face))
	}
	return a.master.Model.NumRows() > rows
}

// offer passes a point, which may be nil, to the judge.
func (a *outer) offer(ctx context.Context, point model.Point) {
	if point == nil {
		return
	}
	solution, err := a.judge.Offer(ctx, point[:a.lowered.Reference.NumVars()])
	if err == nil {
		a.listeners.solution(solution)
	}
}

// solveFace returns the best point within the bounds of a face, or nil.
func (a *outer) solveFace(ctx context.Context, face model.Arrays) model.Point {
	if len(a.lowered.Rows) == 0 {
		if !a.able.ConvexQP {
			return nil
		}
		out := a.lps.solve(ctx, face, false)
		if out.Status != Optimal {
			return nil
		}
		a.master.Touch(out.Point)
		return out.Point
	}
	m, whole := a.master.Model, a.lowered.Arrays
	for j := range face.Lower {
		m.SetBounds(m.Var(j), face.Lower[j], face.Upper[j])
		defer m.SetBounds(m.Var(j), whole.Lower[j], whole.Upper[j])
	}
	out, err := a.linearRounds(ctx, tolerance.Target{})
	if err != nil {
		return nil
	}
	return out.Point
}
