// Package lower is the first stage of a solve. It rewrites a model so that it has only
// the kinds of constraint that an engine takes, and makes it a minimisation.
//
// Each file rewrites one kind of constraint. A rewrite adds variables and rows only
// after those that exist, so the way back is to cut a point short.
package lower

import (
	"fmt"
	"slices"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/convex"
	"github.com/milp/milp/backends/internal/primal"
	"github.com/milp/milp/model"
)

// Target describes the engine that a model is lowered for.
type Target struct {
	driver.Abilities
	// Name is the backend's, for errors.
	Name string
	// Takes reports whether the engine takes a general constraint. If it is nil, it takes none.
	Takes func(model.General) bool
	// Relax asks for the continuous relaxation, which is the same on every backend.
	Relax bool
	// PreferRows rewrites sets, indicators and semi-continuous variables where their
	// bounds allow, even if the engine takes them.
	PreferRows bool
	// Derive rewrites a model that linearize.Lower has refused for lack of bounds. It may be nil.
	Derive func(*model.Model) (*model.Model, error)
}

// Problem is a lowered model.
type Problem struct {
	// Reference is what solutions are checked against: the user's model with its logic
	// expanded, or else its relaxation. The user's variables come first in it.
	Reference *model.Model
	// Extend returns a solution of the user's model with the further values that Reference needs.
	Extend func(model.Point) model.Point
	// Model has the names of the variables and rows of Arrays. Those of Reference come first.
	Model *model.Model
	// Arrays is the minimisation that the engine is to solve.
	Arrays model.Arrays

	// Relaxed says that Reference is a relaxation of the user's model.
	Relaxed bool
	// Crossed says that a lower bound is above its upper bound, which no engine takes.
	Crossed bool
	// Objective is set if the objective is quadratic and convex.
	Objective *convex.Form
	// Rows holds the quadratic rows, which are all convex, if the engine does not take them.
	Rows []ConvexRow
	// NeedsTangents says that the engine cannot take Arrays, whose squares must be approximated.
	NeedsTangents bool
}

// For lowers a model, which must be well formed. The error wraps [driver.ErrUnsupported]
// or linearize.ErrUnbounded if the engine cannot take it in any form.
func For(m *model.Model, target Target) (*Problem, error) {
	p := &Problem{}
	var err error
	p.Reference, p.Extend, err = ExpandLogic(m, target.takesLogic())
	if err != nil {
		return nil, err
	}
	p.Model, err = rewriteSpecial(p.Reference, target)
	if err != nil {
		return nil, err
	}
	p.Model, p.Objective, err = rewriteProducts(p.Model, target)
	if err != nil {
		return nil, err
	}

	p.Arrays = p.Model.Arrays()
	p.Relaxed = target.Relax && (p.Model != m || slices.Contains(p.Arrays.Kind, model.Integer))
	if p.Relaxed {
		p.Reference = relaxation(p.Model)
		p.Arrays = p.Reference.Arrays()
	}
	p.Arrays = primal.Minimization(p.Arrays)
	p.Crossed = primal.RoundBounds(&p.Arrays)

	if !target.QuadRows {
		p.Rows, err = convexRows(p.Model, target.Name)
		if err != nil {
			return nil, err
		}
	}
	takesObjective := target.Quadratic || target.ConvexQP && !primal.IsDiscrete(&p.Arrays)
	p.NeedsTangents = p.Rows != nil || p.Objective != nil && !takesObjective
	if p.Rows != nil && target.Exact {
		return nil, fmt.Errorf("%w: %s takes no quadratic row, such as %s; use the backend scip", driver.ErrUnsupported, target.Name, m.Arrays().QuadRows[0].Name)
	}
	if p.NeedsTangents && target.Exact {
		return nil, fmt.Errorf("%w: %s takes only products of binaries in the objective; use the backend scip", driver.ErrUnsupported, target.Name)
	}
	return p, nil
}

// takesLogic returns nil for a relaxation, which is that of the rows on every backend.
func (t Target) takesLogic() func(model.General) bool {
	if t.Relax {
		return nil
	}
	return t.Takes
}

// relaxation returns a clone in which every variable is continuous.
func relaxation(m *model.Model) *model.Model {
	relaxed := m.Clone()
	for j, kind := range m.Arrays().Kind {
		if kind != model.Continuous {
			relaxed.SetKind(m.Var(j), model.Continuous)
		}
	}
	return relaxed
}
