package scip

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/interrupt"
	"github.com/milp/milp/backends/scip/internal/sciplib"
	"github.com/milp/milp/model"
)

// Constants of the LP interface.
const (
	lpMinimize = 1

	lpScaling, lpPresolving            = 2, 3
	lpFeasibility, lpDualFeasibility   = 6, 7
	lpObjectiveLimit, lpIterationLimit = 9, 10
	atLower, basic, atUpper, atZero    = 0, 1, 2, 3
)

// basisStatuses gives the meaning of each SCIP_BASESTAT.
var basisStatuses = []driver.BasisStatus{atLower: driver.AtLower, basic: driver.Basic, atUpper: driver.AtUpper, atZero: driver.AtZero}

// solveLP uses SCIP's LP solver directly, which has duals, a basis and a warm
// start where SCIP's own presolving would lose them.
func (e *engine) solveLP(ctx context.Context, o driver.Options) (driver.Outcome, error) {
	api, a := e.api, &e.a
	out := driver.Outcome{Status: driver.Unknown, Bound: -model.Inf}
	var err error
	if out.Ignored, err = e.ignoredByLP(o); err != nil {
		return out, err
	}
	var c calls
	var lp uintptr
	hooks(api)
	if !c.ok(api.LpiCreate(&lp, 0, "lp", lpMinimize)) {
		return out, c.err()
	}
	defer api.LpiFree(&lp)
	limit := api.LpiInfinity(lp)
	clamped := func(values []float64) []float64 {
		values = slices.Clone(values)
		for i, x := range values {
			if math.Abs(x) >= infinity {
				values[i] = math.Copysign(limit, x)
			}
		}
		return values
	}
	start, row, value := a.ByColumn()
	c.ok(api.LpiLoadColLP(lp, lpMinimize, int32(len(a.Cost)), a.Cost, clamped(a.Lower), clamped(a.Upper), 0,
		int32(len(a.RowLower)), clamped(a.RowLower), clamped(a.RowUpper), 0, int32(len(value)), start, row, value))
	tolerance := min(cmp.Or(o.Tolerance, 1), 1e-7)
	c.ok(api.LpiSetRealpar(lp, lpFeasibility, tolerance))
	c.ok(api.LpiSetRealpar(lp, lpDualFeasibility, tolerance))
	c.ok(api.LpiSetIntpar(lp, lpPresolving, 0)) // it prints its troubles, whatever the settings
	solve := api.LpiSolveDual
	if o.SecondPath {
		solve = api.LpiSolvePrimal
		c.ok(api.LpiSetIntpar(lp, lpScaling, 0))
	} else if e.restoreBasis(lp) && len(a.Cost) > len(e.columns) {
		solve = api.LpiSolvePrimal // new variables leave the basis feasible
	}
	stop := interrupt.Repeat(ctx, func() { api.LpiInterrupt(lp, 1) })
	code := solve(lp)
	stop()
	if ctx.Err() != nil && api.LpiIsOptimal(lp) == 0 {
		return out, nil
	}
	if !c.ok(code) {
		return out, c.err()
	}
	if o.OnLog != nil {
		var iterations int32
		api.LpiGetIterations(lp, &iterations)
		o.OnLog(fmt.Sprintf("LP of %d rows and %d columns: %d simplex iterations", len(a.RowLower), len(a.Cost), iterations))
	}
	switch {
	case api.LpiIsOptimal(lp) != 0:
		out.Status = driver.Optimal
		out.Point = make(model.Point, len(a.Cost))
		out.Duals = make([]float64, len(a.RowLower))
		c.ok(api.LpiGetSol(lp, nil, out.Point, out.Duals, nil, nil))
		out.Bound = a.Objective(out.Point)
		out.Basis = e.readBasis(lp)
	case api.LpiIsPrimalInfeasible(lp) != 0:
		out.Status = driver.Infeasible
		if api.LpiHasDualRay(lp) != 0 {
			out.Farkas = make([]float64, len(a.RowLower))
			c.ok(api.LpiGetDualfarkas(lp, out.Farkas))
		}
	case api.LpiIsDualInfeasible(lp) != 0:
		out.Status = driver.Unbounded
	default:
		return out, fmt.Errorf("%w: SCIP's LP solver gave up", driver.ErrNumerical)
	}
	return out, c.err()
}

// ignoredByLP checks the native options, and names those that would matter to an LP.
func (e *engine) ignoredByLP(o driver.Options) (names []string, err error) {
	if len(o.Native) == 0 {
		return nil, nil
	}
	in, err := acquire(e.api, false)
	if err != nil {
		return nil, err
	}
	defer in.release()
	for _, name := range slices.Sorted(maps.Keys(o.Native)) {
		if strings.HasPrefix(name, "numerics/") || name == "limits/time" || name == "lp/iterlim" {
			names = append(names, name+": an LP goes straight to its LP solver")
		}
	}
	return names, in.set(o.Native)
}

func (e *engine) readBasis(lp uintptr) []driver.BasisStatus {
	e.columns = make([]int32, len(e.a.Cost))
	e.slacks = make([]int32, len(e.a.RowLower))
	if e.api.LpiGetBase(lp, e.columns, e.slacks) != sciplib.Okay {
		e.columns, e.slacks = nil, nil
		return nil
	}
	var basis []driver.BasisStatus
	for _, code := range slices.Concat(e.columns, e.slacks) {
		basis = append(basis, basisStatuses[code])
	}
	return basis
}

// restoreBasis starts from the last basis, with any new rows in it and any new
// variables out of it. The LP solver takes none in which a free row is not basic.
func (e *engine) restoreBasis(lp uintptr) bool {
	if e.columns == nil {
		return false
	}
	a := &e.a
	fitted := func(old []int32, added int32, lower, upper []float64) []int32 {
		codes := slices.Concat(old, slices.Repeat([]int32{added}, len(lower)-len(old)))
		for i, code := range codes {
			switch below, above := lower[i] > -infinity, upper[i] < infinity; {
			case code == basic, code == atUpper && above:
			case below:
				codes[i] = atLower
			case above:
				codes[i] = atUpper
			default:
				codes[i] = atZero
			}
		}
		return codes
	}
	columns, slacks := fitted(e.columns, atLower, a.Lower, a.Upper), fitted(e.slacks, basic, a.RowLower, a.RowUpper)
	return !slices.Contains(slacks, atZero) && e.api.LpiSetBase(lp, columns, slacks) == sciplib.Okay
}
