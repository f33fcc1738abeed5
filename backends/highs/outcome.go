package highs

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/setting"
	"github.com/milp/milp/internal/tolerance"
	"github.com/milp/milp/model"
)

func (e *engine) outcome(status int32, o driver.Options) (driver.Outcome, error) {
	out := driver.Outcome{Status: driver.Unknown, Bound: -model.Inf}
	searched := false
	if e.integer {
		e.api.Int64Info(e.handle, "mip_node_count", &out.Nodes)
		searched = out.Nodes >= 0
		out.Nodes = max(out.Nodes, 0)
	}
	var iterations int32
	e.api.IntInfo(e.handle, "simplex_iteration_count", &iterations)
	out.Iterations = int64(max(iterations, 0))
	cutoff := model.Inf
	if o.Cutoff != nil {
		cutoff = *o.Cutoff
	}
	own, hasOwn := setting.Float(o.Native["objective_bound"])
	_, ownIterationLimit := o.Native["qp_iteration_limit"]
	switch {
	case status == statusOptimal:
		out.Status = driver.Optimal
	case status == statusInfeasible && e.integer && hasOwn && own < cutoff:
		out.Bound, out.Stop = own, driver.StopSolverLimit
		return out, nil
	case status == statusInfeasible:
		out.Status = driver.Infeasible
		out.Farkas = e.farkas()
		return out, nil
	case status == statusUnbounded, status == statusUnboundedOrInfeasible:
		out.Status = driver.Unbounded
		return out, nil
	case status == statusMemoryLimit:
		return out, errors.New("HiGHS ran out of memory")
	case status < statusObjectiveBound, status == statusUnknown, status > statusInterrupt,
		status == statusIterationLimit && len(e.a.Quadratic) > 0 && !ownIterationLimit:
		return out, fmt.Errorf("%w: HiGHS ended with model status %d", driver.ErrNumerical, status)
	default:
		out.Stop = stopOf(status, out.Nodes, o)
	}
	var point int32
	e.api.IntInfo(e.handle, "primal_solution_status", &point)
	if point == feasiblePoint || status == statusOptimal {
		out.Point = make(model.Point, e.vars)
		if !e.integer && status == statusOptimal {
			out.Duals = make([]float64, e.rows)
			out.Basis = e.basis()
			out.Bound = e.api.ObjectiveValue(e.handle)
		}
		e.api.Solution(e.handle, out.Point, nil, nil, out.Duals)
	}
	if !searched {
		return out, nil
	}
	var bound float64
	if e.api.DoubleInfo(e.handle, "mip_dual_bound", &bound) == 0 && bound < model.Inf && (out.Nodes > 0 || status == statusOptimal || bound != 0) {
		// Before the search has begun, the field holds 0 and means nothing.
		out.Bound = bound
	}
	if hasOwn {
		cutoff = min(cutoff, own)
	}
	value := e.api.ObjectiveValue(e.handle)
	if status == statusOptimal && math.IsInf(out.Bound, 0) && cutoff < model.Inf {
		// Presolve has solved the model, to an optimum that the cutoff then refused.
		out.Bound = value
	}
	if hasOwn {
		out.Bound = min(out.Bound, own)
	}
	loose := hasOwn || o.Native["mip_rel_gap"] != nil || o.Native["mip_abs_gap"] != nil
	target := tolerance.Target{Relative: o.Gap, Absolute: o.AbsoluteGap}
	gapIsOpen := value-out.Bound > target.Allowed(value) && (o.Cutoff == nil || out.Bound < *o.Cutoff)
	if status == statusOptimal && loose && gapIsOpen {
		out.Status, out.Stop = driver.Unknown, driver.StopSolverLimit
	}
	return out, nil
}

// stopOf tells HiGHS's limits apart: one status stands for nodes, leaves and solutions.
func stopOf(status int32, nodes int64, o driver.Options) driver.Stop {
	switch limit, limited := setting.Int(o.Native["mip_max_nodes"], 64); {
	case status == statusTimeLimit:
		return driver.StopTimeLimit
	case status == statusInterrupt:
		return driver.StopInterrupt
	case status == statusSolutionLimit && limited && nodes >= limit:
		return driver.StopNodeLimit
	}
	return driver.StopSolverLimit
}

func (e *engine) farkas() []float64 {
	if e.integer || e.rows == 0 {
		return nil
	}
	var found int32
	ray := make([]float64, e.rows)
	if e.api.DualRay(e.handle, &found, ray) == callFailed || found == 0 {
		return nil
	}
	return ray
}

// basis also keeps it, for a reload.
func (e *engine) basis() []driver.BasisStatus {
	var valid int32
	e.api.IntInfo(e.handle, "basis_validity", &valid)
	if valid == 0 || len(e.a.Quadratic) > 0 {
		return nil
	}
	e.columns = make([]int32, e.vars)
	e.slacks = make([]int32, e.rows)
	e.api.Basis(e.handle, e.columns, e.slacks)
	basis := make([]driver.BasisStatus, 0, e.vars+e.rows)
	for _, code := range slices.Concat(e.columns, e.slacks) {
		basis = append(basis, basisStatuses[code])
	}
	return basis
}
