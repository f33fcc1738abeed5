package compare

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/milp/milp/formulations"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/solfile"
)

// Model is a named way to build a model of an instance.
type Model[I any] struct {
	Name  string
	Build func(I) *model.Model
}

// Models compares formulations that are only functions, as [Problem] does. With no
// evaluator, each point is checked against the model that it came from, and the
// models must agree on each instance's optimum. The name is the report's title.
func Models[I any](ctx context.Context, name string, models []Model[I], plan Plan, instances ...Instance[I]) (*Report, error) {
	p := &formulations.Problem[I, point]{Name: cmp.Or(name, "models"), Evaluate: func(_ I, s point) (float64, error) {
		_, err := solfile.Solution{Point: s.values}.Check(s.model)
		return s.model.Arrays().Objective(s.values), err
	}}
	if len(models) == 0 {
		return nil, fmt.Errorf("%w: there is no model to compare", formulations.ErrUsage)
	}
	for i, m := range models {
		if m.Name == "" || m.Build == nil || slices.ContainsFunc(models[:i], func(earlier Model[I]) bool { return earlier.Name == m.Name }) {
			return nil, fmt.Errorf("%w: model %d (%q) needs a Build, and a Name of its own", formulations.ErrUsage, i+1, m.Name)
		}
		p.Formulations = append(p.Formulations, formulations.Formulation[I, point]{
			Name: m.Name,
			Build: func(_ context.Context, in I) (*formulations.Program[point], error) {
				built := m.Build(in)
				return &formulations.Program[point]{Model: built, Decode: func(values model.Point) (point, error) { return point{built, values}, nil }}, nil
			},
		})
	}
	return Problem(ctx, p, plan, instances...)
}

type point struct {
	model  *model.Model
	values model.Point
}

// MarshalJSON gives the form that a model file's solution has.
func (p point) MarshalJSON() ([]byte, error) {
	named := make(map[string]float64, len(p.values))
	for j, x := range p.values {
		if v := p.model.Var(j); p.model.Has(v) {
			named[p.model.VarName(v)] = x
		}
	}
	return json.Marshal(map[string]any{"values": named})
}
