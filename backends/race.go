package backends

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/milp/milp/backends/internal/primal"
	"github.com/milp/milp/backends/internal/search"
	"github.com/milp/milp/internal/tolerance"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/linearize"
)

// Racer is the backend that [Race] returns.
type Racer struct{ solvers []Solver }

// Race returns a backend that runs those of the solvers that are installed side by
// side, and takes the first claim, which the prover then checks. They share the threads, so with fewer threads
// than solvers only the first ones run. A stopped race has the best point and the
// best bound of any. A result names the solver that proved it, or found its point.
func Race(solvers ...Solver) *Racer {
	r := &Racer{}
	for _, s := range solvers {
		members := []Solver{s}
		if inner, ok := s.(*Racer); ok {
			members = inner.solvers
		}
		for _, member := range members {
			if !slices.ContainsFunc(r.solvers, func(s Solver) bool { return s.Name() == member.Name() }) {
				r.solvers = append(r.solvers, member)
			}
		}
	}
	return r
}

// Name returns "race".
func (*Racer) Name() string { return "race" }

// Version lists the solvers that are installed, with their versions.
func (r *Racer) Version() (string, error) {
	var versions []string
	var first error
	for _, s := range r.solvers {
		if version, err := s.Version(); err == nil {
			versions = append(versions, s.Name()+" "+version)
		} else {
			first = cmp.Or(first, err)
		}
	}
	if versions == nil {
		return "", cmp.Or(first, fmt.Errorf("%w: the race has no solvers", ErrUnavailable))
	}
	return strings.Join(versions, ", "), nil
}

// Solve solves m once.
func (r *Racer) Solve(ctx context.Context, m *model.Model, options ...Option) (*Result, error) {
	return Solve(ctx, r, m, options...)
}

func (r *Racer) installed() []Solver {
	return slices.DeleteFunc(slices.Clone(r.solvers), func(s Solver) bool {
		_, err := s.Version()
		return err != nil
	})
}

// race is one run of a [Racer]. It holds values times sign, so that less is better.
type race struct {
	m    *model.Model
	o    Options
	sign float64
	stop context.CancelCauseFunc

	mu        sync.Mutex
	progress  []Progress
	results   []*Result
	errs      []error
	bestValue float64
	winner    int
	panicked  any
}

// run returns the result of the race, and the solver that it names.
func (r *Racer) run(ctx context.Context, m *model.Model, search Search, options []Option) (*Result, Solver, error) {
	if _, err := r.Version(); err != nil {
		return nil, nil, err
	}
	o, solvers := Collect(options...), r.installed()
	threads := threadsOf(o)
	solvers = solvers[:min(len(solvers), threads)]
	running, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	c := &race{
		m: m, o: o, sign: primal.Sign(m), stop: stop, bestValue: model.Inf, winner: -1,
		results: make([]*Result, len(solvers)), errs: make([]error, len(solvers)),
		progress: slices.Repeat([]Progress{{Objective: model.Inf, Bound: -model.Inf}}, len(solvers)),
	}
	var wg sync.WaitGroup
	for i, solver := range solvers {
		share := 1
		if i == 0 {
			share += threads - len(solvers)
		}
		wg.Go(func() {
			defer c.recover()
			result, err := search(running, solver, slices.Concat(options, c.listeners(i, solver), []Option{Threads(share)})...)
			c.finish(i, result, err)
		})
	}
	wg.Wait()
	if c.panicked != nil {
		panic(c.panicked)
	}
	i, result, err := c.outcome(ctx)
	return result, solvers[i], err
}

func (c *race) recover() {
	if panicked := recover(); panicked != nil {
		c.locked(func() { c.panicked = panicked })
		c.stop(search.ErrAbandoned)
	}
}

func (c *race) locked(f func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	f()
}

