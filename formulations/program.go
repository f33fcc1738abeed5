package formulations

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/backends/scip"
	"github.com/milp/milp/callbacks"
	"github.com/milp/milp/model"
)

// WithSolver returns a view of the run for solving a formulation on HiGHS, or else
// on SCIP, or nil if neither is installed. It lets "auto" use a solver when there is one.
func (r *Run[S]) WithSolver(formulation string) *Run[S] {
	return r.WithSolverOf(formulation, highs.New(), scip.New())
}

// WithSolverOf is like [Run.WithSolver], with the first of the solvers that is installed.
func (r *Run[S]) WithSolverOf(formulation string, solvers ...backends.Solver) *Run[S] {
	for _, solver := range solvers {
		if _, err := solver.Version(); err == nil {
			view := r.As(MethodMILP)
			view.Options.Formulation, view.Options.Solver = formulation, solver
			return view
		}
	}
	return nil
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
	switch o.Checking {
	case backends.CheckFully:
		options = append(options, backends.Confirm(scip.New(), highs.New()))
	case backends.CheckNever:
		options = append(options, backends.NoConfirm())
	case backends.CheckToCertificate:
		options = append(options, backends.Certify())
	}
	return slices.Clip(append(options, r.native()...))
}

// native returns the user's own options for the solver.
func (r *Run[S]) native() (options []backends.Option) {
	for name, value := range r.Options.Native {
		if backend, own, ok := strings.Cut(name, ":"); ok {
			options = append(options, backends.For(backend, backends.Native(own, value)))
		} else {
			options = append(options, backends.Native(name, value))
		}
	}
	return options
}

// tuned returns the run's options with a program's tuning, which the user's own override.
func (r *Run[S]) tuned(tuning map[string][]backends.Option) []backends.Option {
	options := r.SolverOptions()
	for backend, own := range tuning {
		options = append(options, backends.For(backend, own...))
	}
	return slices.Concat(options, r.native(), []backends.Option{backends.For(r.Options.Solver.Name(), r.native()...)})
}

// Account adds a solve's nodes and warnings to the run, and what its claim rests on.
func (r *Run[S]) Account(res *backends.Result) { r.account(res, nil) }

func (r *Run[S]) account(res *backends.Result, piece *Piece) {
	r.Count("nodes", res.Nodes)
	if res.Choice != "" {
		r.Note("the backend is " + res.Choice)
	}
	for _, text := range res.Warnings {
		// A formulation's empty row is no slip of the user's.
		if !slices.Contains(res.Diagnostics, backends.Warning{Kind: backends.WarnModel, Text: text}) {
			r.Note(text)
		}
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.solvers.account(res, piece)
}

// SolveProgram looks in a program for solutions that beat the run's cutoff, and
// offers them. It tells onBound of each bound that it proves for that program;
// for a program that covers the whole instance, pass [Run.Prove].
func (r *Run[S]) SolveProgram(ctx context.Context, p *Program[S], onBound func(float64)) error {
	if r.certifying() {
		return r.solveProgram(ctx, p, func(float64) {}, onBound)
	}
	passed := math.Inf(-1)
	onProgress := func(bound float64) {
		passed = r.sign * bound
		onBound(bound)
	}
	return r.solveProgram(ctx, p, onProgress, func(bound float64) {
		// The run's cutoff may have passed the bound since, which takes nothing back.
		needed := min(passed, r.sign*r.Cutoff())
		if ctx.Err() == nil && r.goal.rounded(r.sign*bound) < needed-10*agreement(needed, cmp.Or(p.Scale, 1)) {
			r.withdraw()
		}
		onBound(bound)
	})
}

// solveProgram tells onProgress of the solver's bounds as they come, and onEnd of the one
// that stands when its claim has been checked.
func (r *Run[S]) solveProgram(ctx context.Context, p *Program[S], onProgress, onEnd func(bound float64)) error {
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
		if !hasCallbacks(p.Lazy) {
			bound = min(bound, r.sign*first)
		}
		// A search under a cutoff may show an infinite bound just before it ends.
		if bound > reported && !math.IsInf(bound, 0) {
			reported = bound
			onProgress(r.within(p.Piece, r.sign*bound*scale))
		}
	}
	options := append(r.tuned(p.Tuning), backends.Cutoff(first), backends.OnSolution(offer), backends.OnProgress(progress))
	if r.goal.Integral {
		options = append(options, backends.AbsoluteGap((1-10*roundingMargin)/scale))
	}

	lazy := p.Lazy
	lazy.Cutoff = cutoff
	defer r.solving(!hasCallbacks(lazy))()
	res, err := solveLazy(ctx, r.Options.Solver, p.Model, lazy, options)
	if err != nil {
		return err
	}
	r.account(res.Result, p.Piece)
	if lazy.Integer != nil || lazy.IntegerContext != nil {
		r.Count("cuts", int64(res.Cuts))
	}
	if res.Rounds > 0 && (lazy.Integer != nil || lazy.IntegerContext != nil) {
		r.Count("rounds", int64(res.Rounds))
	}
	bound := res.Bound * scale
	if res.Status == backends.Unbounded {
		r.keep(p, res.Result, bound, found)
		r.mu.Lock()
		defer r.mu.Unlock()
		r.unbounded = true
		return nil
	}
	if res.HasSolution() {
		offer(res.Point)
		if res.Status == backends.Optimal && math.Abs(found-bound) <= agreement(found, scale) {
			bound = found
		}
	}
	bound = r.within(p.Piece, bound)
	r.keep(p, res.Result, bound, found)
	onEnd(bound)
	return nil
}

// within returns what a bound on a piece's model says of the piece, which may be nil.
func (r *Run[S]) within(piece *Piece, bound float64) float64 {
	if piece == nil {
		return bound
	}
	return r.sign * min(r.sign*bound, r.sign*piece.Cutoff)
}

func hasSeparator(lazy callbacks.Lazy) bool {
	return lazy.Integer != nil || lazy.IntegerContext != nil || lazy.Fractional != nil || lazy.FractionalContext != nil
}

func hasCallbacks(lazy callbacks.Lazy) bool { return hasSeparator(lazy) || lazy.Heuristic != nil }

func solveLazy(ctx context.Context, solver backends.Solver, m *model.Model, lazy callbacks.Lazy, options []backends.Option) (*callbacks.Result, error) {
	if hasCallbacks(lazy) {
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
