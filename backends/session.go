package backends

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/milp/milp/model"
	"github.com/milp/milp/model/linearize"
)

// Session keeps a solver alive for one model. Change the model between solves,
// with Add, SetBounds, SetCost, SetRowBounds or a new objective, and the solver
// gets the changes and starts from its last basis. A new variable makes it start
// afresh. A Session is for one goroutine at a time.
type Session struct {
	solver Solver
	model  *model.Model
	engine Engine
	loaded snapshot
}

// snapshot is enough to tell how the engine's copy differs from the model.
type snapshot struct {
	model      *model.Model
	vars, rows int
	edits      uint64
	relaxed    bool
}

// Open returns a session for m. Close it to free the solver's memory.
func Open(solver Solver, m *model.Model) *Session { return &Session{solver: solver, model: m} }

// Close frees the solver. A later Solve loads the model again.
func (s *Session) Close() {
	if s.engine != nil {
		s.engine.Close()
		s.engine = nil
	}
}

// Load hands the model to the solver now. Solve does so if it has to.
func (s *Session) Load() error {
	p, err := s.prepare(false)
	if err != nil || p.trivial() {
		return err
	}
	return s.sync(p)
}

// Solve solves the model as it stands.
func (s *Session) Solve(ctx context.Context, options ...Option) (*Result, error) {
	began := time.Now()
	o := Collect(options...)
	if err := o.validate(); err != nil {
		return nil, err
	}
	ctx, cancel := o.Context(ctx)
	defer cancel()
	p, err := s.prepare(o.Relax)
	if err != nil {
		return nil, err
	}
	r, err := s.solve(ctx, p, o)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", s.solver.Name(), err)
	}
	r.Backend, r.Elapsed = s.solver.Name(), time.Since(began)
	return r, nil
}

// problem is a model as an engine sees it.
type problem struct {
	// plain has no sets, indicators or semi-continuous variables.
	plain *model.Model
	// reference is what a point must satisfy, in its first variables.
	reference *model.Model
	arrays    model.Arrays
	// sign × the model's objective is the objective of arrays.
	sign             float64
	relaxed, integer bool
	crossed          bool
}

func (p *problem) trivial() bool { return p.crossed || len(p.arrays.Cost) == 0 }

func (s *Session) prepare(relax bool) (*problem, error) {
	plain, err := linearize.Lower(s.model)
	if err != nil {
		return nil, err
	}
	if _, err := s.solver.Version(); err != nil {
		return nil, err
	}
	p := &problem{plain: plain, reference: s.model, arrays: plain.Arrays(), sign: senseOf(plain)}
	a := &p.arrays
	p.integer = slices.Contains(a.Kind, model.Integer)
	if relax && p.integer {
		p.integer, p.relaxed, p.reference = false, true, plain.Clone()
		for j := range a.Kind {
			p.reference.SetKind(plain.Var(j), model.Continuous)
		}
		a.Kind = p.reference.Arrays().Kind
	}
	if a.Maximize {
		a.Maximize, a.Constant, a.Cost = false, -a.Constant, slices.Clone(a.Cost)
		for j := range a.Cost {
			a.Cost[j] = -a.Cost[j]
		}
	}
	p.tidyBounds()
	return p, nil
}

// tidyBounds makes integers' bounds whole, and notes bounds that cross.
func (p *problem) tidyBounds() {
	a, shared := &p.arrays, true
	for j := 0; p.integer && j < len(a.Kind); j++ {
		if lower, upper := a.Lower[j], a.Upper[j]; a.Kind[j] == model.Integer && (lower != math.Ceil(lower) || upper != math.Floor(upper)) {
			if shared {
				a.Lower, a.Upper, shared = slices.Clone(a.Lower), slices.Clone(a.Upper), false
			}
			a.Lower[j], a.Upper[j] = math.Ceil(lower-1e-9), math.Floor(upper+1e-9)
		}
	}
	p.crossed = cross(a.Lower, a.Upper) || cross(a.RowLower, a.RowUpper)
}

func cross(lower, upper []float64) bool {
	for i := range lower {
		if lower[i] > upper[i] {
			return true
		}
	}
	return false
}

// sync brings the engine up to date with p.
func (s *Session) sync(p *problem) (err error) {
	defer func() {
		if err != nil {
			s.Close()
		}
	}()
	was := s.loaded
	s.loaded = snapshot{p.plain, len(p.arrays.Cost), len(p.arrays.RowLower), p.arrays.Edits, p.relaxed}
	if s.engine == nil || was.model != p.plain || was.vars != s.loaded.vars {
		s.Close()
		if s.engine, err = s.solver.NewEngine(); err != nil {
			return err
		}
		return s.engine.Load(p.arrays)
	}
	if was.rows < s.loaded.rows {
		if err := s.engine.AddRows(p.arrays, was.rows); err != nil {
			return err
		}
	}
	if was.edits != s.loaded.edits || was.relaxed != p.relaxed {
		return s.engine.Update(p.arrays)
	}
	return nil
}
