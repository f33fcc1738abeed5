package certificate

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/milp/milp/internal/tolerance"
	"github.com/milp/milp/model"
)

// ErrInvalid is wrapped by the errors about a certificate that proves nothing: one that
// is damaged, incomplete, or meant for another model.
var ErrInvalid = errors.New("the certificate is not valid")

// Verdict is what a certificate proves, in the units and direction of the model's objective.
type Verdict struct {
	// Objective is the value of the certificate's solution, or NaN if it has none.
	Objective float64
	// Bound is a value that no solution beats. It is infinite if nothing is known, and
	// also if the model is infeasible.
	Bound float64
	// Infeasible says that there is no solution, and Unbounded that there is no best one.
	Infeasible, Unbounded bool
	// Assumed counts the certificate's Cuts. The verdict is about the model with those
	// rows added, and so says nothing of the model alone unless Assumed is 0.
	Assumed int
}

// Optimal reports whether the solution is within a relative gap of the bound. A further
// 1e-6 of the objective is always allowed, and 1e-6 outright if the objective is below 1.
func (v Verdict) Optimal(gap float64) bool {
	distance := math.Abs(v.Objective - v.Bound)
	return isFinite(distance) && distance <= tolerance.Target{Relative: gap}.Allowed(v.Objective)
}

// Check verifies a certificate against a model, and returns what it proves. The error
// wraps [ErrInvalid], unless it is the model's own or that of ctx.
//
// If the model has logical constraints, the tree and the ray are about its expansion by
// [model.Model.Expand], and the solution may include the variables that that adds.
func Check(ctx context.Context, m *model.Model, c *Certificate) (Verdict, error) {
	if err := m.Err(); err != nil {
		return Verdict{}, err
	}
	expanded := m
	if len(m.Arrays().Generals) > 0 {
		var err error
		expanded, _, err = m.Expand(nil)
		if err != nil {
			return Verdict{}, err
		}
	}
	verdict, err := check(ctx, m, expanded, c)
	if err != nil && !errors.Is(err, ctx.Err()) {
		err = fmt.Errorf("%w: %w", ErrInvalid, err)
	}
	return verdict, err
}

func check(ctx context.Context, m, expanded *model.Model, c *Certificate) (Verdict, error) {
	if c == nil {
		return Verdict{}, errors.New("there is none")
	}
	a, sign := expanded.Arrays(), 1.0
	if a.Maximize {
		sign = -1
	}
	box := NewBox(a)
	for _, cut := range c.Cuts {
		if _, err := box.AddCut(cut); err != nil {
			return Verdict{}, err
		}
	}

	verdict := Verdict{Objective: math.NaN(), Bound: -sign * model.Inf, Assumed: len(c.Cuts)}
	if c.Point != nil {
		if err := checkPoint(m, expanded, c); err != nil {
			return Verdict{}, err
		}
		verdict.Objective = objectiveAt(m.Arrays(), c.Point)
	}
	if c.Ray != nil {
		if err := checkRay(&a, c.Cuts, c.Point, c.Ray); err != nil {
			return Verdict{}, err
		}
		verdict.Unbounded = true
		return verdict, nil
	}
	if c.Tree == nil {
		return verdict, nil
	}

	if !(c.Cutoff > -model.Inf) || len(a.Quadratic) > 0 && c.Cutoff < model.Inf {
		return Verdict{}, fmt.Errorf("this objective cannot have the cutoff %v", c.Cutoff)
	}
	bound := box.SetCutoff(c.Cutoff)
	if err := checkTree(ctx, box, c.Tree); err != nil {
		return Verdict{}, err
	}
	verdict.Bound = sign*bound + a.Constant
	verdict.Infeasible = bound == model.Inf
	// Such a point owes its value to the tolerance on the rows.
	if sign*(verdict.Bound-verdict.Objective) > tolerance.Slack(verdict.Objective) {
		return Verdict{}, fmt.Errorf("its solution of %v beats its own bound of %v", verdict.Objective, verdict.Bound)
	}
	return verdict, nil
}

func checkPoint(m, expanded *model.Model, c *Certificate) error {
	own := c.Point
	if expanded != m && len(c.Point) == expanded.NumVars() {
		if err := CheckSolution(expanded, c.Point, tolerance.Feasibility); err != nil {
			return err
		}
		own = c.Point[:m.NumVars()]
	}
	if err := CheckSolution(m, own, tolerance.Feasibility); err != nil {
		return err
	}
	a := m.Arrays()
	s := solution{a: &a, p: own, allowed: tolerance.Separation}
	for k, cut := range c.Cuts {
		if err := checkTerms(cut.Index, cut.Value, len(own)); err != nil {
			return err
		}
		if miss, ok := s.meets(cut); !ok {
			return violated("it misses cut %d by %.3g", k, miss)
		}
	}
	return nil
}

// objectiveAt returns a solution's value, even where large terms cancel.
func objectiveAt(a model.Arrays, p model.Point) float64 {
	if len(a.Quadratic) > 0 {
		return a.Objective(p)
	}
	total := sum{high: a.Constant}
	for j, cost := range a.Cost {
		total.add(cost, p[j])
	}
	return total.value()
}

// checkTree returns nil if every path through the tree ends in an empty box. It keeps
// its own stack, as a tree may be very deep.
func checkTree(ctx context.Context, box *Box, root *Node) error {
	// fork is a split whose right side is still to be checked.
	type fork struct {
		node *Node
		mark Mark
	}
	var forks []fork
	for node := root; ctx.Err() == nil; {
		if err := takeSteps(box, node); err != nil {
			return err
		}
		right := box.Empty()
		switch {
		case right && len(forks) == 0:
			return nil
		case right:
			last := forks[len(forks)-1]
			forks = forks[:len(forks)-1]
			box.Undo(last.mark)
			node = last.node
		case node == nil || node.Split == nil:
			return errors.New("a leaf of its tree does not rule out a better solution")
		default:
			forks = append(forks, fork{node, box.Mark()})
		}
		if _, err := box.Enter(node.Split, right); err != nil {
			return err
		}
		if right {
			node = node.Right
		} else {
			node = node.Left
		}
	}
	return ctx.Err()
}

// takeSteps applies a node's steps until the box is empty. A nil node has none.
func takeSteps(box *Box, node *Node) error {
	for k := 0; node != nil && k < len(node.Steps) && !box.Empty(); k++ {
		if _, err := box.Apply(node.Steps[k]); err != nil {
			return err
		}
	}
	return nil
}
