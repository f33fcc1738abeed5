package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/milp/milp/certificate/certfile"
	"github.com/milp/milp/compare"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/figure"
	"github.com/milp/milp/model"
)

type instance interface {
	name() string
	parameters() formulations.Params
	maximizes(context.Context) (bool, error)
	// solve calls onEnd as soon as the search has ended.
	solve(ctx context.Context, o formulations.Options, onEnd func(formulations.Summary)) (solved, error)
	verify(context.Context, []certfile.Piece) (solved, error)
	// startingFrom returns the instance with a solution in place of its starting heuristic,
	// and inOneModel returns it with no formulation whose certificate is in pieces.
	startingFrom(*answer) instance
	inOneModel() instance
	measure(context.Context, formulations.Options) *compare.Size
	build(ctx context.Context, formulation string) (*program, error)
	// checkJSON judges a solution by the formulation's objective, if it has its own.
	checkJSON(solution json.RawMessage, formulation string) (*answer, error)
	// reevaluate does the same for a solution that has been read.
	reevaluate(given *answer, formulation string) (*answer, error)
	// readOutput reads a file that -o wrote, and returns the check of its solution.
	readOutput(ctx context.Context, extension string, r io.Reader, name string) (check func() (*answer, error), err error)
	// checkGiven returns nil if no solution came with the parameters or instance.
	checkGiven() (*answer, error)
}

// solved is a formulations.Result without its type parameter.
type solved struct {
	formulations.Summary
	// found is nil without a solution.
	found       *answer
	certificate []certfile.Piece
	// failure says how a solver's crash ended the search, or is empty.
	failure string
}

type program struct {
	model *model.Model
	check func(model.Point) (*answer, error)
}

// answer is a solution that the evaluator has accepted.
type answer struct {
	objective float64
	solution  any
	text      string
	notes     []string
	details   map[string]any
	plot      func() (figure.Figure, error)
	write     func(extension string, w io.Writer) error
}

// addTo gives a record its solution, if there is one.
func (a *answer) addTo(record *compare.Record) (err error) {
	if a != nil {
		record.Details = a.details
		record.Solution, err = json.Marshal(a.solution)
	}
	return err
}

type typedInstance[I, S any] struct {
	problem *formulations.Problem[I, S]
	in      I
	title   string
	// params has the defaults filled in, and given does not.
	params, given formulations.Params
}

func (t *typedInstance[I, S]) maximizes(ctx context.Context) (bool, error) {
	goal, err := t.problem.GoalOf(ctx, t.in)
	return goal.Maximize, err
}

func (t *typedInstance[I, S]) measure(ctx context.Context, o formulations.Options) *compare.Size {
	return compare.Measure(ctx, t.problem, t.in, o)
}

func (t *typedInstance[I, S]) name() string { return t.title }

func (t *typedInstance[I, S]) parameters() formulations.Params { return t.given }

func (t *typedInstance[I, S]) reevaluate(given *answer, formulation string) (*answer, error) {
	again, err := t.answer(given.solution.(S), formulation)
	if err == nil {
		again.notes = given.notes
	}
	return again, err
}

func (t *typedInstance[I, S]) answer(s S, formulation string) (*answer, error) {
	evaluate := t.problem.Evaluate
	if f, err := t.problem.Formulation(formulation); err == nil && f.Objective != nil {
		evaluate = f.Objective
	}
	objective, err := evaluate(t.in, s)
	if err != nil {
		return nil, fmt.Errorf("the solution is not valid: %w", err)
	}
	a := &answer{
		objective: objective, solution: s,
		plot:  func() (figure.Figure, error) { return t.problem.Plot(t.in, s), nil },
		write: func(extension string, w io.Writer) error { return t.problem.Outputs[extension](w, t.in, s) },
	}
	if t.problem.Describe != nil {
		a.text, a.details = t.problem.Describe(t.in, s)
		return a, nil
	}
	text, err := json.Marshal(s)
	a.text = "solution   " + string(text)
	return a, err
}

func (t *typedInstance[I, S]) solve(ctx context.Context, o formulations.Options, onEnd func(formulations.Summary)) (solved, error) {
	r, err := t.problem.Solve(ctx, t.in, o)
	if err != nil {
		return solved{}, err
	}
	onEnd(r.Summary)
	return t.erased(r)
}

func (t *typedInstance[I, S]) verify(ctx context.Context, pieces []certfile.Piece) (solved, error) {
	r, err := t.problem.Verify(ctx, t.in, pieces)
	if err != nil {
		return solved{}, err
	}
	return t.erased(r)
}

func (t *typedInstance[I, S]) erased(r *formulations.Result[S]) (s solved, err error) {
	s = solved{Summary: r.Summary, certificate: r.Certificate}
	if r.Solution != nil {
		s.found, err = t.answer(*r.Solution, r.Formulation)
	}
	return s, err
}

// withCopy returns the instance with a problem of its own, whose formulations may be changed.
func (t *typedInstance[I, S]) withCopy() *typedInstance[I, S] {
	copied := *t
	copied.problem = new(*t.problem)
	copied.problem.Formulations = slices.Clone(t.problem.Formulations)
	return &copied
}

func (t *typedInstance[I, S]) startingFrom(given *answer) instance {
	copied := t.withCopy()
	copied.problem.Start = func(_ context.Context, _ I, run *formulations.Run[S]) error {
		run.Offer(given.solution.(S))
		return nil
	}
	for k := range copied.problem.Formulations {
		copied.problem.Formulations[k].NoStart = false
	}
	return copied
}

func (t *typedInstance[I, S]) inOneModel() instance {
	copied := t.withCopy()
	for k := range copied.problem.Formulations {
		f := &copied.problem.Formulations[k]
		f.Pieces, f.BuildPiece = nil, nil
	}
	return copied
}

func (t *typedInstance[I, S]) build(ctx context.Context, formulation string) (*program, error) {
	built, err := t.problem.Build(ctx, t.in, formulation)
	if err != nil {
		return nil, err
	}
	return &program{model: built.Model, check: func(point model.Point) (*answer, error) {
		if built.Decode == nil {
			return nil, fmt.Errorf("the formulation %s has no Decode", formulation)
		}
		s, err := built.Decode(point)
		if err != nil {
			return nil, fmt.Errorf("the point fits the model, but is no solution of the problem: %w", err)
		}
		return t.answer(s, formulation)
	}}, nil
}

func (t *typedInstance[I, S]) checkJSON(solution json.RawMessage, formulation string) (*answer, error) {
	var s S
	if err := json.Unmarshal(solution, &s); err != nil {
		if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
			err = fmt.Errorf("%s cannot hold a JSON %s", mismatch.Field, mismatch.Value)
		}
		return nil, fmt.Errorf("this is not a solution of %s: %w", t.problem.Name, err)
	}
	return t.answer(s, formulation)
}

func (t *typedInstance[I, S]) readOutput(ctx context.Context, extension string, r io.Reader, name string) (func() (*answer, error), error) {
	s, err := t.problem.Inputs[extension](ctx, r, name, t.in)
	return func() (*answer, error) { return t.answer(s, "") }, err
}

func (t *typedInstance[I, S]) checkGiven() (*answer, error) {
	if t.problem.Given == nil {
		return nil, nil
	}
	s, err := t.problem.Given(t.in, t.params)
	if err != nil || s == nil {
		return nil, err
	}
	return t.answer(*s, "")
}
