package worker

import (
	"context"
	"errors"
	"slices"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/detached"
	"github.com/milp/milp/backends/internal/primal"
	"github.com/milp/milp/backends/internal/search"
	"github.com/milp/milp/model"
)

// lp stands for an LP in a worker. Changes wait for the next Solve, so that a node of the
// prover costs one exchange.
type lp struct {
	lease
	// a is the LP as it stands, for the next worker.
	a       model.Arrays
	changes []lpChange
	basis   []driver.BasisStatus
}

func (e *engine) NewLP(a model.Arrays) (driver.LP, error) {
	if e.localLPs {
		local, err := e.local.NewEngine()
		if err != nil {
			return nil, err
		}
		if relaxer, ok := local.(driver.Relaxer); ok {
			return newLocalLP(relaxer, local, a)
		}
		local.Close()
	}
	return &lp{lease: lease{remote: e.remote}, a: detached.Copy(a)}, nil
}

// localLP is an LP in this process, with the engine that has made it.
type localLP struct {
	driver.LP
	engine driver.Engine
}

func newLocalLP(relaxer driver.Relaxer, engine driver.Engine, a model.Arrays) (driver.LP, error) {
	made, err := relaxer.NewLP(a)
	if err != nil {
		engine.Close()
		return nil, err
	}
	return localLP{made, engine}, nil
}

func (l localLP) Close() {
	l.LP.Close()
	l.engine.Close()
}

func (l *lp) SetBounds(columns []int32, lower, upper []float64) {
	for k, j := range columns {
		l.a.Lower[j], l.a.Upper[j] = lower[k], upper[k]
	}
	l.changes = append(l.changes, lpChange{Kind: setBounds, At: slices.Clone(columns), Lower: slices.Clone(lower), Upper: slices.Clone(upper)})
}

func (l *lp) SetRowBounds(rows []int32, lower, upper []float64) {
	for k, i := range rows {
		l.a.RowLower[i], l.a.RowUpper[i] = lower[k], upper[k]
	}
	l.changes = append(l.changes, lpChange{Kind: setRowBounds, At: slices.Clone(rows), Lower: slices.Clone(lower), Upper: slices.Clone(upper)})
}

func (l *lp) SetCosts(costs []float64) {
	l.a.Cost = slices.Clone(costs)
	l.changes = append(l.changes, lpChange{Kind: setCosts, Costs: l.a.Cost})
}

func (l *lp) AddRows(rows []driver.Cut) {
	l.a = primal.WithRows(l.a, rows)
	copied := slices.Clone(rows)
	for k, row := range rows {
		copied[k].Index, copied[k].Value = slices.Clone(row.Index), slices.Clone(row.Value)
		if l.basis != nil {
			l.basis = append(l.basis, driver.Basic)
		}
	}
	l.changes = append(l.changes, lpChange{Kind: addRows, Rows: copied})
}

func (l *lp) SetBasis(basis []driver.BasisStatus) {
	l.basis = slices.Clone(basis)
	l.changes = append(l.changes, lpChange{Kind: setBasis, Basis: slices.Clone(basis)})
}

func (l *lp) Basis() []driver.BasisStatus { return slices.Clone(l.basis) }

func (l *lp) Solve(ctx context.Context, limits driver.LPLimits) (driver.Outcome, error) {
	q := &request{Verb: verbSolveLP, Changes: l.changes, Limits: limits}
	if !l.held() {
		q.Model, q.Changes = packModel(l.a), nil
		if l.basis != nil {
			q.Changes = []lpChange{{Kind: setBasis, Basis: l.basis}}
		}
	}
	l.changes, l.basis = nil, nil
	if err := l.acquire(); err != nil {
		return search.Stopped(), err
	}
	r, err := l.call(ctx, q, grace, nil)
	switch {
	case errors.Is(err, errKilled):
		return search.Stopped(), nil
	case err != nil:
		return search.Stopped(), err
	}
	l.basis, r.Outcome.Basis = r.Outcome.Basis, nil
	return r.Outcome, nil
}