// listeners merge the solvers' callbacks, so that the caller's are never concurrent.
func (c *race) listeners(i int, solver Solver) []Option {
	options := []Option{OnSolution(func(p model.Point) {
		c.locked(func() {
			c.bestValue = min(c.bestValue, c.sign*c.m.Arrays().Objective(p))
			if c.o.OnSolution != nil {
				c.o.OnSolution(p)
			}
		})
	})}
	if c.o.OnLog != nil {
		options = append(options, OnLog(func(line string) { c.locked(func() { c.o.OnLog(solver.Name() + ": " + line) }) }))
	}
	if c.o.OnProgress != nil {
		options = append(options, OnProgress(func(now Progress) {
			c.locked(func() {
				c.progress[i] = Progress{Objective: c.sign * now.Objective, Bound: c.sign * now.Bound, Nodes: now.Nodes}
				all := Progress{Objective: model.Inf, Bound: -model.Inf}
				for _, p := range c.progress {
					all = Progress{Objective: min(all.Objective, p.Objective), Bound: max(all.Bound, p.Bound), Nodes: all.Nodes + p.Nodes}
				}
				c.o.OnProgress(Progress{Objective: c.sign * all.Objective, Bound: c.sign * min(all.Bound, all.Objective), Nodes: all.Nodes})
			})
		}))
	}
	return options
}

// refuted reports whether a point of another solver's beats a bound.
func (c *race) refuted(r *Result) bool {
	return c.bestValue < model.Inf && c.bestValue+tolerance.Slack(c.bestValue) < c.sign*r.Bound
}

func (c *race) finish(i int, r *Result, err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.results[i], c.errs[i] = r, err
	if err != nil {
		// Another solver may take what this one cannot; any other error is the caller's.
		ofThisSolver := []error{ErrNumerical, ErrOption, ErrUnsupported, linearize.ErrUnbounded}
		if !slices.ContainsFunc(ofThisSolver, func(kind error) bool { return errors.Is(err, kind) }) {
			c.stop(search.ErrAbandoned)
		}
		return
	}
	if r.HasSolution() {
		c.bestValue = min(c.bestValue, c.sign*r.Objective)
	}
	if r.claims() && c.winner < 0 && !c.refuted(r) {
		c.winner = i
		c.stop(search.ErrAbandoned)
	}
}

func (c *race) outcome(ctx context.Context) (int, *Result, error) {
	var warnings []Warning
	named, bound := -1, -model.Inf
	for i, r := range c.results {
		if err := c.errs[i]; err != nil {
			warnings = append(warnings, Warning{WarnBackend, "left out of the race: " + err.Error()})
			continue
		}
		if c.refuted(r) {
			text := fmt.Sprintf("corrected: %s claimed the bound %.10g, and another solver found a better point", r.Backend, r.Bound)
			warnings = append(warnings, Warning{WarnCorrected, text})
		} else {
			bound = max(bound, c.sign*r.Bound)
		}
		if named < 0 || r.HasSolution() && !(c.sign*c.results[named].Objective <= c.sign*r.Objective) {
			named = i
		}
	}
	if c.winner >= 0 && !c.refuted(c.results[c.winner]) {
		r := c.results[c.winner]
		r.Warn(warnings...)
		return c.winner, r, nil
	}
	failure := cmp.Or(c.errs...)
	if named < 0 || failure != nil && ctx.Err() == nil && c.results[named].Stop == StopInterrupt {
		return 0, nil, failure
	}
	best := c.results[named]
	r := NewResult(c.m, best.Point)
	if r.HasSolution() {
		bound = min(bound, c.sign*r.Objective)
	}
	r.Backend, r.Bound, r.Stop = best.Backend, c.sign*bound, StopOf(ctx)
	r.Nodes, r.Iterations = best.Nodes, best.Iterations
	r.inherit(best)
	r.Warn(warnings...)
	if ctx.Err() == nil && best.Stop != StopInterrupt {
		r.Stop = best.Stop
	}
	return named, r, nil
}
