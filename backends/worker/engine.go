package worker

import (
	"context"
	"errors"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/detached"
	"github.com/milp/milp/backends/internal/search"
	"github.com/milp/milp/model"
)

// engine stands for the engine in a worker. It keeps the model, for the next worker.
type engine struct {
	lease
	traits *traits
	a      model.Arrays
}

type assistedEngine struct {
	*engine
	assistant driver.Solver
}

func (e assistedEngine) Assistant() driver.Solver { return e.assistant }

func (e *engine) Abilities() driver.Abilities { return e.traits.Abilities }

// Takes is false if the worker cannot say, which leaves the constraint to be rewritten.
func (e *engine) Takes(constraint model.General) bool {
	if !e.traits.Logician {
		return false
	}
	asker := lease{remote: e.remote}
	if asker.acquire() != nil {
		return false
	}
	defer asker.Close()
	r, err := asker.call(context.Background(), &request{Verb: verbTakes, General: new(packGeneral(constraint))}, 0, nil)
	return err == nil && r.Takes
}

func (e *engine) Load(a model.Arrays) error { return e.change(verbLoad, a, 0) }

func (e *engine) Reload(a model.Arrays) error { return e.change(verbReload, a, 0) }

func (e *engine) AddRows(a model.Arrays, from int) error { return e.change(verbAddRows, a, from) }

func (e *engine) Update(a model.Arrays) error { return e.change(verbUpdate, a, 0) }

// change sends the model. A worker that is new gets all of it, whatever has changed.
func (e *engine) change(v verb, a model.Arrays, from int) error {
	e.a = detached.Copy(a)
	if !e.held() {
		v = verbLoad
	}
	if err := e.acquire(); err != nil {
		return err
	}
	_, err := e.call(context.Background(), &request{Verb: v, Model: packModel(a), From: from}, 0, nil)
	return err
}

func (e *engine) Run(ctx context.Context, o driver.Options) (driver.Outcome, error) {
	stopped := search.Stopped()
	if !e.held() {
		if err := e.Load(e.a); err != nil {
			return stopped, err
		}
	}
	patience := grace
	if e.traits.Abilities.Batch {
		patience = batchGrace
	}
	r, err := e.call(ctx, &request{Verb: verbRun, Options: packOptions(o)}, patience, func(ev *event) *answer {
		if ev.Kind == onProgress {
			stopped.Bound, stopped.Nodes = ev.Progress.Bound, ev.Progress.Nodes
		}
		return deliver(ctx, o, ev)
	})
	switch {
	case errors.Is(err, errKilled):
		return stopped, nil
	case err != nil:
		return search.Stopped(), err
	}
	return r.Outcome, nil
}

// deliver makes the callback that an event stands for. A line of the log gets no answer.
func deliver(ctx context.Context, o driver.Options, ev *event) *answer {
	a := &answer{}
	switch ev.Kind {
	case onLog:
		o.OnLog(ev.Line)
		return nil
	case onProgress:
		if o.OnProgress != nil {
			o.OnProgress(ev.Progress)
		}
	case onSolution:
		o.OnSolution(ev.Point)
	case onInteger:
		a.Cuts, a.Accepted = o.Tree.Integer(ev.Point)
	case onFractional:
		a.Cuts = o.Tree.Fractional(ev.Point)
	case onHeuristic:
		a.Point = o.Tree.Heuristic(ev.Point)
	case onCutoff:
		a.Cutoff = o.Tree.Cutoff()
	}
	a.Stop = ctx.Err() != nil
	return a
}
