package highs

import (
	"context"
	"errors"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/highs/internal/highslib"
	"github.com/milp/milp/model"
)

// Constants of the C API.
const (
	callFailed    = -1
	columnWise    = 1
	minimize      = 1
	feasiblePoint = 2

	statusOptimal               = 7
	statusInfeasible            = 8
	statusUnboundedOrInfeasible = 9
	statusUnbounded             = 10
	statusObjectiveBound        = 11
	statusObjectiveTarget       = 12
	statusTimeLimit             = 13
	statusIterationLimit        = 14
	statusUnknown               = 15
	statusSolutionLimit         = 16
	statusInterrupt             = 17
	statusMemoryLimit           = 18
)

type engine struct {
	api        *highslib.API
	handle     uintptr
	vars, rows int
	integer    bool
	// a is the model, for loading it again under other options. loading holds those in force.
	a       model.Arrays
	loading string
	// columns and slacks are the last optimal basis, or nil.
	columns, slacks []int32
	// grown says that the basis is probably still feasible, as after new variables.
	grown bool
}

func (*engine) Abilities() driver.Abilities {
	return driver.Abilities{SecondPath: true, ConvexQP: true, Heuristic: true}
}

var errRejected = errors.New("the model was rejected: HiGHS takes no coefficient of 1e15 or more, and no cost or forcing bound of 1e20 or more")

// accepted treats a warning, such as for a tiny coefficient, as success.
func accepted(statuses ...int32) error {
	if slices.Contains(statuses, callFailed) {
		return errRejected
	}
	return nil
}

// integrality returns nil for an LP.
func (e *engine) integrality(kinds []model.Kind) []int32 {
	e.integer = slices.Contains(kinds, model.Integer)
	if !e.integer {
		return nil
	}
	codes := make([]int32, len(kinds))
	for j, kind := range kinds {
		if kind == model.Integer {
			codes[j] = 1
		}
	}
	return codes
}

// collectFrom is the count of coefficients from which the garbage of building a
// model is worth handing back before a load. Go allocates next to nothing during a
// solve, so it would otherwise stay in memory beside the solver's copies.
const collectFrom = 1 << 20

func (e *engine) Load(a model.Arrays) error {
	e.a = a
	e.vars = len(a.Cost)
	e.rows = len(a.RowLower)
	if len(a.Value) >= collectFrom {
		var wg sync.WaitGroup
		defer wg.Wait()
		wg.Go(debug.FreeOSMemory)
	}
	// HiGHS keeps its matrix by column, and is slower than we are at turning it.
	start, row, value := a.ByColumn()
	status := e.api.PassMip(e.handle, int32(e.vars), int32(e.rows), int32(len(value)), columnWise, minimize, a.Constant,
		a.Cost, a.Lower, a.Upper, a.RowLower, a.RowUpper, start, row, value, e.integrality(a.Kind))
	if len(a.Quadratic) == 0 || status == callFailed {
		return accepted(status)
	}
	// HiGHS minimises half of xᵀQx, and takes Q's lower triangle by column.
	const triangular = 1
	start = make([]int32, e.vars+1)
	row = make([]int32, 0, len(a.Quadratic))
	value = make([]float64, 0, len(a.Quadratic))
	for _, q := range a.Quadratic {
		start[q.I+1]++
		if q.I == q.J {
			q.Coef *= 2
		}
		row = append(row, q.J)
		value = append(value, q.Coef)
	}
	for j := range e.vars {
		start[j+1] += start[j]
	}
	return accepted(e.api.PassHessian(e.handle, int32(e.vars), int32(len(value)), triangular, start, row, value))
}

func (e *engine) Reload(a model.Arrays) error {
	e.grown = len(a.Cost) > e.vars && len(a.RowLower) == e.rows
	if err := e.Load(a); err != nil || e.columns == nil || e.integer || len(a.Quadratic) > 0 {
		return err
	}
	const atLower, basic = 0, 1
	e.columns = append(e.columns, slices.Repeat([]int32{atLower}, e.vars-len(e.columns))...)
	e.slacks = append(e.slacks, slices.Repeat([]int32{basic}, e.rows-len(e.slacks))...)
	e.api.SetBasis(e.handle, e.columns, e.slacks) // HiGHS repairs a singular one, and can do without
	return nil
}

func (e *engine) AddRows(a model.Arrays, from int) error {
	e.a = a
	e.rows = len(a.RowLower)
	first, start := a.Start[from], slices.Clone(a.Start[from:])
	for i := range start {
		start[i] -= first
	}
	return accepted(e.api.AddRows(e.handle, int32(e.rows-from), a.RowLower[from:], a.RowUpper[from:],
		int32(len(a.Value))-first, start, a.Index[first:], a.Value[first:]))
}

func (e *engine) Update(a model.Arrays) error {
	e.a = a
	h, last := e.handle, int32(e.vars-1)
	statuses := []int32{e.api.ChangeOffset(h, a.Constant), e.api.ChangeCosts(h, 0, last, a.Cost), e.api.ChangeBounds(h, 0, last, a.Lower, a.Upper)}
	if e.rows > 0 {
		statuses = append(statuses, e.api.ChangeRowBounds(h, 0, int32(e.rows-1), a.RowLower, a.RowUpper))
	}
	wasInteger := e.integer
	if codes := e.integrality(a.Kind); codes != nil {
		statuses = append(statuses, e.api.ChangeIntegrality(h, 0, last, codes))
	} else if wasInteger {
		statuses = append(statuses, e.api.ClearIntegrality(h))
	}
	return accepted(statuses...)
}

func (e *engine) Close() { e.api.Destroy(e.handle) }

func (e *engine) Run(ctx context.Context, o driver.Options) (driver.Outcome, error) {
	if err := e.configure(ctx, o); err != nil {
		return driver.Outcome{}, err
	}
	// HiGHS keeps a thread pool for each calling thread, sized by its first run.
	// Freeing it after every run lets the next one choose, and leaks no threads.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	e.api.ResetScheduler(1) // the prover's LPs leave a pool of one behind
	defer e.api.ResetScheduler(1)
	defer e.listen(ctx, o)()

	if e.integer {
		// HiGHS would take the last point for a start, and first try to repair it.
		e.api.ClearSolver(e.handle)
		if o.Start != nil {
			e.api.SetSolution(e.handle, o.Start, nil, nil, nil)
		}
	}
	e.api.ZeroAllClocks(e.handle)
	status := e.run(ctx, o)
	if ctx.Err() == nil && (status < statusOptimal || status == statusUnknown) {
		// Presolve or an old basis may be at fault.
		e.api.ClearSolver(e.handle)
		e.api.SetOption(e.handle, "presolve", "off")
		status = e.run(ctx, o)
	}
	e.grown = false
	return e.outcome(status, o)
}
