package backends

import (
	"slices"

	"github.com/milp/milp/backends/internal/primal"
	"github.com/milp/milp/backends/internal/prove"
	"github.com/milp/milp/backends/internal/verify"
	"github.com/milp/milp/model"
)

// listeners calls the user's callbacks with the user's own variables and sense, given the
// points and minimised values of a solve.
type listeners struct {
	o    Options
	vars int
	sign float64
}

func listenersOf(m *model.Model, o Options) listeners {
	return listeners{o: o, vars: m.NumVars(), sign: primal.Sign(m)}
}

// own returns a copy of the part of a point that the user's model has.
func (l listeners) own(point model.Point) model.Point {
	if point == nil {
		return nil
	}
	return slices.Clone(point[:l.vars])
}

func (l listeners) solution(point model.Point) {
	if l.o.OnSolution != nil {
		l.o.OnSolution(l.own(point))
	}
}

func (l listeners) progress(now Progress) {
	if l.o.OnProgress != nil {
		l.o.OnProgress(Progress{Objective: l.sign * now.Objective, Bound: l.sign * now.Bound, Nodes: now.Nodes})
	}
}

func (l listeners) attempt(allowance prove.Allowance) verify.Attempt {
	return verify.Attempt{Allowance: allowance, Plain: l.o.ProverOnly, OnSolution: l.solution, OnProgress: l.progress}
}

// lazy returns the user's tree, or nil. Its cutoff also lowers the judge's.
func (l listeners) lazy(judge *verify.Judge) *Tree {
	user := l.o.Tree
	if user == nil {
		return nil
	}
	tree := &Tree{Known: user.Known}
	if user.Integer != nil {
		tree.Integer = func(point model.Point) ([]Cut, bool) { return user.Integer(l.own(point)) }
	}
	if user.Fractional != nil {
		tree.Fractional = func(point model.Point) []Cut { return user.Fractional(l.own(point)) }
	}
	if user.Heuristic != nil {
		tree.Heuristic = func(point model.Point) model.Point { return user.Heuristic(l.own(point)) }
	}
	if user.Cutoff != nil {
		tree.Cutoff = func() float64 {
			judge.Cutoff = min(judge.Cutoff, l.sign*user.Cutoff())
			return judge.Cutoff
		}
		tree.Cutoff()
	}
	return tree
}
