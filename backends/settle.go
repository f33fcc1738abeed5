package backends

import (
	"context"
	"slices"
	"time"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/condition"
	"github.com/milp/milp/model"
)

// Search is a way of solving a model on one solver, such as a loop that adds cuts.
// It passes its options on to each solve, and returns only checked points.
type Search func(ctx context.Context, solver Solver, options ...Option) (*Result, error)

// Settle is the first half of [Solve], for a solution method built on this package. It
// runs search on the solver, or on each solver of a [Race] at once. With [Confirm], it runs
// search again by a second path. The second half is [Prove].
func Settle(ctx context.Context, solver Solver, m *model.Model, search Search, options ...Option) (*Result, error) {
	began, o := time.Now(), optionsOn(solver, Collect(options...))
	if err := validate(o); err != nil {
		return nil, err
	}
	if chooser, ok := solver.(driver.Chooser); ok {
		options = append(slices.Clip(options), func(o *Options) { *o = optionsOn(chooser, *o) })
		return settleOnChoice(ctx, chooser, m, search, options)
	}
	ctx, cancel := searchContext(ctx, m, o)
	defer cancel()
	if _, proverOnly := checkingFor(m, o); proverOnly {
		search = startOnly(m)
	}
	first := func(ctx context.Context, solver Solver, options ...Option) (*Result, error) {
		start, warnings, err := completeStart(ctx, solver, m, optionsOn(solver, Collect(options...)))
		if err != nil {
			return nil, err
		}
		r, err := search(ctx, solver, append(forSearch(solver, options), Start(start))...)
		if err != nil {
			return nil, err
		}
		r.Warn(warnings...)
		return r, nil
	}

	var r *Result
	var err error
	if racer, ok := solver.(*Racer); ok {
		options = append(slices.Clip(options), func(o *Options) { *o = optionsOn(racer, *o) })
		r, solver, err = racer.run(ctx, m, first, options)
		o.Confirmers = slices.Concat(o.Confirmers, racer.solvers)
	} else {
		r, err = first(ctx, solver, options...)
	}
	if err != nil {
		return nil, err
	}
	if o.Checking == CheckFully && !o.Relax {
		r = confirmation{m: m, search: search, options: options, o: o, first: solver}.run(ctx, r)
	}
	r.Warn(unknownBackends(o, append(slices.Clip(o.Confirmers), solver))...)
	r.Warn(emptyRows(m)...)
	r.Elapsed = time.Since(began)
	return r, nil
}

// searchContext applies the time limit, less what is kept for the prover. That is a third if
// only a certificate counts. On hard numbers it is a little, since the bound of a stopped
// search may then be false.
func searchContext(ctx context.Context, m *model.Model, o Options) (context.Context, context.CancelFunc) {
	limit := o.TimeLimit
	if deadline, ok := ctx.Deadline(); ok && (limit == 0 || time.Until(deadline) < limit) {
		limit = max(time.Until(deadline), 1)
	}
	switch {
	case limit == 0 || o.Checking == CheckNever || !needsTree(m, o):
	case o.Checking == CheckToCertificate:
		o.TimeLimit = limit - limit/3
	case hasHardNumbers(m):
		o.TimeLimit = limit - min(limit/10, time.Second)
	}
	return o.Context(ctx)
}

func hasHardNumbers(m *model.Model) bool { return condition.Delicate(new(m.Arrays())) }

// forSearch returns the options for one search on one solver, without those that [Settle]
// and [Prove] see to.
func forSearch(solver Solver, options []Option) []Option {
	return append(slices.Clip(options), func(o *Options) {
		*o = optionsOn(solver, *o)
		o.PerBackend, o.PartialStart = nil, nil
		o.Checking, o.ProverOnly = CheckNever, false
	})
}
