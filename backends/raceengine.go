package backends

import (
	"context"
	"slices"
	"strconv"

	"github.com/milp/milp/backends/internal/detached"
	"github.com/milp/milp/model"
)

// NewEngine returns an engine that runs the race. A [Session] needs it only for a race
// that is wrapped in another [Solver], whose members then get plain rows and keep no basis.
func (r *Racer) NewEngine() (Engine, error) {
	if _, err := r.Version(); err != nil {
		return nil, err
	}
	return &raceEngine{racer: r}, nil
}

type raceEngine struct {
	racer *Racer
	a     model.Arrays
}

func (e *raceEngine) Load(a model.Arrays) error {
	e.a = detached.Copy(a)
	return nil
}

func (e *raceEngine) AddRows(a model.Arrays, _ int) error { return e.Load(a) }

func (e *raceEngine) Update(a model.Arrays) error { return e.Load(a) }

func (*raceEngine) Close() {}

func (e *raceEngine) Assistant() Solver { return e.racer.installed()[0] }

func (e *raceEngine) Run(ctx context.Context, o Options) (Outcome, error) {
	a := detached.Copy(e.a)
	a.Start, a.Index, a.Value = slices.Clone(a.Start), slices.Clone(a.Index), slices.Clone(a.Value)
	name := func(dst []byte, position int) []byte { return strconv.AppendInt(dst, int64(position), 10) }
	m, err := model.FromArrays("race", a, name, name)
	if err != nil {
		return Outcome{}, err
	}
	r, err := Solve(ctx, e.racer, m, func(asked *Options) { *asked = o }, NoConfirm())
	if err != nil {
		return Outcome{}, err
	}
	claim := Outcome{
		Status: r.Status, Point: r.Point, Bound: r.Bound, Nodes: r.Nodes, Iterations: r.Iterations,
		Duals: r.duals, Farkas: r.farkas, Basis: r.basis,
	}
	switch r.Status {
	case NoBetter:
		claim.Status = Infeasible
	case Feasible, Unknown:
		claim.Status, claim.Stop = Unknown, r.Stop
	}
	return claim, nil
}
