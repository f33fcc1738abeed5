// Package search is the third stage of a solve. It puts a conditioned problem to an
// engine, and returns what the engine claims. It checks nothing but the claim's shape.
package search

import (
	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/primal"
	"github.com/milp/milp/model"
)

// Link keeps an engine alive between searches, and sends it only what has changed. It is
// for one goroutine at a time.
type Link struct {
	Solver driver.Solver

	engine driver.Engine
	// loaded says that the engine has a model, and revision which.
	loaded   bool
	revision Revision
	// patchable says that the model is one that AddRows and Update can change.
	patchable bool
}

// Revision identifies a state of a model, and the form in which an engine has it. With the
// zero Revision, the engine is always loaded afresh.
type Revision struct {
	model           *model.Model
	vars, rows      int
	edits, rewrites uint64
	// Form stands for any change to kinds and bounds on the way to the engine.
	Form int
	// Scaled says that the coefficients have been changed on the way.
	Scaled bool
}

// RevisionOf returns the present state of a model.
func RevisionOf(m *model.Model) Revision {
	a := m.Arrays()
	return Revision{model: m, vars: len(a.Cost), rows: len(a.RowLower), edits: a.Edits, rewrites: a.Rewrites}
}

// Engine returns the engine, which is made if there is none.
func (l *Link) Engine() (driver.Engine, error) {
	if l.engine != nil {
		return l.engine, nil
	}
	engine, err := l.Solver.NewEngine()
	if err != nil {
		return nil, err
	}
	l.engine = engine
	return engine, nil
}

// Close frees the engine. The link can be used again.
func (l *Link) Close() {
	if l.engine != nil {
		l.engine.Close()
	}
	*l = Link{Solver: l.Solver}
}

// Load brings the engine up to date with a problem. After an error there is no engine.
func (l *Link) Load(a model.Arrays, revision Revision) error {
	patchable := !revision.Scaled && !primal.HasSpecial(&a) && len(a.Quadratic)+len(a.QuadRows)+len(a.Generals) == 0
	err := l.send(a, revision, patchable)
	if err != nil {
		l.Close()
		return err
	}
	l.loaded, l.revision, l.patchable = true, revision, patchable
	return nil
}

func (l *Link) send(a model.Arrays, now Revision, patchable bool) error {
	was := l.revision
	sameModel := l.loaded && now.model != nil && now.model == was.model
	sameMatrix := sameModel && now.vars == was.vars && now.rewrites == was.rewrites
	if sameMatrix && patchable && l.patchable {
		return l.patch(a, now)
	}
	if reloader, ok := l.engine.(driver.Reloader); ok && sameModel {
		return reloader.Reload(a)
	}
	if l.loaded {
		l.Close()
	}
	engine, err := l.Engine()
	if err != nil {
		return err
	}
	return engine.Load(a)
}

func (l *Link) patch(a model.Arrays, now Revision) error {
	was := l.revision
	if now.rows > was.rows {
		err := l.engine.AddRows(a, was.rows)
		if err != nil {
			return err
		}
	}
	if now.edits == was.edits && now.Form == was.Form {
		return nil
	}
	return l.engine.Update(a)
}
