package highs

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"runtime"
	"runtime/debug"
	"slices"
	"time"

	"github.com/milp/milp/backends"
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
	statusTimeLimit             = 13
	statusUnknown               = 15
	statusInterrupt             = 17
)

type engine struct {
	api        *highslib.API
	handle     uintptr
	vars, rows int
	integer    bool
	cutoff     *float64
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
	if e.integer = slices.Contains(kinds, model.Integer); !e.integer {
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
	e.vars, e.rows = len(a.Cost), len(a.RowLower)
	if len(a.Value) >= collectFrom {
		debug.FreeOSMemory()
	}
	// HiGHS keeps its matrix by column, and is slower than we are at turning it.
	start, row, value := a.ByColumn()
	return accepted(e.api.PassMip(e.handle, int32(e.vars), int32(e.rows), int32(len(value)), columnWise, minimize, a.Constant,
		a.Cost, a.Lower, a.Upper, a.RowLower, a.RowUpper, start, row, value, e.integrality(a.Kind)))
}

func (e *engine) AddRows(a model.Arrays, from int) error {
	e.rows = len(a.RowLower)
	first, start := a.Start[from], slices.Clone(a.Start[from:])
	for i := range start {
		start[i] -= first
	}
	return accepted(e.api.AddRows(e.handle, int32(e.rows-from), a.RowLower[from:], a.RowUpper[from:],
		int32(len(a.Value))-first, start, a.Index[first:], a.Value[first:]))
}

func (e *engine) Update(a model.Arrays) error {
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

func (e *engine) configure(ctx context.Context, o backends.Options) error {
	e.api.ResetOptions(e.handle)
	e.api.SetOption(e.handle, "log_to_console", "false")
	settings := map[string]any{
		"output_flag": o.OnLog != nil,
		"mip_rel_gap": o.Gap,
		"mip_abs_gap": 1e-7,
		"threads":     o.Threads,
		"random_seed": o.Seed & math.MaxInt32,
	}
	if deadline, ok := ctx.Deadline(); ok {
		// A little late, so that ctx has ended by the time that HiGHS stops itself.
		settings["time_limit"] = max(time.Until(deadline).Seconds(), 0) + 0.02
	}
	if e.cutoff = o.Cutoff; o.Cutoff != nil {
		settings["objective_bound"] = *o.Cutoff
	}
	if o.Tolerance > 0 {
		settings["mip_feasibility_tolerance"] = o.Tolerance
		settings["primal_feasibility_tolerance"] = min(o.Tolerance, 1e-7)
	}
	maps.Copy(settings, o.Native)
	for name, value := range settings {
		if e.api.SetOption(e.handle, name, fmt.Sprint(value)) == callFailed {
			return fmt.Errorf("%w: HiGHS has no option %s that takes the value %v", backends.ErrOption, name, value)
		}
	}
	return nil
}

func (e *engine) Run(ctx context.Context, o backends.Options) (backends.Outcome, error) {
	if err := e.configure(ctx, o); err != nil {
		return backends.Outcome{}, err
	}
	// HiGHS keeps a thread pool for each calling thread, sized by its first run.
	// Freeing it after every run lets the next one choose, and leaks no threads.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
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
	e.api.Run(e.handle)
	status := e.api.ModelStatus(e.handle)
	if ctx.Err() == nil && (status < statusOptimal || status == statusUnknown || status == statusUnboundedOrInfeasible || status == statusInfeasible && !e.integer) {
		// Presolve or an old basis may be at fault: presolve can even call an
		// unbounded LP infeasible.
		e.api.ClearSolver(e.handle)
		e.api.SetOption(e.handle, "presolve", "off")
		e.api.Run(e.handle)
		if again := e.api.ModelStatus(e.handle); status != statusInfeasible || again == statusOptimal || again == statusUnbounded {
			status = again
		}
	}
	return e.outcome(status)
}

func (e *engine) outcome(status int32) (backends.Outcome, error) {
	out := backends.Outcome{Status: backends.Unknown, Bound: -model.Inf}
	if e.integer {
		e.api.Int64Info(e.handle, "mip_node_count", &out.Nodes)
		out.Nodes = max(out.Nodes, 0)
	}
	switch {
	case status == statusOptimal:
		out.Status = backends.Optimal
	case status == statusInfeasible:
		out.Status = backends.Infeasible
		return out, nil
	case status == statusUnbounded, status == statusUnboundedOrInfeasible:
		out.Status = backends.Unbounded
		return out, nil
	case status < statusObjectiveBound, status == statusUnknown, status > statusInterrupt:
		return out, fmt.Errorf("%w: HiGHS ended with model status %d", backends.ErrNumerical, status)
	}
	var point int32
	if e.api.IntInfo(e.handle, "primal_solution_status", &point); point == feasiblePoint || status == statusOptimal {
		out.Point = make(model.Point, e.vars)
		if !e.integer && status == statusOptimal {
			out.Duals = make([]float64, e.rows)
			out.Bound = e.api.ObjectiveValue(e.handle)
		}
		e.api.Solution(e.handle, out.Point, nil, nil, out.Duals)
	}
	var bound float64
	if e.integer && e.api.DoubleInfo(e.handle, "mip_dual_bound", &bound) == 0 && bound < model.Inf && (out.Nodes > 0 || status == statusOptimal || bound != 0) {
		// Before the search has begun, the field holds 0 and means nothing.
		out.Bound = bound
	}
	if status == statusOptimal && math.IsInf(out.Bound, 0) && e.cutoff != nil {
		// Presolve has solved the model, to an optimum that the cutoff then refused.
		out.Bound = min(e.api.ObjectiveValue(e.handle), *e.cutoff)
	}
	return out, nil
}
