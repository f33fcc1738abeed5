package backends

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/milp/milp/model"
)

// Search is a way of solving a model on one solver, such as a loop that adds cuts.
// It passes its options on to each solve, and returns only checked points.
type Search func(ctx context.Context, solver Solver, options ...Option) (*Result, error)

// Settle gives a solution method built on this package what [Solve] has. It runs
// search on the solver, or on each solver of a [Race] at once, and then runs it
// again by a second path, to confirm a claim that rests on one solver's word.
func Settle(ctx context.Context, solver Solver, m *model.Model, search Search, options ...Option) (*Result, error) {
	began, o := time.Now(), optionsOn(solver, Collect(options...))
	if err := validate(o); err != nil {
		return nil, err
	}
	ctx, cancel := o.Context(ctx)
	defer cancel()
	first := func(ctx context.Context, solver Solver, options ...Option) (*Result, error) {
		start, warnings, err := completeStart(ctx, solver, m, optionsOn(solver, Collect(options...)))
		if err != nil {
			return nil, err
		}
		r, err := search(ctx, solver, append(plainly(solver, options), Start(start))...)
		if err == nil {
			r.Warnings = append(warnings, r.Warnings...)
		}
		return r, err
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
	if r.Proof == ProofSolver && r.Status != Unbounded && o.Checking != CheckNever && !o.Relax {
		c := confirmation{m: m, search: search, options: options, o: o, first: solver, allowance: allowance(m, r, time.Since(began))}
		r = c.run(ctx, r)
	}
	r.Elapsed = time.Since(began)
	return r, nil
}

// plainly returns the options for one search on one solver, without those that
// [Settle] itself sees to.
func plainly(solver Solver, options []Option) []Option {
	return append(slices.Clip(options), func(o *Options) {
		*o = optionsOn(solver, *o)
		o.PerBackend, o.Checking, o.PartialStart = nil, CheckNever, nil
	})
}

// allowance is the time for a brief second search. It is 0 if that would not even
// see the model loaded.
func allowance(m *model.Model, first *Result, took time.Duration) time.Duration {
	share := 10*time.Millisecond + took/25
	switch size := m.NumVars() + m.NumNonzeros(); {
	case m.NumVars() <= 32 && size <= 300 && first.Nodes <= 20:
		// Such a search takes a millisecond, and a busy machine must not cut it short.
		return max(share, time.Second)
	case time.Duration(size)*200*time.Nanosecond > share:
		return 0
	}
	return share
}

type confirmation struct {
	m         *model.Model
	search    Search
	options   []Option
	o         Options
	first     Solver
	allowance time.Duration
}

// route is a solver, and the options that set its search apart.
type route struct {
	solver  Solver
	name    string
	options []Option
}

// routes returns the second path, and then the first again, to check a correction.
func (c *confirmation) routes() []route {
	again := route{c.first, c.first.Name() + " with another seed", []Option{Seed(c.o.Seed + 1)}}
	for _, other := range c.o.Confirmers {
		if c.o.Checking != CheckFully || other.Name() == c.first.Name() {
			continue
		}
		if _, err := other.Version(); err == nil {
			second := route{other, other.Name(), []Option{func(o *Options) { o.Native = nil }}}
			return []route{second, again, second}
		}
	}
	second := route{c.first, "a second search", []Option{func(o *Options) { o.SecondPath = true }}}
	return []route{second, again, second}
}

// run looks for a point that refutes r. It returns r confirmed, or as it is if
// the allowance runs out, or else the corrected result.
func (c *confirmation) run(ctx context.Context, r *Result) *Result {
	sign := senseOf(c.m)
	for _, way := range c.routes() {
		if r.Proof != ProofSolver || r.Status == Unbounded || c.o.Checking == CheckBriefly && c.allowance == 0 {
			break
		}
		claim := sign * r.Bound
		if r.Status == Optimal {
			claim = sign * r.Objective
		}
		beat := claim
		if !math.IsInf(claim, 0) {
			beat -= slack(claim, c.o.Gap)
		}
		options := slices.Concat(plainly(way.solver, slices.Concat(c.options, way.options)), []Option{Start(nil), OnProgress(nil), Cutoff(sign * beat)})
		second, err := c.briefly(ctx, way.solver, options)
		if err != nil {
			if c.o.Checking == CheckFully && ctx.Err() == nil || !errors.Is(err, errNoSecondPath) && !isNumerical(err) && ctx.Err() == nil {
				r.Warnings = append(r.Warnings, "the claim could not be confirmed: "+err.Error())
			}
			break
		}
		if refuted := second.Status == Unbounded || second.HasSolution() && sign*second.Objective < beat; !refuted {
			if second.claims() {
				r.Proof = ProofConfirmed
			}
			break
		}
		r = c.correct(ctx, r, second, way, options)
	}
	return r
}

func (c *confirmation) briefly(ctx context.Context, solver Solver, options []Option) (*Result, error) {
	if c.o.Checking == CheckBriefly {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, c.allowance, errAbandoned)
		defer cancel()
	}
	return c.search(ctx, solver, options...)
}

// correct replaces a refuted result. A second search that was cut short goes on to its end.
func (c *confirmation) correct(ctx context.Context, wrong, second *Result, way route, options []Option) *Result {
	if !second.claims() {
		if whole, err := c.search(ctx, way.solver, append(options, Start(second.Point))...); err == nil && (whole.HasSolution() || whole.Status == Unbounded) {
			second = whole
		} else {
			second.Stop = StopOf(ctx)
		}
	}
	claimed := string(wrong.Status)
	if wrong.HasSolution() {
		claimed += fmt.Sprintf(" at %.10g", wrong.Objective)
	}
	second.Nodes += wrong.Nodes
	second.Warnings = slices.Concat(wrong.Warnings, []string{fmt.Sprintf("corrected: %s claimed %s, and %s found a better point", wrong.Backend, claimed, way.name)})
	return second
}
