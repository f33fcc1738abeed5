package lpsolve

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/model"
)

// Constants of the C API.
const (
	infinity = 1e30

	atMost  = 1
	atLeast = 2
	equal   = 3

	statusOptimal    = 0
	statusInfeasible = 2
	statusUnbounded  = 3
)

// engine builds lp_solve's model afresh for every run, since a model that it
// has scaled and searched does not reliably take changes. An LP keeps its basis.
type engine struct {
	lib *library
	a   model.Arrays
	// basis is the last optimal basis, and rows the rows that it had.
	basis []int32
	rows  []int
}

func (e *engine) Load(a model.Arrays) error { return e.Update(a) }

func (e *engine) AddRows(a model.Arrays, _ int) error { return e.Update(a) }

// Update copies what the model may change under a run that was left behind.
func (e *engine) Update(a model.Arrays) error {
	a.Cost, a.Lower, a.Upper, a.Kind = slices.Clone(a.Cost), slices.Clone(a.Lower), slices.Clone(a.Upper), slices.Clone(a.Kind)
	a.RowLower, a.RowUpper = slices.Clone(a.RowLower), slices.Clone(a.RowUpper)
	e.a = a
	return nil
}

func (e *engine) Close() {}

func clamp(x float64) float64 { return min(max(x, -infinity), infinity) }

// build returns lp_solve's model, and the rows that it has: not the free ones.
func (e *engine) build() (lp uintptr, rows []int, err error) {
	lib, a := e.lib, e.a
	if lp = lib.makeLP(0, int32(len(a.Cost))); lp == 0 {
		return 0, nil, errors.New("lp_solve is out of memory")
	}
	lib.setVerbose(lp, 0)
	lib.setOutputFile(lp, "")
	var columns []int32
	var values []float64
	for j, cost := range a.Cost {
		if cost != 0 {
			columns, values = append(columns, int32(j+1)), append(values, cost)
		}
	}
	lib.setRowMode(lp, true)
	ok := len(columns) == 0 || lib.setObjective(lp, int32(len(columns)), values, columns)
	for i, lower := range a.RowLower {
		upper := a.RowUpper[i]
		if lower <= -infinity && upper >= infinity || a.Start[i] == a.Start[i+1] {
			continue
		}
		// lp_solve sorts the arrays that it is given, so these are copies.
		columns, values = columns[:0], append(values[:0], a.Value[a.Start[i]:a.Start[i+1]]...)
		for _, j := range a.Index[a.Start[i]:a.Start[i+1]] {
			columns = append(columns, j+1)
		}
		kind, rhs := int32(atMost), upper
		if lower == upper {
			kind = equal
		} else if math.Abs(lower) < math.Abs(upper) {
			kind, rhs = atLeast, lower
		}
		ok = ok && lib.addConstraint(lp, int32(len(columns)), values, columns, kind, rhs)
		rows = append(rows, i)
	}
	lib.setRowMode(lp, false)
	for k, i := range rows {
		if width := a.RowUpper[i] - a.RowLower[i]; width > 0 && width < infinity {
			ok = ok && lib.setRange(lp, int32(k+1), width)
		}
	}
	for j, kind := range a.Kind {
		ok = ok && lib.setBounds(lp, int32(j+1), clamp(a.Lower[j]), clamp(a.Upper[j]))
		ok = ok && (kind != model.Integer || lib.setInt(lp, int32(j+1), true))
	}
	if !ok {
		lib.deleteLP(lp)
		return 0, nil, errors.New("the model was rejected")
	}
	return lp, rows, nil
}

func (e *engine) configure(lp uintptr, o backends.Options) error {
	lib := e.lib
	lib.setGap(lp, true, 1e-9)
	lib.setGap(lp, false, 1e-11)
	lib.setDepthLimit(lp, 0)
	lib.setNegRange(lp, -infinity)
	if o.Tolerance > 0 {
		lib.setEpsInt(lp, o.Tolerance)
	}
	for name, value := range o.Native {
		number, err := strconv.ParseInt(fmt.Sprint(value), 10, 32)
		if lib.settings[name] == nil || err != nil {
			return fmt.Errorf("%w: lp_solve has no option %s that takes the value %v", backends.ErrOption, name, value)
		}
		lib.settings[name](lp, int32(number))
	}
	return nil
}

