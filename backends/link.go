package backends

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/milp/milp/model"
)

// grace is how long a stopped solver has to return before it is left behind.
const grace = 250 * time.Millisecond

// errAbandoned ends a run whose answer nobody waits for.
var errAbandoned = errors.New("abandoned")

// link holds an engine, and knows how its copy differs from the model.
type link struct {
	solver Solver
	engine Engine
	// used says that the engine has a model, which is loaded unless that is zero.
	used   bool
	loaded revision
}

// revision identifies a state of a model, and the form in which an engine has it.
type revision struct {
	model           *model.Model
	vars, rows      int
	edits, rewrites uint64
	relaxed, scaled bool
	quadratic       bool
}

func revisionOf(m *model.Model) revision {
	a := m.Arrays()
	return revision{model: m, vars: len(a.Cost), rows: len(a.RowLower), edits: a.Edits, rewrites: a.Rewrites, quadratic: len(a.Quadratic) > 0}
}

func (l *link) open() (err error) {
	if l.engine == nil {
		l.engine, err = l.solver.NewEngine()
	}
	return err
}

func (l *link) close() {
	if l.engine != nil {
		l.engine.Close()
	}
	*l = link{solver: l.solver}
}

// sync brings the engine up to date.
func (l *link) sync(v view) (err error) {
	defer func() {
		if l.used, l.loaded = true, v.revision; err != nil {
			l.close()
		}
	}()
	was, now := l.loaded, v.revision
	same := l.used && now.model != nil && was.model == now.model
	special := hasSpecial(&v.arrays)
	if same && was.vars == now.vars && was.rewrites == now.rewrites && !was.scaled && !now.scaled && !was.quadratic && !now.quadratic && !special {
		if was.rows < now.rows {
			if err := l.engine.AddRows(v.arrays, was.rows); err != nil {
				return err
			}
		}
		if was.edits != now.edits || was.relaxed != now.relaxed {
			return l.engine.Update(v.arrays)
		}
		return nil
	}
	if reloader, ok := l.engine.(Reloader); ok && same {
		return reloader.Reload(v.arrays)
	}
	if l.used {
		l.close()
	}
	if err := l.open(); err != nil {
		return err
	}
	return l.engine.Load(v.arrays)
}

// run puts a problem to the engine by one path. Options and outcome are in the
// problem's units. It returns soon after ctx ends, even if the solver is in a
// phase that cannot be interrupted; that solver is closed when it does return.
func (l *link) run(ctx context.Context, p *problem, way path, o Options) (Outcome, error) {
	stopped := Outcome{Status: Unknown, Bound: -model.Inf}
	if ctx.Err() != nil {
		return stopped, nil
	}
	cutoff := model.Inf
	if o.Cutoff != nil {
		cutoff = *o.Cutoff
	}
	v, err := p.view(ctx, way, cutoff)
	if ctx.Err() != nil {
		return stopped, nil
	}
	if err == nil {
		err = l.sync(v)
	}
	if err != nil {
		return stopped, err
	}
	if way.strict && (o.Tolerance == 0 || o.Tolerance > strictTolerance) {
		o.Tolerance = strictTolerance
	}
	o.SecondPath = o.SecondPath != (way.other && p.able.SecondPath)
	running, cancel := context.WithCancel(ctx)
	defer cancel()
	w := newWatcher(p, v.scale, cancel)
	var out Outcome
	engine, done, wrapped := l.engine, make(chan struct{}), w.wrap(o)
	go func() {
		defer close(done)
		out, err = engine.Run(running, wrapped)
	}()
	finished := await(running, done)
	w.detach()
	if !finished {
		*l = link{solver: l.solver}
		go func() {
			<-done
			engine.Close()
		}()
	}
	if w.panicked != nil {
		panic(w.panicked)
	}
	if !finished {
		return Outcome{Status: Unknown, Point: w.best, Bound: w.latest.Bound, Nodes: w.latest.Nodes}, nil
	}
	if err != nil {
		return Outcome{Status: Unknown, Point: w.best, Bound: -model.Inf}, err
	}
	if out.Point != nil && len(out.Point) != len(p.arrays.Cost) || out.Point == nil && out.Status == Optimal {
		return stopped, fmt.Errorf("%w: the solver gave %d values for %d variables", ErrNumerical, len(out.Point), len(p.arrays.Cost))
	}
	return w.translate(out), nil
}

// await reports whether the engine returned in time.
func await(ctx context.Context, done <-chan struct{}) bool {
	select {
	case <-done:
		return true
	case <-ctx.Done():
	}
	patience := grace
	if errors.Is(context.Cause(ctx), errAbandoned) {
		patience = 0
	}
	select {
	case <-done:
		return true
	case <-time.After(patience):
		return false
	}
}

// aside runs a problem on an engine of its own.
func aside(ctx context.Context, solver Solver, p *problem, way path, o Options) (Outcome, error) {
	if p.trivial() {
		return Outcome{Status: Unknown, Bound: -model.Inf}, nil
	}
	side := link{solver: solver}
	defer side.close()
	way.scaled = way.scaled || p.survey.Fault != nil
	return side.run(ctx, p, way, Options{Threads: o.Threads, Tolerance: o.Tolerance})
}
