package backends

import (
	"context"
	"slices"
	"time"

	"github.com/milp/milp/backends/driver"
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

// searchContext applies the time limit. If only a certificate counts, it leaves the prover
// a third of the time.
func searchContext(ctx context.Context, m *model.Model, o Options) (context.Context, context.CancelFunc) {
	sharesTime := o.Checking == CheckToCertificate && needsTree(m, o)
	if deadline, ok := ctx.Deadline(); ok && (o.TimeLimit == 0 || time.Until(deadline) < o.TimeLimit) && sharesTime {
		o.TimeLimit = max(time.Until(deadline), 1)
	}
	if sharesTime {
		o.TimeLimit -= o.TimeLimit / 3
	}
	return o.Context(ctx)
}

// forSearch returns the options for one search on one solver, without those that [Settle]
// and [Prove] see to.
func forSearch(solver Solver, options []Option) []Option {
	return append(slices.Clip(options), func(o *Options) {
		*o = optionsOn(solver, *o)
		o.PerBackend, o.PartialStart = nil, nil
		o.Checking, o.ProverOnly = CheckNever, false
	})
}