func ignored(o backends.Options) (names []string) {
	if o.Threads > 1 {
		names = append(names, "threads: it uses one")
	}
	if o.Seed != 0 {
		names = append(names, "seed")
	}
	if o.Gap > 0 {
		names = append(names, "gap: it gives no bound during a search, so it solves to a gap of 0")
	}
	if o.Start != nil {
		names = append(names, "start: it is kept as a fallback only")
	}
	return names
}

func (e *engine) Run(ctx context.Context, o backends.Options) (backends.Outcome, error) {
	out, err := e.run(ctx, o)
	out.Ignored = ignored(o)
	return out, err
}

func (e *engine) run(ctx context.Context, o backends.Options) (backends.Outcome, error) {
	a := e.a
	if o.Cutoff != nil {
		a = withCutoff(a, *o.Cutoff)
	}
	for i, lower := range a.RowLower {
		if a.Start[i] == a.Start[i+1] && (lower > 1e-9 || a.RowUpper[i] < -1e-9) {
			return backends.Outcome{Status: backends.Infeasible}, nil
		}
	}
	if !slices.Contains(a.Kind, model.Integer) {
		return e.attempts(ctx, o, false, -model.Inf)
	}
	// lp_solve gives no bound during a search, so the relaxation supplies one.
	relaxed := &engine{lib: e.lib, a: a}
	relaxed.a.Kind = make([]model.Kind, len(a.Kind))
	root, err := relaxed.attempts(ctx, backends.Options{Native: o.Native}, false, -model.Inf)
	if err != nil || root.Status != backends.Optimal {
		return backends.Outcome{Status: root.Status, Bound: -model.Inf}, err
	}
	if a, err = relaxed.boundFreeIntegers(ctx, a); err != nil {
		return backends.Outcome{}, err
	}
	return (&engine{lib: e.lib, a: a}).attempts(ctx, o, true, root.Bound)
}

// withCutoff adds the cutoff as a row. Under lp_solve's own objective bound, a
// search that finds nothing ends as a numerical failure.
func withCutoff(a model.Arrays, cutoff float64) model.Arrays {
	a.Index, a.Value = slices.Clip(a.Index), slices.Clip(a.Value)
	for j, cost := range a.Cost {
		if cost != 0 {
			a.Index, a.Value = append(a.Index, int32(j)), append(a.Value, cost)
		}
	}
	a.Start = append(slices.Clip(a.Start), int32(len(a.Index)))
	a.RowLower, a.RowUpper = append(slices.Clip(a.RowLower), -model.Inf), append(slices.Clip(a.RowUpper), cutoff-a.Constant)
	return a
}

// boundFreeIntegers gives each free integer a bound that the relaxation implies,
// if there is one. lp_solve splits a free variable in two, and may then branch on
// the parts for ever.
func (e *engine) boundFreeIntegers(ctx context.Context, a model.Arrays) (model.Arrays, error) {
	a.Lower, a.Upper, e.a.Constant = slices.Clone(a.Lower), slices.Clone(a.Upper), 0
	for j, kind := range a.Kind {
		for _, sign := range []float64{1, -1} {
			if kind != model.Integer || a.Lower[j] > -infinity || a.Upper[j] < infinity {
				break
			}
			e.a.Cost = make([]float64, len(a.Cost))
			e.a.Cost[j] = sign
			out, err := e.attempts(ctx, backends.Options{}, false, -model.Inf)
			if err != nil {
				return a, err
			}
			if out.Status == backends.Optimal && sign > 0 {
				a.Lower[j] = math.Floor(out.Bound)
			} else if out.Status == backends.Optimal {
				a.Upper[j] = -math.Floor(out.Bound)
			}
		}
	}
	return a, nil
}

