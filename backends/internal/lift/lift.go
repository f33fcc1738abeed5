// Package lift is the fourth stage of a solve. It takes an engine's claim, and whatever
// else passes between an engine and its caller, back through conditioning and lowering.
//
// On the caller's side objectives are still minimised, and points have the variables of
// the reference model.
package lift

import (
	"math"
	"slices"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/condition"
	"github.com/milp/milp/model"
)

// Way leads back from the problem that an engine has.
type Way struct {
	// Scale may be nil.
	Scale *condition.Scale
	// EngineVars counts the engine's variables, and Vars the first of them that the caller knows.
	EngineVars, Vars int
}

// Point returns an engine's point, which may be nil, as the caller's. The two may share memory.
func (w Way) Point(point model.Point) model.Point {
	if point == nil {
		return nil
	}
	return w.Scale.FromSolver(point[:w.Vars])
}

// Claim returns an engine's claim in the caller's variables and units.
func (w Way) Claim(claim driver.Outcome) driver.Outcome {
	claim.Point = w.Point(claim.Point)
	claim.Bound *= w.Scale.CostUnit()
	w.Scale.Duals(claim.Duals)
	w.Scale.Duals(claim.Farkas)
	return claim
}

// Options returns the caller's options as the engine needs them, with callbacks that
// convert both ways. A start, or a heuristic's offer, is left out unless it has a value
// for each of the engine's variables.
func (w Way) Options(o driver.Options) driver.Options {
	unit, lowered := w.Scale.CostUnit(), o
	lowered.AbsoluteGap /= unit
	lowered.Start = w.offer(o.Start)
	if o.Cutoff != nil {
		lowered.Cutoff = new(*o.Cutoff / unit)
	}
	if o.OnProgress != nil {
		lowered.OnProgress = func(now driver.Progress) {
			o.OnProgress(driver.Progress{Objective: now.Objective * unit, Bound: now.Bound * unit, Nodes: now.Nodes})
		}
	}
	if o.OnSolution != nil {
		lowered.OnSolution = func(point model.Point) { o.OnSolution(w.Point(point)) }
	}
	if o.Tree != nil {
		lowered.Tree = w.tree(o.Tree)
	}
	return lowered
}

func (w Way) offer(point model.Point) model.Point {
	if len(point) != w.EngineVars {
		return nil
	}
	return w.Scale.ToSolver(point)
}

func (w Way) tree(tree *driver.Tree) *driver.Tree {
	lowered := &driver.Tree{}
	if tree.Integer != nil {
		lowered.Integer = func(point model.Point) ([]driver.Cut, bool) {
			cuts, accepted := tree.Integer(w.Point(point))
			return w.cuts(cuts), accepted
		}
	}
	if tree.Fractional != nil {
		lowered.Fractional = func(point model.Point) []driver.Cut { return w.cuts(tree.Fractional(w.Point(point))) }
	}
	if tree.Heuristic != nil {
		lowered.Heuristic = func(point model.Point) model.Point { return w.offer(tree.Heuristic(w.Point(point))) }
	}
	if tree.Cutoff != nil {
		lowered.Cutoff = func() float64 { return tree.Cutoff() / w.Scale.CostUnit() }
	}
	return lowered
}

// cuts returns copies of cuts in the engine's units. Each is scaled by a power of two
// if its coefficients are all small, or all large.
func (w Way) cuts(cuts []driver.Cut) []driver.Cut {
	cuts = slices.Clone(cuts)
	for i := range cuts {
		cut := &cuts[i]
		cut.Value = slices.Clone(cut.Value)
		least, most := model.Inf, 0.0
		for k, j := range cut.Index {
			cut.Value[k] *= w.Scale.ColumnUnit(int(j))
			least = min(least, math.Abs(cut.Value[k]))
			most = max(most, math.Abs(cut.Value[k]))
		}
		// Scaling down loosens the solver's tolerance, so it stops well above 1.
		const roomy = 16
		_, exponent := math.Frexp(most)
		if exponent > 0 {
			_, exponent = math.Frexp(max(least/roomy, 0.5))
		}
		for k, value := range cut.Value {
			cut.Value[k] = math.Ldexp(value, -exponent)
		}
		cut.Lower = math.Ldexp(cut.Lower, -exponent)
		cut.Upper = math.Ldexp(cut.Upper, -exponent)
	}
	return cuts
}
