package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/milp/milp/compare"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/figure"
	"github.com/milp/milp/model"
)

type instance interface {
	name() string
	maximizes(context.Context) (bool, error)
	// solve calls solved as soon as the search has ended.
	solve(ctx context.Context, o formulations.Options, solved func(formulations.Summary)) (formulations.Summary, *answer, error)
	measure(context.Context, formulations.Options) *compare.Size
	build(ctx context.Context, formulation string) (*program, error)
	// checkJSON judges a solution by the formulation's objective, if it has its own.
	checkJSON(solution json.RawMessage, formulation string) (*answer, error)
	// readOutput reads a file that -o wrote, and returns the check of its solution.
	readOutput(ctx context.Context, extension string, r io.Reader, name string) (check func() (*answer, error), err error)
	// checkGiven returns nil if no solution came with the parameters or instance.
	checkGiven() (*answer, error)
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
	params  formulations.Params
}

func (t *typedInstance[I, S]) maximizes(ctx context.Context) (bool, error) {
	goal, err := t.problem.GoalOf(ctx, t.in)
	return goal.Maximize, err
}

func (t *typedInstance[I, S]) measure(ctx context.Context, o formulations.Options) *compare.Size {
	return compare.Measure(ctx, t.problem, t.in, o)
}

func (t *typedInstance[I, S]) name() string { return t.title }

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

func (t *typedInstance[I, S]) solve(ctx context.Context, o formulations.Options, solved func(formulations.Summary)) (formulations.Summary, *answer, error) {
	r, err := t.problem.Solve(ctx, t.in, o)
	if err != nil {
		return formulations.Summary{}, nil, err
	}
	if solved(r.Summary); r.Solution == nil {
		return r.Summary, nil, nil
	}
	a, err := t.answer(*r.Solution, r.Formulation)
	return r.Summary, a, err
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
