package worker

import (
	"context"
	"fmt"
	"os"
	"sync"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/search"
	"github.com/milp/milp/internal/subprocess"
	"github.com/milp/milp/model"
)

// server is the worker's own side. It holds one engine or one LP.
type server struct {
	solver driver.Solver
	stream *stream
	unpack unpacker
	engine driver.Engine
	lp     driver.LP

	// mu guards the task that is running, and the latest that has been interrupted.
	mu                sync.Mutex
	task, interrupted uint64
	cancel            context.CancelFunc
}

// serveIfAsked returns at once, unless this process was started for the role.
func serveIfAsked(role string, solver driver.Solver) {
	s := &server{solver: solver, cancel: func() {}}
	parent := subprocess.Attach(role, s.interrupt)
	if parent == nil {
		return
	}
	s.stream, s.unpack = newStream(parent), unpacker{model.New("handles")}
	// During initialisation this goroutine is tied to its thread, which makes each wait slow.
	go s.serve()
	select {}
}

func (s *server) serve() {
	for {
		var q request
		leaveIf(s.stream.receive(&q))
		if q.Verb == verbFree {
			s.free()
			continue
		}
		ctx, cancel := s.begin(&q)
		var r reply
		r.Failure = failureOf(s.do(ctx, &q, &r))
		cancel()
		leaveIf(s.stream.send(&r))
	}
}

// leaveIf ends the worker if its parent cannot be reached.
func leaveIf(err error) {
	if err != nil {
		os.Exit(1)
	}
}

// begin returns the context of a request, whose interrupt may have overtaken it.
func (s *server) begin(q *request) (context.Context, context.CancelFunc) {
	ctx, cancel := driver.Options{TimeLimit: q.TimeLeft}.Context(context.Background())
	s.mu.Lock()
	defer s.mu.Unlock()
	s.task, s.cancel = q.Task, cancel
	if s.interrupted == q.Task {
		cancel()
	}
	return ctx, cancel
}

func (s *server) interrupt(task uint64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.interrupted = max(s.interrupted, task)
	if s.task == task {
		s.cancel()
	}
}

func (s *server) do(ctx context.Context, q *request, r *reply) (err error) {
	switch q.Verb {
	case verbDescribe:
		r.Traits, err = s.describe()
	case verbTakes:
		r.Takes, err = s.takes(s.unpack.general(*q.General))
	case verbRun:
		r.Outcome, err = s.run(ctx, q.Options)
	case verbSolveLP:
		r.Outcome, err = s.solveLP(ctx, q)
	default:
		err = s.change(q.Verb, s.unpack.model(q.Model), q.From)
	}
	return err
}

func (s *server) free() {
	if s.lp != nil {
		s.lp.Close()
	}
	if s.engine != nil {
		s.engine.Close()
	}
	s.engine, s.lp = nil, nil
}

// renew replaces whatever the worker holds by an engine without a model.
func (s *server) renew() error {
	s.free()
	engine, err := s.solver.NewEngine()
	if err == nil {
		s.engine = engine
	}
	return err
}

func (s *server) describe() (*traits, error) {
	version, err := s.solver.Version()
	if err != nil {
		return nil, err
	}
	if err := s.renew(); err != nil {
		return nil, err
	}
	t := &traits{Version: version}
	_, t.Logician = s.engine.(driver.Logician)
	if able, ok := s.engine.(driver.Able); ok {
		t.Abilities = able.Abilities()
	}
	if assisted, ok := s.engine.(driver.Assisted); ok {
		t.Assistant = assisted.Assistant().Name()
	}
	return t, nil
}

func (s *server) takes(constraint model.General) (bool, error) {
	if err := s.renew(); err != nil {
		return false, err
	}
	logician, ok := s.engine.(driver.Logician)
	return ok && logician.Takes(constraint), nil
}

func (s *server) change(v verb, a model.Arrays, from int) error {
	reloader, reloads := s.engine.(driver.Reloader)
	switch {
	case v == verbAddRows:
		return s.engine.AddRows(a, from)
	case v == verbUpdate:
		return s.engine.Update(a)
	case v == verbReload && reloads:
		return reloader.Reload(a)
	}
	if err := s.renew(); err != nil {
		return err
	}
	return s.engine.Load(a)
}

func (s *server) run(ctx context.Context, packed *packedOptions) (driver.Outcome, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	c := &caller{stream: s.stream, cancel: cancel}
	return s.engine.Run(ctx, c.attach(s.unpack.options(packed), packed))
}

func (s *server) newLP(a model.Arrays) error {
	if err := s.renew(); err != nil {
		return err
	}
	relaxer, ok := s.engine.(driver.Relaxer)
	if !ok {
		s.lp = search.NewLP(s.solver, a)
		return nil
	}
	lp, err := relaxer.NewLP(a)
	if err == nil {
		s.lp = lp
	}
	return err
}

func (s *server) solveLP(ctx context.Context, q *request) (driver.Outcome, error) {
	if q.Model != nil {
		if err := s.newLP(s.unpack.model(q.Model)); err != nil {
			return driver.Outcome{}, err
		}
	}
	if s.lp == nil {
		return driver.Outcome{}, fmt.Errorf("%w: the solver has refused this LP", driver.ErrNumerical)
	}
	for _, c := range q.Changes {
		switch c.Kind {
		case setBounds:
			s.lp.SetBounds(c.At, c.Lower, c.Upper)
		case setRowBounds:
			s.lp.SetRowBounds(c.At, c.Lower, c.Upper)
		case setCosts:
			s.lp.SetCosts(c.Costs)
		case addRows:
			s.lp.AddRows(c.Rows)
		case setBasis:
			s.lp.SetBasis(c.Basis)
		}
	}
	out, err := s.lp.Solve(ctx, q.Limits)
	out.Basis = s.lp.Basis()
	return out, err
}
