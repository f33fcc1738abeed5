package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/figure"
	"github.com/milp/milp/model"
)

// problem is a formulations.Problem without its type parameters.
type problem struct {
	name, summary, examples, input string
	params                         []formulations.Param
	formulations, methods          []entry
	export                         string
	outputs                        []string
	hasPlot                        bool
	resolve                        func(formulations.Options) (formulations.Options, error)
	read                           func(ctx context.Context, path string, params formulations.Params) (instance, error)
}

type entry struct {
	name, summary, caveat string
	// needsSolver describes a method, and the rest a formulation.
	lazy, heuristic, ownObjective, needsSolver bool
}

type instance interface {
	name() string
	maximizes() bool
	solve(context.Context, formulations.Options) (formulations.Summary, *answer, error)
	build(ctx context.Context, formulation string) (*program, error)
	// checkJSON judges a solution by the formulation's objective, if it has its own.
	checkJSON(solution json.RawMessage, formulation string) (*answer, error)
	// checkGiven returns nil if no solution came with the parameters or instance.
	checkGiven() (*answer, error)
}

type program struct {
	model *model.Model
	relax func(context.Context, backends.Solver) (*backends.Result, error)
	check func(model.Point) (*answer, error)
}

// answer is a solution that the evaluator has accepted.
type answer struct {
	objective float64
	solution  any
	text      string
	details   map[string]any
	plot      func() figure.Figure
	write     func(extension string, w io.Writer) error
}

func register[I, S any](p *formulations.Problem[I, S]) *problem {
	erased := &problem{
		name: p.Name, summary: p.Summary, examples: p.Examples, input: p.Input, params: p.Params, export: p.Export,
		outputs: slices.Sorted(maps.Keys(p.Outputs)), hasPlot: p.Plot != nil, resolve: p.Resolve,
	}
	for _, f := range p.Formulations {
		erased.formulations = append(erased.formulations, entry{
			name: f.Name, summary: f.Summary, caveat: f.Caveat, lazy: f.Lazy, heuristic: f.Heuristic, ownObjective: f.Objective != nil,
		})
	}
	for _, m := range p.Methods {
		erased.methods = append(erased.methods, entry{name: m.Name, summary: m.Summary, needsSolver: m.NeedsSolver})
	}
	erased.read = func(ctx context.Context, path string, given formulations.Params) (instance, error) {
		params := formulations.Params{}
		for _, param := range p.Params {
			params[param.Name] = param.Default
		}
		maps.Copy(params, given)
		in, name, err := p.Load(ctx, path, params)
		if err != nil {
			return nil, err
		}
		goal, err := p.Goal(in)
		if err != nil {
			return nil, err
		}
		return &typedInstance[I, S]{p, in, name, params, goal}, nil
	}
	return erased
}

// load reads the one instance that the arguments name.
func (p *problem) load(ctx context.Context, args []string, params formulations.Params) (instance, error) {
	switch {
	case p.input == "" && len(args) > 0:
		return nil, usagef("%s takes flags and no file, but was given %q", p.name, args[0])
	case p.input == "":
		return p.read(ctx, "", params)
	case len(args) != 1:
		return nil, usagef("%s takes one %s, and was given %d", p.name, p.input, len(args))
	}
	return p.read(ctx, args[0], params)
}

func find(entries []entry, name string) entry {
	if i := slices.IndexFunc(entries, func(e entry) bool { return e.name == name }); i >= 0 {
		return entries[i]
	}
	return entry{}
}

func namesOf(entries []entry) (names []string) {
	for _, e := range entries {
		names = append(names, e.name)
	}
	return names
}

func (p *problem) examplesOf(verb string) string {
	var lines []string
	for line := range strings.SplitSeq(p.examples, "\n") {
		if strings.HasPrefix(line, "milp "+verb+" ") {
			lines = append(lines, "  "+line)
		}
	}
	return strings.Join(lines, "\n")
}

func (p *problem) overview() string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s: %s\n  formulations\n", p.name, p.summary)
	for i, f := range p.formulations {
		tags := "compact"
		if f.lazy {
			tags = "lazy"
		}
		if i == 0 {
			tags += ", default"
		}
		if f.name == p.export {
			tags += ", exported by default"
		}
		fmt.Fprintf(&b, "    %-17s %s (%s)\n", f.name, f.summary, tags)
	}
	b.WriteString("  methods\n")
	for _, m := range append(slices.Clip(p.methods), entry{name: formulations.MethodMILP, summary: "a formulation on a backend"}) {
		if m.summary != "" {
			fmt.Fprintf(&b, "    %-17s %s\n", m.name, m.summary)
		}
	}
	return b.String()
}

type typedInstance[I, S any] struct {
	problem *formulations.Problem[I, S]
	in      I
	title   string
	params  formulations.Params
	goal    formulations.Goal
}

func (t *typedInstance[I, S]) maximizes() bool { return t.goal.Maximize }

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
		plot:  func() figure.Figure { return t.problem.Plot(t.in, s) },
		write: func(extension string, w io.Writer) error { return t.problem.Outputs[extension](w, t.in, s) },
	}
	a.text, a.details = t.problem.Describe(t.in, s)
	return a, nil
}

func (t *typedInstance[I, S]) solve(ctx context.Context, o formulations.Options) (formulations.Summary, *answer, error) {
	r, err := t.problem.Solve(ctx, t.in, o)
	if err != nil {
		return formulations.Summary{}, nil, err
	}
	if r.Solution == nil {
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
	return &program{model: built.Model, relax: built.Relax, check: func(point model.Point) (*answer, error) {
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
