package highs

import (
	"context"
	"fmt"
	"slices"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/highs/internal/highslib"
	"github.com/milp/milp/model"
)

// lp is a HiGHS that is set up for many short runs of the dual simplex method.
type lp struct {
	api        *highslib.API
	handle     uintptr
	vars, rows int
	// limits are those that HiGHS has, and err is the first failure since the last Solve.
	limits driver.LPLimits
	err    error

	point, duals []float64
}

// lpSettings leave out what pays only in a long run. The prover has scaled the LP.
var lpSettings = map[string]string{
	"output_flag": "false", "threads": "1", "solver": "simplex", "presolve": "off",
	"simplex_scale_strategy": "0", "small_matrix_value": "1e-12", "simplex_initial_condition_check": "false",
	"simplex_dual_edge_weight_strategy": "1",
}

// NewLP implements [driver.Relaxer].
func (e *engine) NewLP(a model.Arrays) (driver.LP, error) {
	l := &lp{api: e.api, handle: e.api.Create(), vars: len(a.Cost), rows: len(a.RowLower)}
	e.api.SetOption(l.handle, "output_flag", "false")
	for name, value := range lpSettings {
		e.api.SetOption(l.handle, name, value)
	}
	start, row, value := a.ByColumn()
	l.note(e.api.PassMip(l.handle, int32(l.vars), int32(l.rows), int32(len(value)), columnWise, minimize, 0,
		a.Cost, a.Lower, a.Upper, a.RowLower, a.RowUpper, start, row, value, nil))
	if l.err != nil {
		l.Close()
		return nil, l.err
	}
	return l, nil
}

func (l *lp) note(status int32) {
	if status == callFailed && l.err == nil {
		l.err = fmt.Errorf("%w: %w", driver.ErrNumerical, errRejected)
	}
}

func (l *lp) SetBounds(columns []int32, lower, upper []float64) {
	l.note(l.api.ChangeSomeBounds(l.handle, int32(len(columns)), columns, lower, upper))
}

func (l *lp) SetRowBounds(rows []int32, lower, upper []float64) {
	l.note(l.api.ChangeSomeRowBounds(l.handle, int32(len(rows)), rows, lower, upper))
}

func (l *lp) SetCosts(costs []float64) {
	l.note(l.api.ChangeCosts(l.handle, 0, int32(l.vars-1), costs))
}

func (l *lp) AddRows(rows []driver.Cut) {
	var lower, upper, value []float64
	var start, index []int32
	for _, row := range rows {
		lower = append(lower, row.Lower)
		upper = append(upper, row.Upper)
		start = append(start, int32(len(index)))
		index = append(index, row.Index...)
		value = append(value, row.Value...)
	}
	l.note(l.api.AddRows(l.handle, int32(len(rows)), lower, upper, int32(len(index)), start, index, value))
	l.rows += len(rows)
}

func (l *lp) setLimits(limits driver.LPLimits) {
	if limits.Cutoff != l.limits.Cutoff || l.limits.Iterations == 0 {
		l.api.SetDoubleOption(l.handle, "objective_bound", limits.Cutoff)
	}
	if limits.Iterations != l.limits.Iterations {
		l.api.SetIntOption(l.handle, "simplex_iteration_limit", int32(limits.Iterations))
	}
	if limits.Tolerance != l.limits.Tolerance {
		l.api.SetDoubleOption(l.handle, "primal_feasibility_tolerance", limits.Tolerance)
		l.api.SetDoubleOption(l.handle, "dual_feasibility_tolerance", limits.Tolerance)
	}
	l.limits = limits
}

func (l *lp) Solve(_ context.Context, limits driver.LPLimits) (driver.Outcome, error) {
	out := driver.Outcome{Status: driver.Unknown, Bound: -model.Inf}
	if l.err != nil {
		return out, l.err
	}
	l.setLimits(limits)
	l.api.Run(l.handle)
	var iterations int32
	l.api.IntInfo(l.handle, "simplex_iteration_count", &iterations)
	out.Iterations = int64(max(iterations, 0))

	l.point = slices.Grow(l.point[:0], l.vars)[:l.vars]
	l.duals = slices.Grow(l.duals[:0], l.rows)[:l.rows]
	switch status := l.api.ModelStatus(l.handle); status {
	case statusOptimal:
		l.api.Solution(l.handle, l.point, nil, nil, l.duals)
		out.Status = driver.Optimal
		out.Point = l.point
		out.Duals = l.duals
	case statusObjectiveBound, statusIterationLimit:
		l.api.Solution(l.handle, nil, nil, nil, l.duals)
		out.Duals = l.duals
	case statusInfeasible:
		var found int32
		l.api.DualRay(l.handle, &found, l.duals)
		out.Status = driver.Infeasible
		if found != 0 {
			out.Farkas = l.duals
		}
	case statusUnbounded, statusUnboundedOrInfeasible:
		out.Status = driver.Unbounded
	default:
		l.api.ClearSolver(l.handle)
		return out, fmt.Errorf("%w: HiGHS ended with model status %d", driver.ErrNumerical, status)
	}
	return out, nil
}

// basisStatuses gives the meaning of each HighsBasisStatus.
var basisStatuses = []driver.BasisStatus{driver.AtLower, driver.Basic, driver.AtUpper, driver.AtZero, driver.AtLower}

func (l *lp) Basis() []driver.BasisStatus {
	var valid int32
	l.api.IntInfo(l.handle, "basis_validity", &valid)
	if valid == 0 {
		return nil
	}
	codes := make([]int32, l.vars+l.rows)
	l.api.Basis(l.handle, codes[:l.vars], codes[l.vars:])
	basis := make([]driver.BasisStatus, len(codes))
	for k, code := range codes {
		basis[k] = basisStatuses[code]
	}
	return basis
}

func (l *lp) SetBasis(basis []driver.BasisStatus) {
	codes := make([]int32, len(basis))
	for k, status := range basis {
		codes[k] = int32(max(slices.Index(basisStatuses, status), 0))
	}
	l.api.SetBasis(l.handle, codes[:l.vars], codes[l.vars:]) // HiGHS can do without
}

func (l *lp) Close() { l.api.Destroy(l.handle) }
