package backends

import (
	"context"
	"sync"
	"time"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/lower"
	"github.com/milp/milp/backends/internal/search"
	"github.com/milp/milp/model"
)

// Solve solves m once. It is [Session.Solve] on a session of its own.
func Solve(ctx context.Context, solver Solver, m *model.Model, options ...Option) (*Result, error) {
	s := Open(solver, m)
	defer s.Close()
	return s.Solve(ctx, options...)
}

// Session keeps a solver alive for one model. Change the model between solves, in
// any way, and the solver gets the changes and starts an LP from its last basis.
// A Session is for one goroutine at a time.
type Session struct {
	solver Solver
	model  *model.Model
	link   search.Link
	able   Abilities

	// members holds a session for each other solver that has run: those of a race,
	// or one that confirmed a claim.
	members *sync.Map
}

// Open returns a session for m. Close it to free the solver's memory.
func Open(solver Solver, m *model.Model) *Session {
	return &Session{solver: solver, model: m, link: search.Link{Solver: solver}, members: new(sync.Map)}
}

// Close frees the solver. A later Solve loads the model again.
func (s *Session) Close() {
	s.link.Close()
	if s.members == nil {
		return
	}
	for _, member := range s.members.Range {
		member.(*Session).Close()
	}
}

// Solve solves the model as it stands: a solver searches, and then the prover checks its
// claim. Infeasibility, limits and cancellation are results. An error means that the model
// is malformed, or that the solver is missing, cannot take it, or has failed in every attempt.
func (s *Session) Solve(ctx context.Context, options ...Option) (*Result, error) {
	ctx, cancel := optionsOn(s.solver, Collect(options...)).Context(ctx)
	defer cancel()
	claim, err := Settle(ctx, s.solver, s.model, s.search, options...)
	if err != nil {
		return nil, err
	}
	return Prove(ctx, s.solver, s.model, claim, options...)
}

// search is the session's [Search].
func (s *Session) search(ctx context.Context, solver Solver, options ...Option) (*Result, error) {
	began, o := time.Now(), Collect(options...)
	if err := validate(o); err != nil {
		return nil, err
	}
	ctx, cancel := o.Context(ctx)
	defer cancel()
	member := s.member(solver)
	if assistant := member.assistantFor(o); assistant != nil {
		member = s.member(assistant)
	}
	r, err := member.solve(ctx, o)
	if err != nil && ctx.Err() == nil {
		return nil, err
	}
	if err != nil {
		r = NewResult(s.model, nil)
		r.Stop = StopOf(ctx)
	}
	r.Backend, r.Elapsed = member.solver.Name(), time.Since(began)
	return r, nil
}

// member returns the session that runs a solver: s itself, unless that is one of a
// race, or confirms another's claim.
func (s *Session) member(solver Solver) *Session {
	_, chooses := s.solver.(driver.Chooser)
	if solver.Name() == s.solver.Name() && !chooses {
		return s
	}
	member, _ := s.members.LoadOrStore(solver.Name(), Open(solver, s.model))
	return member.(*Session)
}

// assistantFor returns the solver that takes over a relaxation from an exact one, or nil.
func (s *Session) assistantFor(o Options) Solver {
	if !o.Relax {
		return nil
	}
	target, err := s.target()
	if err != nil || !target.Exact {
		return nil
	}
	engine, _ := s.link.Engine()
	if assisted, ok := engine.(driver.Assisted); ok {
		return assisted.Assistant()
	}
	return nil
}

// Load hands the model to the solver now. Solve does so if it has to.
func (s *Session) Load() error {
	first, err := memberNamed(s.solver, s.model, "")
	if err != nil {
		return err
	}
	return s.member(first).load(context.Background())
}

// Abilities returns what the solver does natively. A race, or a choice among
// solvers, does nothing natively, whatever its members do.
func (s *Session) Abilities() (Abilities, error) {
	if _, chooses := s.solver.(driver.Chooser); chooses {
		_, err := s.solver.Version()
		return Abilities{}, err
	}
	target, err := s.target()
	return target.Abilities, err
}

// target describes the session's engine, which it makes if there is none.
func (s *Session) target() (lower.Target, error) {
	target := lower.Target{Name: s.solver.Name()}
	if _, err := s.solver.Version(); err != nil {
		return target, err
	}
	engine, err := s.link.Engine()
	if err != nil {
		return target, err
	}
	if able, ok := engine.(Able); ok {
		target.Abilities = able.Abilities()
	}
	if logician, ok := engine.(driver.Logician); ok {
		target.Takes = logician.Takes
	}
	s.able = target.Abilities
	return target, nil
}
