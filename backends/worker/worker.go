// Package worker runs a solver in another process, so that its crash or hang cannot take
// your program with it:
//
//	res, err := worker.New(highs.New()).Solve(ctx, m)
//
// A worker that has not stopped soon after the time limit, or the end of the context, is
// killed, and the result has the best solution that was checked until then. After a crash
// another worker starts, and the solve tries its next way. Sessions, lazy cuts and the
// prover all work as they do without one, and callbacks run in your process.
//
// A worker is a second copy of your own program, which this package takes over as it is
// initialised, before main. Other packages may have been initialised in it by then, so work
// such as opening a port belongs in main. Each solve or open session holds a worker, and so
// does each thread of the prover. Idle ones are kept for a minute, and all end with your program.
package worker

import (
	"context"
	"fmt"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/model"
)

// Solver is a backend that runs in workers. It has the name of the one that it wraps.
type Solver interface {
	backends.Solver
	// Solve solves m once.
	Solve(ctx context.Context, m *model.Model, options ...backends.Option) (*backends.Result, error)
}

// New returns a solver that runs in workers. It takes HiGHS, SCIP, CP-SAT and lp_solve, a
// choice among solvers, and any solver that has been given to [Serve]. For a race, wrap
// each member. With any other solver, every solve fails with [backends.ErrUnsupported].
func New(solver backends.Solver, options ...Option) Solver {
	switch s := solver.(type) {
	case *remote:
		return s
	case chooser:
		return s
	case driver.Chooser:
		return chooser{s, options}
	}
	s := &remote{name: solver.Name(), pool: poolOf(solver), onCrash: func(*Crash) {}, local: solver}
	for _, apply := range options {
		apply(s)
	}
	return s
}

// Option adjusts a solver that runs in workers.
type Option func(*remote)

// OnCrash hears of each worker that dies at its work, whether or not the solve recovers.
// It may be called concurrently.
func OnCrash(hear func(*Crash)) Option { return func(s *remote) { s.onCrash = hear } }

// LocalLPs solves the prover's LPs in your own process, which saves an exchange with a worker
// at each node. They cannot hang, as each has a limit on its iterations, but a crash in one is
// not contained.
func LocalLPs() Option { return func(s *remote) { s.localLPs = true } }

// Crash is the error about a worker that has died. A solve returns it only if every way of
// solving has failed without a solution. It wraps [backends.ErrNumerical].
type Crash struct {
	// OutOfMemory says that lack of memory is the likely cause.
	OutOfMemory bool
	// What completes "the solver ...", as in "ran out of memory". Dump is what the dying
	// process printed, and may be empty.
	What, Dump string
}

// Error says in one line how the worker ended.
func (c *Crash) Error() string { return "failure of the solver, which " + c.What }

// Unwrap returns [backends.ErrNumerical].
func (*Crash) Unwrap() error { return backends.ErrNumerical }

// remote stands for a solver with an engine. Its pool is nil if no worker can have it.
type remote struct {
	name    string
	pool    *pool
	onCrash func(*Crash)
	// local is the solver that it stands for, or nil for an assistant.
	local    backends.Solver
	localLPs bool
}

func (s *remote) Name() string { return s.name }

func (s *remote) Solve(ctx context.Context, m *model.Model, options ...backends.Option) (*backends.Result, error) {
	return backends.Solve(ctx, s, m, options...)
}

func (s *remote) traits() (*traits, error) {
	if s.pool == nil {
		return nil, fmt.Errorf("%w: a worker cannot make the solver %s: give it to worker.Serve in main, or for a race, wrap each member",
			backends.ErrUnsupported, s.name)
	}
	return s.pool.describe()
}

func (s *remote) Version() (string, error) {
	t, err := s.traits()
	if err != nil {
		return "", err
	}
	return t.Version, nil
}

func (s *remote) NewEngine() (backends.Engine, error) {
	t, err := s.traits()
	if err != nil {
		return nil, err
	}
	e := &engine{lease: lease{remote: s}, traits: t}
	if assistant := poolNamed(t.Assistant); assistant != nil {
		return assistedEngine{e, &remote{name: t.Assistant, pool: assistant, onCrash: s.onCrash}}, nil
	}
	return e, nil
}

// chooser puts its choices in workers. One that no worker can make, such as a solver's
// command, runs as it is.
type chooser struct {
	driver.Chooser
	options []Option
}

func (c chooser) Choose(m *model.Model) ([]driver.Choice, error) {
	choices, err := c.Chooser.Choose(m)
	wrapped := make([]driver.Choice, len(choices))
	for k, choice := range choices {
		if poolOf(choice.Solver) != nil {
			choice.Solver = New(choice.Solver, c.options...)
		}
		wrapped[k] = choice
	}
	return wrapped, err
}

func (c chooser) Solve(ctx context.Context, m *model.Model, options ...backends.Option) (*backends.Result, error) {
	return backends.Solve(ctx, c, m, options...)
}
