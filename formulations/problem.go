package formulations

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/callbacks"
	"github.com/milp/milp/formulations/figure"
	"github.com/milp/milp/model"
)

// ErrUsage reports an unknown name, a malformed parameter, or options that do
// not go together.
var ErrUsage = errors.New("wrong usage")

// Problem describes a problem with instances I and solutions S. The JSON form of
// S is the "solution" of a result, and must read back as the same solution.
//
// Only Name, Load, Evaluate and one formulation are required.
type Problem[I, S any] struct {
	Name, Summary string
	// Examples are command lines, for the help.
	Examples string
	// Input says what an instance's path names, as in "FILE". If it is empty, a
	// problem with Params takes no path, and one without may be given one.
	Input  string
	Params []Param

	// Load reads an instance, and returns the name that results give it.
	Load func(ctx context.Context, path string, params Params) (in I, name string, err error)
	// Goal checks an instance, and says what to aim for. By default the direction
	// is that of a formulation's model.
	Goal func(I) (Goal, error)
	// Evaluate returns a solution's objective, or the rule that it breaks.
	Evaluate func(I, S) (float64, error)

	// Formulations starts with the default for solving. Export is the default
	// for exporting, or else the first that is not lazy.
	Formulations []Formulation[I, S]
	Export       string
	// Start, if set, quickly offers solutions before a formulation is solved.
	Start Search[I, S]
	// Methods starts with the default, "auto". It leaves out "milp", which is the
	// default if there are no others.
	Methods []Method[I, S]

	// Describe returns a solution as text, and further figures for JSON. By default
	// the text is the solution's JSON.
	Describe func(I, S) (text string, details map[string]any)
	Plot     func(I, S) figure.Figure
	// Outputs writes a solution, by file extension.
	Outputs map[string]func(io.Writer, I, S) error
	// Inputs reads such a file back, for checking. Errors call the input name.
	Inputs map[string]func(ctx context.Context, r io.Reader, name string, in I) (S, error)
	// Given, if set, returns a solution to check that came with the parameters or
	// the instance, or nil.
	Given func(I, Params) (*S, error)
}

// Goal is the direction and grain of an objective.
type Goal struct {
	Maximize bool
	// Integral says that every objective is whole, so that bounds can be rounded.
	Integral bool
}

// sign turns an objective into one of which less is better, and back.
func (g Goal) sign() float64 {
	if g.Maximize {
		return -1
	}
	return 1
}

// roundingMargin keeps a solver's noise from pushing a bound past a whole number.
const roundingMargin = 1e-3

// rounded returns the best lower bound that follows from one.
func (g Goal) rounded(bound float64) float64 {
	if g.Integral {
		return math.Ceil(bound - roundingMargin)
	}
	return bound
}

// Search looks for solutions and bounds until it is done or ctx ends, and gives
// them to the run. The end of ctx is not an error.
type Search[I, S any] func(ctx context.Context, in I, run *Run[S]) error

// Method is a dedicated way to an answer.
type Method[I, S any] struct {
	// A method without a Summary is a variant, and is left out of lists.
	Name, Summary string
	Search        Search[I, S]
	// NeedsSolver gives the method the default backend if none is chosen.
	NeedsSolver bool
}

// Formulation is a MILP for a problem.
type Formulation[I, S any] struct {
	Name, Summary string
	// Lazy says that the model is incomplete without its separator.
	Lazy bool
	// Caveat is shown with every result, if the formulation is not the problem itself.
	Caveat string
	// Build returns one model for the whole instance.
	Build func(context.Context, I) (*Program[S], error)
	// Search, if set, solves the formulation in pieces in place of that one model.
	Search Search[I, S]
	// Pieces and BuildPiece let a certificate cover what Search does. Without them, a
	// solve that keeps its certificate proves the solution of Search in the one model of Build.
	//
	// Pieces names the parts of an instance that may hold a solution which beats a cutoff.
	// BuildPiece returns the very model that Search solves for a piece, which must therefore
	// depend on nothing else. Whatever the search has learnt goes in as lazy cuts.
	Pieces     func(ctx context.Context, in I, cutoff float64) ([]string, error)
	BuildPiece func(context.Context, I, Piece) (*Program[S], error)
	// Objective, if set, is the formulation's own, where it is not the problem's.
	Objective func(I, S) (float64, error)
	// Heuristic says that the model's optimum is no bound on the problem's.
	Heuristic bool
	// NoStart keeps the problem's Start from running.
	NoStart bool
}

