package backends

import (
	"context"
	"fmt"
	"slices"

	"github.com/milp/milp/model"
)

// Solutions is a list of solutions of one model.
type Solutions struct {
	Results []*Result
	// Complete says that the list is proved to be what was asked for. It is false
	// after a stop, and the last result may then be merely Feasible.
	Complete bool
	Stop     Stop
}

// Best returns the k best solutions that differ in some variable of distinct, best
// first, or all of them if there are fewer. Those variables must be integers; nil
// means all the integers. A result is Optimal if it is the best of those that
// differ from the ones before it. One time limit covers them all.
func Best(ctx context.Context, solver Solver, m *model.Model, k int, distinct []model.Var, options ...Option) (*Solutions, error) {
	if distinct == nil {
		for j, kind := range m.Arrays().Kind {
			if kind.IsInteger() {
				distinct = append(distinct, m.Var(j))
			}
		}
	}
	for _, v := range distinct {
		if !m.Kind(v).IsInteger() {
			return nil, fmt.Errorf("%w: solutions can differ only in the model's integers, and %s is none", ErrOption, m.VarName(v))
		}
	}
	o := Collect(options...)
	if k < 1 || len(distinct) == 0 || o.Relax {
		return nil, fmt.Errorf("%w: the best solutions need a count of 1 or more, and integers to differ in", ErrOption)
	}
	ctx, cancel := o.Context(ctx)
	defer cancel()
	work := m.Clone()
	session := Open(solver, work)
	defer session.Close()
	options = append(slices.Clip(options), OnSolution(nil))
	list := &Solutions{}
	for {
		r, err := session.Solve(ctx, options...)
		if err != nil {
			return nil, err
		}
		if r.Status == Unbounded {
			return nil, fmt.Errorf("%w: the model is unbounded, so none is best", ErrNoSolution)
		}
		if r.HasSolution() {
			list.Results = append(list.Results, r.about(m))
		}
		list.Complete, list.Stop = r.claims(), r.Stop
		if r.Status != Optimal || len(list.Results) == k {
			return list, nil
		}
		exclude(work, distinct, r.Point, len(list.Results))
		options = append(options, Start(nil), PartialStart(nil))
	}
}

// exclude makes some variable differ from its value in p. One at a bound can move
// only one way, which needs no binary to choose.
func exclude(m *model.Model, vars []model.Var, p model.Point, serial int) {
	var moves model.Expr
	for _, v := range vars {
		x := p.Value(v)
		lower, upper := m.Bounds(v)
		switch {
		case x-1 < lower:
			moves = moves.Plus(v).PlusConst(-x)
		case x+1 > upper:
			moves = moves.Minus(v).PlusConst(x)
		default:
			for side, then := range []model.Constraint{v.LE(x - 1), v.GE(x + 1)} {
				moved := m.Binary("moved", serial, v.Index(), side)
				m.AddIndicator(model.Indicator{Name: "a solution that differs in " + m.VarName(v), If: moved, Is: true, Then: then})
				moves = moves.Plus(moved)
			}
		}
	}
	m.Add("differs", moves.GE(1), serial)
}

// about returns a result on an extension of m as one on m itself, without duals.
func (r *Result) about(m *model.Model) *Result {
	own := NewResult(m, r.Point)
	own.Status, own.Stop, own.Proof, own.Backend, own.Bound = r.Status, r.Stop, r.Proof, r.Backend, r.Bound
	own.Nodes, own.Iterations, own.Elapsed = r.Nodes, r.Iterations, r.Elapsed
	own.Choice = r.Choice
	own.inherit(r)
	return own
}
