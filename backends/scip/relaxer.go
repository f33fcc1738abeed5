package scip

import (
	"context"
	"fmt"
	"slices"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/scip/internal/sciplib"
	"github.com/milp/milp/model"
)

// warmLP is an LP that SCIP's LP solver keeps between the prover's solves.
type warmLP struct {
	calls
	api        *sciplib.API
	handle     uintptr
	infinity   float64
	vars, rows int
	// limits are those that the solver has.
	limits driver.LPLimits

	point, duals []float64
}

// NewLP implements [driver.Relaxer].
func (e *engine) NewLP(a model.Arrays) (driver.LP, error) {
	l := &warmLP{api: e.api, vars: len(a.Cost), rows: len(a.RowLower)}
	hooks(e.api)
	if !l.ok(e.api.LpiCreate(&l.handle, 0, "lp", lpMinimize)) {
		return nil, l.err()
	}
	l.infinity = e.api.LpiInfinity(l.handle)
	start, row, value := a.ByColumn()
	l.ok(e.api.LpiSetIntpar(l.handle, lpPresolving, 0))
	l.ok(e.api.LpiSetIntpar(l.handle, lpScaling, 0)) // the prover has scaled it
	l.ok(e.api.LpiLoadColLP(l.handle, lpMinimize, int32(l.vars), a.Cost, l.clamped(a.Lower), l.clamped(a.Upper), 0,
		int32(l.rows), l.clamped(a.RowLower), l.clamped(a.RowUpper), 0, int32(len(value)), start, row, value))
	if l.err() != nil {
		l.Close()
		return nil, l.err()
	}
	return l, nil
}

func (l *warmLP) clamped(values []float64) []float64 {
	values = slices.Clone(values)
	for i, x := range values {
		values[i] = min(max(x, -l.infinity), l.infinity)
	}
	return values
}

func (l *warmLP) SetBounds(columns []int32, lower, upper []float64) {
	l.ok(l.api.LpiChgBounds(l.handle, int32(len(columns)), columns, l.clamped(lower), l.clamped(upper)))
}

func (l *warmLP) SetRowBounds(rows []int32, lower, upper []float64) {
	l.ok(l.api.LpiChgSides(l.handle, int32(len(rows)), rows, l.clamped(lower), l.clamped(upper)))
}

func (l *warmLP) SetCosts(costs []float64) {
	columns := make([]int32, len(costs))
	for j := range columns {
		columns[j] = int32(j)
	}
	l.ok(l.api.LpiChgObj(l.handle, int32(len(costs)), columns, costs))
}

func (l *warmLP) AddRows(rows []driver.Cut) {
	var lower, upper, value []float64
	var start, index []int32
	for _, row := range rows {
		lower = append(lower, row.Lower)
		upper = append(upper, row.Upper)
		start = append(start, int32(len(index)))
		index = append(index, row.Index...)
		value = append(value, row.Value...)
	}
	l.ok(l.api.LpiAddRows(l.handle, int32(len(rows)), l.clamped(lower), l.clamped(upper), 0, int32(len(index)), start, index, value))
	l.rows += len(rows)
}

func (l *warmLP) setLimits(limits driver.LPLimits) {
	if limits == l.limits {
		return
	}
	l.ok(l.api.LpiSetRealpar(l.handle, lpObjectiveLimit, min(limits.Cutoff, l.infinity)))
	l.ok(l.api.LpiSetIntpar(l.handle, lpIterationLimit, int32(limits.Iterations)))
	l.ok(l.api.LpiSetRealpar(l.handle, lpFeasibility, limits.Tolerance))
	l.ok(l.api.LpiSetRealpar(l.handle, lpDualFeasibility, limits.Tolerance))
	l.limits = limits
}

func (l *warmLP) Solve(_ context.Context, limits driver.LPLimits) (driver.Outcome, error) {
	api, out := l.api, driver.Outcome{Status: driver.Unknown, Bound: -model.Inf}
	l.setLimits(limits)
	if l.err() != nil {
		return out, l.err()
	}
	code := api.LpiSolveDual(l.handle)
	var iterations int32
	api.LpiGetIterations(l.handle, &iterations)
	out.Iterations = int64(iterations)

	l.point = slices.Grow(l.point[:0], l.vars)[:l.vars]
	l.duals = slices.Grow(l.duals[:0], l.rows)[:l.rows]
	switch {
	case code != sciplib.Okay:
		return out, fmt.Errorf("%w: SCIP's LP solver failed with the code %d", driver.ErrNumerical, code)
	case api.LpiIsOptimal(l.handle) != 0:
		if api.LpiGetSol(l.handle, nil, l.point, l.duals, nil, nil) == sciplib.Okay {
			out.Status = driver.Optimal
			out.Point = l.point
			out.Duals = l.duals
		}
	case api.LpiIsPrimalInfeasible(l.handle) != 0:
		out.Status = driver.Infeasible
		if api.LpiHasDualRay(l.handle) != 0 && api.LpiGetDualfarkas(l.handle, l.duals) == sciplib.Okay {
			out.Farkas = l.duals
		}
	case api.LpiIsDualInfeasible(l.handle) != 0:
		out.Status = driver.Unbounded
	case api.LpiIsObjlimExc(l.handle) != 0, api.LpiIsIterlimExc(l.handle) != 0:
		if api.LpiGetSol(l.handle, nil, nil, l.duals, nil, nil) == sciplib.Okay {
			out.Duals = l.duals
		}
	default:
		return out, fmt.Errorf("%w: SCIP's LP solver gave up", driver.ErrNumerical)
	}
	return out, nil
}

func (l *warmLP) Basis() []driver.BasisStatus {
	codes := make([]int32, l.vars+l.rows)
	if l.api.LpiGetBase(l.handle, codes[:l.vars], codes[l.vars:]) != sciplib.Okay {
		return nil
	}
	basis := make([]driver.BasisStatus, len(codes))
	for k, code := range codes {
		basis[k] = basisStatuses[code]
	}
	return basis
}

func (l *warmLP) SetBasis(basis []driver.BasisStatus) {
	// The LP solver takes no basis in which a free row is not basic.
	if slices.Contains(basis[l.vars:], driver.AtZero) {
		return
	}
	codes := make([]int32, len(basis))
	for k, status := range basis {
		codes[k] = int32(max(slices.Index(basisStatuses, status), 0))
	}
	l.api.LpiSetBase(l.handle, codes[:l.vars], codes[l.vars:]) // it can do without
}

func (l *warmLP) Close() { l.api.LpiFree(&l.handle) }