// Program is a formulation built for one instance.
type Program[S any] struct {
	Model *model.Model
	// Lazy has no Integer separator if the model is complete.
	Lazy callbacks.Lazy
	// Decode turns a point into a solution, or says why it stands for none.
	Decode func(model.Point) (S, error)
	// Scale × the model's objective is the problem's. 0 means 1.
	Scale float64
	// Tuning holds options by backend name.
	Tuning map[string][]backends.Option
	// Piece is nil unless the model is one that [Formulation].BuildPiece returns.
	Piece *Piece
}

// Formulation returns the formulation of that name.
func (p *Problem[I, S]) Formulation(name string) (*Formulation[I, S], error) {
	var names []string
	for i, f := range p.Formulations {
		if f.Name == name {
			return &p.Formulations[i], nil
		}
		names = append(names, f.Name)
	}
	return nil, fmt.Errorf("%w: %s has no formulation %q; it has %s", ErrUsage, p.Name, name, strings.Join(names, ", "))
}

// Build checks the instance and builds the named formulation for it.
func (p *Problem[I, S]) Build(ctx context.Context, in I, formulation string) (*Program[S], error) {
	f, err := p.Formulation(formulation)
	if err != nil {
		return nil, err
	}
	if p.Goal != nil {
		if _, err := p.Goal(in); err != nil {
			return nil, err
		}
	}
	return f.build(ctx, in)
}

func (f *Formulation[I, S]) build(ctx context.Context, in I) (*Program[S], error) {
	if f.Build == nil {
		return nil, fmt.Errorf("the formulation %s has no Build", f.Name)
	}
	return f.usable(f.Build(ctx, in))
}

// usable passes on what a builder has returned, if that is a program with a sound model.
func (f *Formulation[I, S]) usable(program *Program[S], err error) (*Program[S], error) {
	switch {
	case err != nil:
		return nil, err
	case program == nil || program.Model == nil:
		return nil, fmt.Errorf("the formulation %s built no Model", f.Name)
	}
	return program, program.Model.Err()
}

// GoalOf returns what Goal does. If that is nil, it builds the first formulation
// to see in which direction its model goes.
func (p *Problem[I, S]) GoalOf(ctx context.Context, in I) (Goal, error) {
	goal, _, err := p.goal(ctx, in, "")
	return goal, err
}

// goal also returns the program, if it had to build one, so that it is built once.
func (p *Problem[I, S]) goal(ctx context.Context, in I, formulation string) (Goal, *Program[S], error) {
	if p.Goal != nil {
		goal, err := p.Goal(in)
		return goal, nil, err
	}
	if len(p.Formulations) == 0 {
		return Goal{}, nil, nil
	}
	program, err := p.Build(ctx, in, cmp.Or(formulation, p.Formulations[0].Name))
	if err != nil {
		return Goal{}, nil, err
	}
	return Goal{Maximize: program.Model.Arrays().Maximize}, program, nil
}

func (p *Problem[I, S]) method(name string) (*Method[I, S], error) {
	var names []string
	for i, m := range p.Methods {
		if m.Name == name {
			return &p.Methods[i], nil
		}
		if m.Summary != "" {
			names = append(names, m.Name)
		}
	}
	return nil, fmt.Errorf("%w: %s has no method %q; it has %s", ErrUsage, p.Name, name, strings.Join(append(names, MethodMILP), ", "))
}
