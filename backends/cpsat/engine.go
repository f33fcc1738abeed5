package cpsat

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unsafe"

	"github.com/milp/milp/backends/cpsat/internal/cpsatlib"
	"github.com/milp/milp/backends/cpsat/internal/integral"
	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/backends/internal/interrupt"
	"github.com/milp/milp/model"
)

// engine translates the model afresh at every change, as CP-SAT keeps nothing between runs.
type engine struct {
	api      *cpsatlib.API
	program  *integral.Program
	constant float64
	// boxes is set if the program's bounds are too wide until the objective of some point is known.
	boxes []*integral.Program
}

func (*engine) Abilities() driver.Abilities {
	return driver.Abilities{SecondPath: true, Special: true, Exact: true, Batch: true}
}

// Takes leaves formulas to be expanded. That gives indicators, which reach CP-SAT as
// enforcement literals, its own form of logic.
func (*engine) Takes(g model.General) bool { return integral.Takes(g) }

func (*engine) Assistant() driver.Solver { return highs.New() }

func (e *engine) Load(a model.Arrays) error { return e.Update(a) }

func (e *engine) Reload(a model.Arrays) error { return e.Update(a) }

func (e *engine) AddRows(a model.Arrays, _ int) error { return e.Update(a) }

func (e *engine) Update(a model.Arrays) error {
	program, err := integral.Translate(&a)
	if err != nil {
		return err
	}
	var boxes []*integral.Program
	if err := program.Check(); err != nil {
		boxes = program.Boxes()
		if boxes == nil {
			return err
		}
	}
	e.program, e.constant, e.boxes = program, a.Constant, boxes
	return nil
}

func (*engine) Close() {}

func (e *engine) Run(ctx context.Context, o driver.Options) (driver.Outcome, error) {
	if err := checkNative(o.Native); err != nil {
		return driver.Outcome{}, err
	}
	program := e.program
	if o.Cutoff != nil && *o.Cutoff < model.Inf {
		program = program.Below(*o.Cutoff)
	}
	if program.Check() == nil {
		return e.search(ctx, program, o)
	}
	return e.searchFromBox(ctx, o)
}

// searchFromBox finds any point within a box, whose objective then bounds the variables
// for the real search. Nothing is claimed of the box itself.
func (e *engine) searchFromBox(ctx context.Context, o driver.Options) (driver.Outcome, error) {
	first, err := e.firstInBoxes(ctx, o)
	switch {
	case err != nil:
		return driver.Outcome{}, err
	case first.status == statusInfeasible:
		return driver.Outcome{}, e.program.Check()
	case first.values == nil:
		return driver.Outcome{Status: driver.Unknown, Bound: -model.Inf, Stop: stopOf(ctx, o)}, nil
	}
	program := e.program.NoWorseThan(first.values)
	if err := program.Check(); err != nil {
		return driver.Outcome{}, err
	}
	o.Start = program.Point(first.values)
	out, err := e.search(ctx, program, o)
	if out.Status == driver.Unknown && out.Point == nil {
		out.Point = o.Start
	}
	return out, err
}

func (e *engine) firstInBoxes(ctx context.Context, o driver.Options) (r response, err error) {
	for _, box := range e.boxes {
		r, err = e.solve(ctx, box, o, map[string]any{"stop_after_first_solution": true})
		if err != nil || r.status != statusInfeasible {
			break
		}
	}
	return r, err
}

func (e *engine) search(ctx context.Context, p *integral.Program, o driver.Options) (driver.Outcome, error) {
	out := driver.Outcome{Status: driver.Unknown, Bound: -model.Inf}
	r, err := e.solve(ctx, p, o, nil)
	if err != nil {
		return out, err
	}
	out.Nodes, out.Iterations = r.branches, r.iterations
	if r.status == statusInfeasible {
		out.Status = driver.Infeasible
		return out, nil
	}
	// A search that is stopped before it begins leaves the bound at 0, which means nothing.
	if r.values != nil || r.bound != 0 {
		out.Bound = r.bound * p.Unit()
	}
	if r.values != nil {
		out.Point = p.Point(r.values)
		if o.OnSolution != nil {
			o.OnSolution(slices.Clone(out.Point))
		}
	}
	if r.status == statusOptimal {
		out.Status = driver.Optimal
	} else {
		out.Stop = stopOf(ctx, o)
	}
	return out, nil
}

// solve calls CP-SAT once, with some parameters beyond those that o gives.
func (e *engine) solve(ctx context.Context, p *integral.Program, o driver.Options, extra map[string]any) (response, error) {
	if p.Empty() {
		return response{status: statusInfeasible}, nil
	}
	request := encodeModel(p, e.constant/p.Unit(), o.Start)
	if len(request) > math.MaxInt32 {
		return response{}, errors.New("the model is larger than the 2 GB that CP-SAT can read")
	}
	r, err := decodeResponse(e.call(ctx, request, encodeParameters(settings(ctx, o, p, extra))))
	if err != nil {
		return r, err
	}
	if o.OnLog != nil {
		for line := range strings.Lines(r.log) {
			o.OnLog(strings.TrimRight(line, "\n"))
		}
	}
	if r.status == statusInvalid {
		return r, invalid(r.info, o)
	}
	if r.values != nil && len(r.values) < len(p.Lower) {
		return r, fmt.Errorf("%w: CP-SAT returned %d values for %d variables", driver.ErrNumerical, len(r.values), len(p.Lower))
	}
	return r, nil
}

// invalid reports a model or parameters that CP-SAT rejects. One status stands for both.
func invalid(info string, o driver.Options) error {
	kind := driver.ErrUnsupported
	if len(o.Native) > 0 {
		kind = driver.ErrOption
	}
	return fmt.Errorf("%w: CP-SAT says: %.300s", kind, info)
}

func (e *engine) call(ctx context.Context, request, parameters []byte) []byte {
	env := e.api.NewEnv()
	defer e.api.DestroyEnv(env)
	stop := interrupt.Repeat(ctx, func() { e.api.StopSearch(env) })
	defer stop()
	var reply *byte
	var size int32
	e.api.Solve(env, request, int32(len(request)), parameters, int32(len(parameters)), &reply, &size)
	defer e.api.Free(reply)
	return slices.Clone(unsafe.Slice(reply, size))
}
