package formulations

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/callbacks"
	"github.com/milp/milp/model"
)

// WithSolver returns a view of the run for solving a formulation on HiGHS, or
// nil if HiGHS is not installed. It lets "auto" use a solver when there is one.
func (r *Run[S]) WithSolver(formulation string) *Run[S] {
	if _, err := highs.New().Version(); err != nil {
		return nil
	}
	view := r.As(MethodMILP)
	view.Options.Formulation, view.Options.Solver = formulation, highs.New()
	return view
}

// Tolerate turns a solver's failure into a note, for a method that can go on without it.
func (r *Run[S]) Tolerate(err error) {
	if err != nil && !errors.Is(err, context.Canceled) && !errors.Is(err, context.DeadlineExceeded) {
		r.Note("the solver was left out: " + err.Error())
	}
}

// SolverOptions returns the run's options as its backend takes them.
func (r *Run[S]) SolverOptions() []backends.Option {
	o := r.Options
	options := []backends.Option{backends.Gap(o.Gap), backends.Seed(o.Seed), backends.OnLog(o.OnLog)}
	// The default of all cores is no request, and no backend need answer for it.
	if r.threadsAsked || o.Threads == 1 {
		options = append(options, backends.Threads(o.Threads))
	}
	return slices.Clip(options)
}

// Account adds a solve's nodes and warnings to the run.
func (r *Run[S]) Account(res *backends.Result) {
	r.Count("nodes", res.Nodes)
	for _, warning := range res.Warnings {
		r.Note(warning)
	}
}

// SolveProgram looks in a program for solutions that beat the run's cutoff, and
// offers them. It tells onBound of each bound that it proves for that program;
// for a program that covers the whole instance, pass [Run.Prove].
func (r *Run[S]) SolveProgram(ctx context.Context, p *Program[S], onBound func(float64)) error {
	scale := cmp.Or(p.Scale, 1)
	cutoff := func() float64 { return r.Cutoff() / scale }
	// found is the value of the last point offered, as the evaluator has it.
	found := math.NaN()
	offer := func(point model.Point) {
		found = math.NaN()
		if s, err := p.Decode(point); err == nil {
			r.Offer(s)
			found, _ = r.evaluate(s)
		}
	}
	first, reported := cutoff(), math.Inf(-1)
	progress := func(now backends.Progress) {
		bound := r.sign * now.Bound
		if p.Lazy.Integer == nil {
			bound = min(bound, r.sign*first)
		}
		// A search under a cutoff may show an infinite bound just before it ends.
		if bound > reported && !math.IsInf(bound, 0) {
			reported = bound
			onBound(r.sign * bound * scale)
		}
	}
	options := slices.Concat(r.SolverOptions(), p.Tuning[r.Options.Solver.Name()],
		[]backends.Option{backends.Cutoff(first), backends.OnSolution(offer), backends.OnProgress(progress)})

	lazy := p.Lazy
	lazy.Cutoff = cutoff
	res, err := solveLazy(ctx, r.Options.Solver, p.Model, lazy, options)
	if err != nil {
		return err
	}
	if r.Account(res.Result); lazy.Integer != nil {
		r.Count("cuts", int64(res.Cuts))
		r.Count("rounds", int64(res.Rounds))
	}
	if res.Status == backends.Unbounded {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.unbounded = true
		return nil
	}
	bound := res.Bound * scale
	if res.HasSolution() {
		// The backend and the evaluator round differently; agreeing to 1e-6 is proof.
		if offer(res.Point); res.Status == backends.Optimal && math.Abs(found-bound) <= 1e-6*max(scale, math.Abs(found)) {
			bound = found
		}
	}
	onBound(bound)
	return nil
}

func solveLazy(ctx context.Context, solver backends.Solver, m *model.Model, lazy callbacks.Lazy, options []backends.Option) (*callbacks.Result, error) {
	if lazy.Integer != nil {
		return callbacks.Solve(ctx, solver, m, lazy, options...)
	}
	res, err := backends.Solve(ctx, solver, m, options...)
	return &callbacks.Result{Result: res}, err
}

// Relax solves the LP relaxation, with the cuts of the fractional separator. The
// result's bound is in the problem's units.
func (p *Program[S]) Relax(ctx context.Context, solver backends.Solver) (*backends.Result, error) {
	res, err := solveLazy(ctx, solver, p.Model, p.Lazy, []backends.Option{backends.Relax()})
	if err != nil {
		return nil, err
	}
	res.Bound *= cmp.Or(p.Scale, 1)
	return res.Result, nil
}
