package backends

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/milp/milp/model"
)

// Session keeps a solver alive for one model. Change the model between solves, in
// any way, and the solver gets the changes and starts an LP from its last basis.
// A Session is for one goroutine at a time.
type Session struct {
	solver Solver
	model  *model.Model
	link   link

	// members holds a session for each other solver that has run: those of a race,
	// or one that confirmed a claim.
	members *sync.Map
}

// Open returns a session for m. Close it to free the solver's memory.
func Open(solver Solver, m *model.Model) *Session {
	return &Session{solver: solver, model: m, link: link{solver: solver}, members: new(sync.Map)}
}

// Close frees the solver. A later Solve loads the model again.
func (s *Session) Close() {
	s.link.close()
	if s.members != nil {
		for _, member := range s.members.Range {
			member.(*Session).Close()
		}
	}
}

// Load hands the model to the solver now. Solve does so if it has to.
func (s *Session) Load() error {
	if racer, ok := s.solver.(*Racer); ok {
		if _, err := racer.Version(); err != nil {
			return err
		}
		return s.member(racer.installed()[0]).Load()
	}
	p, err := s.prepare(context.Background(), Options{})
	if err != nil || p.trivial() || p.outer {
		return err
	}
	v, err := p.view(context.Background(), p.paths()[0], model.Inf)
	if err != nil {
		return err
	}
	return s.link.sync(v)
}

// Abilities returns what the solver does natively. A race does nothing natively,
// whatever its members do.
func (s *Session) Abilities() (Abilities, error) {
	if _, err := s.solver.Version(); err != nil {
		return Abilities{}, err
	}
	if _, ok := s.solver.(*Racer); ok {
		return Abilities{}, nil
	}
	if err := s.link.open(); err != nil {
		return Abilities{}, err
	}
	if able, ok := s.link.engine.(Able); ok {
		return able.Abilities(), nil
	}
	return Abilities{}, nil
}

// Solve solves the model as it stands.
func (s *Session) Solve(ctx context.Context, options ...Option) (*Result, error) {
	return Settle(ctx, s.solver, s.model, func(ctx context.Context, solver Solver, options ...Option) (*Result, error) {
		return s.member(solver).search(ctx, Collect(options...))
	}, options...)
}

// member returns the session that runs a solver: s itself, unless that is one of a
// race, or confirms another's claim.
func (s *Session) member(solver Solver) *Session {
	if solver.Name() == s.solver.Name() {
		return s
	}
	member, _ := s.members.LoadOrStore(solver.Name(), Open(solver, s.model))
	return member.(*Session)
}

// search runs one solver, and checks all of its answer that Go can check alone.
func (s *Session) search(ctx context.Context, o Options) (*Result, error) {
	began := time.Now()
	if err := validate(o); err != nil {
		return nil, err
	}
	ctx, cancel := o.Context(ctx)
	defer cancel()
	p, err := s.prepare(ctx, o)
	if err != nil && ctx.Err() == nil {
		return nil, err
	}
	r := NewResult(s.model, nil)
	if err != nil {
		r.Stop = StopOf(ctx)
	} else if r, err = s.answer(ctx, p, o); err != nil {
		return nil, fmt.Errorf("%s: %w", s.solver.Name(), err)
	}
	if p != nil && p.special && !o.SecondPath && !r.claims() && r.Stop == StopDone {
		// The solver's own handling has failed, and rows may not.
		o.SecondPath = true
		if again, err := s.search(ctx, o); err == nil && again.claims() {
			r = again
		}
	}
	r.Backend, r.Elapsed = s.solver.Name(), time.Since(began)
	return r, nil
}

// Solve solves m once.
func Solve(ctx context.Context, solver Solver, m *model.Model, options ...Option) (*Result, error) {
	s := Open(solver, m)
	defer s.Close()
	return s.Solve(ctx, options...)
}
