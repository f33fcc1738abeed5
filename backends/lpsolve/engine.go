package lpsolve

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/detached"
	"github.com/milp/milp/backends/internal/setting"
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
	// basis is the last optimal basis, whose first basisVars entries are variables.
	basis     []driver.BasisStatus
	basisVars int
}

func (*engine) Abilities() driver.Abilities {
	return driver.Abilities{SecondPath: true, Priorities: true}
}

func (e *engine) Reload(a model.Arrays) error { return e.Update(a) }

func (e *engine) Load(a model.Arrays) error { return e.Update(a) }

func (e *engine) AddRows(a model.Arrays, _ int) error { return e.Update(a) }

func (e *engine) Update(a model.Arrays) error {
	e.a = detached.Copy(a)
	return nil
}

func (e *engine) Close() {}

func clamp(x float64) float64 { return min(max(x, -infinity), infinity) }

// build returns lp_solve's model, and the rows that it has: not the free ones.
func (lib *library) build(a *model.Arrays) (lp uintptr, rows []int, err error) {
	lp = lib.makeLP(0, int32(len(a.Cost)))
	if lp == 0 {
		return 0, nil, errors.New("lp_solve is out of memory")
	}
	lib.setVerbose(lp, 0)
	lib.setOutputFile(lp, "")
	columns, values := objectiveRow(a)
	for k := range columns {
		columns[k]++
	}
	lib.setRowMode(lp, true)
	ok := len(columns) == 0 || lib.setObjective(lp, int32(len(columns)), values, columns)
	for i, lower := range a.RowLower {
		upper := a.RowUpper[i]
		if lower <= -infinity && upper >= infinity || a.Start[i] == a.Start[i+1] {
			continue
		}
		// lp_solve sorts the arrays that it is given, so these are copies.
		columns = columns[:0]
		values = append(values[:0], a.Value[a.Start[i]:a.Start[i+1]]...)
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

func (lib *library) configure(lp uintptr, s *standard, o driver.Options) error {
	// When it looks for one solution, lp_solve guesses the least step by which the
	// objective can improve (MIP_stepOF), guesses too much, and prunes optima. Asking
	// for two turns the guess off. A true step cannot go in as the absolute gap
	// instead: 5.5.2.5 loses optima with that too.
	lib.setSolutionLimit(lp, 2)
	const firstFractional, floor = 0, 1
	if o.SecondPath {
		lib.settings["bb_rule"](lp, firstFractional)
		lib.settings["bb_floorfirst"](lp, floor)
		// It loses points by branching on a value that is a hair from whole.
		lib.setEpsInt(lp, 1e-5)
	}
	lib.setGap(lp, true, 1e-9)
	lib.setGap(lp, false, 1e-11)
	lib.setDepthLimit(lp, 0)
	lib.setNegRange(lp, -infinity)
	if lib.setAccuracy != nil {
		lib.setAccuracy(lp, infinity) // an inaccurate point is more use to our own checks than none
	}
	if o.Tolerance > 0 {
		lib.setEpsInt(lp, o.Tolerance)
		lib.setEpsDual(lp, min(o.Tolerance/1000, 1e-9))
	}
	if len(o.Priorities) > 0 {
		weights := make([]float64, len(s.Cost))
		for v, priority := range o.Priorities {
			weights[v.Index()] = -float64(priority)
		}
		lib.setWeights(lp, weights)
		lib.settings["bb_rule"](lp, firstFractional)
	}
	for name, value := range o.Native {
		number, ok := setting.Int(value, 32)
		if lib.settings[name] == nil || !ok {
			return fmt.Errorf("%w: lp_solve has no option %s that takes the value %v", driver.ErrOption, name, value)
		}
		lib.settings[name](lp, int32(number))
	}
	return nil
}

func ignored(o driver.Options) (names []string) {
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

func (e *engine) Run(ctx context.Context, o driver.Options) (driver.Outcome, error) {
	out, err := e.run(ctx, o)
	out.Ignored = ignored(o)
	return out, err
}

func (e *engine) run(ctx context.Context, o driver.Options) (driver.Outcome, error) {
	a := e.a
	if o.Cutoff != nil {
		a = withCutoff(a, *o.Cutoff)
	}
	a, crossed := roundRows(a)
	if crossed {
		return driver.Outcome{Status: driver.Infeasible}, nil
	}
	for i, lower := range a.RowLower {
		if a.Start[i] == a.Start[i+1] && (lower > 1e-9 || a.RowUpper[i] < -1e-9) {
			return driver.Outcome{Status: driver.Infeasible}, nil
		}
	}
	if !slices.Contains(a.Kind, model.Integer) {
		return e.attempts(ctx, o, false, -model.Inf)
	}
	// lp_solve gives no bound during a search, so the relaxation supplies one.
	relaxed := &engine{lib: e.lib, a: a}
	relaxed.a.Kind = make([]model.Kind, len(a.Kind))
	root, err := relaxed.attempts(ctx, driver.Options{Native: o.Native, SecondPath: o.SecondPath}, false, -model.Inf)
	if err != nil || root.Status != driver.Optimal {
		return driver.Outcome{Status: root.Status, Bound: -model.Inf}, err
	}
	if a, err = relaxed.boundFreeIntegers(ctx, a); err != nil {
		return driver.Outcome{}, err
	}
	return (&engine{lib: e.lib, a: a}).attempts(ctx, o, true, root.Bound)
}

// withCutoff adds the cutoff as a row. Under lp_solve's own objective bound, a
// search that finds nothing ends as a numerical failure.
func withCutoff(a model.Arrays, cutoff float64) model.Arrays {
	index, costs := objectiveRow(&a)
	a.Index = slices.Concat(a.Index, index)
	a.Value = slices.Concat(a.Value, costs)
	a.Start = append(slices.Clip(a.Start), int32(len(a.Index)))
	a.RowLower = append(slices.Clip(a.RowLower), -model.Inf)
	a.RowUpper = append(slices.Clip(a.RowUpper), cutoff-a.Constant)
	return a
}

// boundFreeIntegers gives each free integer a bound that the relaxation implies,
// if there is one. lp_solve splits a free variable in two, and may then branch on
// the parts for ever.
func (e *engine) boundFreeIntegers(ctx context.Context, a model.Arrays) (model.Arrays, error) {
	a.Lower = slices.Clone(a.Lower)
	a.Upper = slices.Clone(a.Upper)
	e.a.Constant = 0
	for j, kind := range a.Kind {
		for _, sign := range []float64{1, -1} {
			if kind != model.Integer || a.Lower[j] > -infinity || a.Upper[j] < infinity {
				break
			}
			e.a.Cost = make([]float64, len(a.Cost))
			e.a.Cost[j] = sign
			out, err := e.attempts(ctx, driver.Options{}, false, -model.Inf)
			if err != nil {
				return a, err
			}
			if out.Status == driver.Optimal && sign > 0 {
				a.Lower[j] = math.Floor(out.Bound)
			} else if out.Status == driver.Optimal {
				a.Upper[j] = -math.Floor(out.Bound)
			}
		}
	}
	return a, nil
}

func (e *engine) attempts(ctx context.Context, o driver.Options, integer bool, bound float64) (out driver.Outcome, err error) {
	// These are tried in turn when lp_solve fails. Powers of two keep scaling exact.
	const none, geometric, curtisReid, powersOfTwo = 0, 4, 7, 32
	scalings := []int32{geometric | powersOfTwo, none, curtisReid}
	if o.SecondPath {
		e.basis = nil
		scalings[0], scalings[1] = scalings[1], scalings[0]
	}
	for _, scaling := range scalings {
		out, err = e.attempt(ctx, o, integer, bound, scaling)
		if !errors.Is(err, driver.ErrNumerical) {
			break
		}
		e.basis = nil
	}
	return out, err
}

func (e *engine) attempt(ctx context.Context, o driver.Options, integer bool, bound float64, scaling int32) (driver.Outcome, error) {
	out := driver.Outcome{Status: driver.Unknown, Bound: bound}
	lib, s := e.lib, standardize(e.a)
	lp, rows, err := lib.build(&s.Arrays)
	if err != nil {
		return out, err
	}
	defer lib.deleteLP(lp)
	lib.settings["scaling"](lp, scaling)
	if err := lib.configure(lp, &s, o); err != nil {
		return out, err
	}
	if !integer {
		const computeDuals = 524288
		lib.setPresolve(lp, computeDuals, 0)
		e.restoreBasis(lp, &s, rows)
	}
	l := &listener{
		ctx: ctx, engine: e, standard: &s, options: o, integer: integer,
		progress: driver.Progress{Objective: model.Inf, Bound: bound}, mostNodes: treeSize(&s.Arrays),
	}
	defer l.listen(lp)()
	status := lib.solve(lp)
	if integer {
		out.Nodes = lib.nodes(lp)
	}
	switch {
	case l.looping:
		return out, fmt.Errorf("%w: lp_solve is branching in a circle", driver.ErrNumerical)
	case l.aborted:
		out.Point = l.best
	case status == statusInfeasible:
		out.Status = driver.Infeasible
	case status == statusUnbounded && !integer:
		out.Status = driver.Unbounded
	case status == statusOptimal && lib.values(lp) != nil:
		out.Status = driver.Optimal
		out.Point = s.original(lib.values(lp))
		out.Bound = e.a.Objective(out.Point)
		for j, x := range out.Point {
			// lp_solve calls it optimal to put an unbounded variable at "infinity".
			if math.Abs(x) >= infinity && e.a.Cost[j] != 0 {
				return driver.Outcome{Status: driver.Unbounded}, nil
			}
		}
		if !integer {
			out.Duals = e.readDuals(lp, rows)
			out.Basis = e.readBasis(lp, &s, rows, out.Point)
			e.basis = out.Basis
			e.basisVars = len(out.Point)
		}
	default:
		return out, fmt.Errorf("%w: lp_solve ended with status %d", driver.ErrNumerical, status)
	}
	return out, nil
}

func (e *engine) readDuals(lp uintptr, rows []int) []float64 {
	all, duals := make([]float64, 1+len(rows)+int(e.lib.columns(lp))), make([]float64, len(e.a.RowLower))
	if len(rows) > 0 && !e.lib.duals(lp, all) {
		return nil
	}
	for k, i := range rows {
		duals[i] = all[k+1]
	}
	return duals
}