// scalings are tried in turn when lp_solve fails: geometric, none, and Curtis-Reid.
var scalings = []int32{4, 0, 7}

func (e *engine) attempts(ctx context.Context, o backends.Options, integer bool, bound float64) (out backends.Outcome, err error) {
	for _, scaling := range scalings {
		if out, err = e.attempt(ctx, o, integer, bound, scaling); !errors.Is(err, backends.ErrNumerical) {
			break
		}
		e.basis = nil
	}
	return out, err
}

func (e *engine) attempt(ctx context.Context, o backends.Options, integer bool, bound float64, scaling int32) (backends.Outcome, error) {
	out := backends.Outcome{Status: backends.Unknown, Bound: bound}
	lib := e.lib
	lp, rows, err := e.build()
	if err != nil {
		return out, err
	}
	defer lib.deleteLP(lp)
	lib.settings["scaling"](lp, scaling)
	if err := e.configure(lp, o); err != nil {
		return out, err
	}
	if !integer {
		const computeDuals = 524288
		lib.setPresolve(lp, computeDuals, 0)
		e.restoreBasis(lp, rows)
	}
	l := &listener{ctx: ctx, engine: e, options: o, progress: backends.Progress{Objective: model.Inf, Bound: bound}, integer: integer}
	defer l.listen(lp)()
	status := lib.solve(lp)
	if integer {
		out.Nodes = lib.nodes(lp)
	}
	switch {
	case l.aborted:
		out.Point = l.best
	case status == statusInfeasible:
		out.Status = backends.Infeasible
	case status == statusUnbounded && !integer:
		out.Status = backends.Unbounded
	case status == statusOptimal && lib.values(lp) != nil:
		out.Status, out.Point = backends.Optimal, lib.values(lp)[:len(e.a.Cost)]
		out.Bound = e.a.Objective(out.Point)
		for j, x := range out.Point {
			// lp_solve calls it optimal to put an unbounded variable at "infinity".
			if math.Abs(x) >= infinity && e.a.Cost[j] != 0 {
				return backends.Outcome{Status: backends.Unbounded}, nil
			}
		}
		if !integer {
			out.Duals = e.readDuals(lp, rows)
		}
	default:
		return out, fmt.Errorf("%w: lp_solve ended with status %d", backends.ErrNumerical, status)
	}
	return out, nil
}

// readDuals also keeps the basis.
func (e *engine) readDuals(lp uintptr, rows []int) []float64 {
	columns := int(e.lib.columns(lp))
	size := 1 + len(rows) + columns
	// A basis with lp_solve's own added columns fits no model of ours.
	if e.basis, e.rows = make([]int32, size), rows; columns != len(e.a.Cost) || !e.lib.basis(lp, e.basis, true) {
		e.basis = nil
	}
	all, duals := make([]float64, size), make([]float64, len(e.a.RowLower))
	if len(rows) > 0 && !e.lib.duals(lp, all) {
		return nil
	}
	for k, i := range rows {
		duals[i] = all[k+1]
	}
	return duals
}

// restoreBasis starts from the last basis, with the slacks of any new rows in it.
func (e *engine) restoreBasis(lp uintptr, rows []int) {
	old := len(e.rows)
	if e.basis == nil || len(rows) < old || !slices.Equal(rows[:old], e.rows) {
		return
	}
	basis := []int32{0}
	for k := old; k < len(rows); k++ {
		basis = append(basis, -int32(k+1))
	}
	for _, entry := range e.basis[1:] {
		// A negative entry is at its lower bound; columns are numbered after the rows.
		index := max(entry, -entry)
		var lower, upper float64
		if int(index) > old {
			lower, upper = e.a.Lower[int(index)-old-1], e.a.Upper[int(index)-old-1]
			index += int32(len(rows) - old)
		} else {
			lower, upper = e.a.RowLower[rows[index-1]], e.a.RowUpper[rows[index-1]]
		}
		if entry < 0 || upper-lower >= infinity {
			index = -index
		}
		basis = append(basis, index)
	}
	e.lib.setBasis(lp, basis, true)
}
