// Package fileproblem presents an MPS or LP file as a problem, so that the
// commands treat it like any other.
package fileproblem

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/milp/milp/formulations"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/modelfile"
	"github.com/milp/milp/model/solfile"
)

// Name is the problem's name in results.
const Name = "file"

// Solution is a point. In JSON it is "values", from name to number.
type Solution struct {
	// A solution from a solver has a model and a point; one from JSON has values.
	model  *model.Model
	point  model.Point
	values map[string]float64
}

type wire struct {
	Values map[string]float64 `json:"values"`
}

// MarshalJSON implements json.Marshaler.
func (s Solution) MarshalJSON() ([]byte, error) {
	values := s.values
	if values == nil {
		values = make(map[string]float64, len(s.point))
		for j, x := range s.point {
			values[s.model.VarName(s.model.Var(j))] = x
		}
	}
	return json.Marshal(wire{values})
}

// UnmarshalJSON implements json.Unmarshaler.
func (s *Solution) UnmarshalJSON(data []byte) error {
	var w wire
	err := json.Unmarshal(data, &w)
	s.values = w.Values
	return err
}

// pointIn takes a variable that has no value to be 0.
func (s Solution) pointIn(m *model.Model) (model.Point, error) {
	if s.model != nil {
		return s.point, nil
	}
	if s.values == nil {
		return nil, fmt.Errorf("it has no %q", "values")
	}
	point, known := make(model.Point, m.NumVars()), map[string]bool{}
	for j := range point {
		name := m.VarName(m.Var(j))
		point[j], known[name] = s.values[name], true
	}
	for name := range s.values {
		if !known[name] {
			return nil, fmt.Errorf("the model has no variable %q", name)
		}
	}
	return point, nil
}

// Problem returns the problem. warn hears the reader's warnings.
func Problem(warn func(...string)) *formulations.Problem[*model.Model, Solution] {
	const formulation = "as-written"
	return &formulations.Problem[*model.Model, Solution]{
		Name: Name, Summary: "a model in an MPS or LP file", Input: "FILE", Export: formulation,
		Load: func(ctx context.Context, path string, _ formulations.Params) (*model.Model, string, error) {
			m, warnings, err := modelfile.Read(ctx, path)
			warn(warnings...)
			return m, filepath.Base(path), err
		},
		Goal: func(m *model.Model) (formulations.Goal, error) {
			return formulations.Goal{Maximize: m.Arrays().Maximize}, nil
		},
		Evaluate: evaluate,
		Formulations: []formulations.Formulation[*model.Model, Solution]{{
			Name: formulation,
			Build: func(_ context.Context, m *model.Model) (*formulations.Program[Solution], error) {
				decode := func(p model.Point) (Solution, error) { return Solution{model: m, point: p}, nil }
				return &formulations.Program[Solution]{Model: m, Decode: decode}, nil
			},
		}},
		Describe: describe,
		Outputs:  map[string]func(io.Writer, *model.Model, Solution) error{".sol": write},
	}
}

func evaluate(m *model.Model, s Solution) (float64, error) {
	point, err := s.pointIn(m)
	if err == nil {
		err = m.Check(point, solfile.Tolerance)
	}
	if err != nil {
		return 0, err
	}
	return m.Arrays().Objective(point), nil
}

func describe(m *model.Model, s Solution) (string, map[string]any) {
	const shown = 50
	point, _ := s.pointIn(m) // the evaluator has accepted it
	var b strings.Builder
	nonzero := 0
	for j, x := range point {
		if x != 0 {
			if nonzero++; nonzero <= shown {
				fmt.Fprintf(&b, "%-20s %.10g\n", m.VarName(m.Var(j)), x)
			}
		}
	}
	if nonzero > shown {
		fmt.Fprintf(&b, "and %d more nonzero values; --json or -o FILE.sol gives them all\n", nonzero-shown)
	} else if nonzero < len(point) {
		fmt.Fprintf(&b, "%d of the %d variables are 0\n", len(point)-nonzero, len(point))
	}
	return b.String(), map[string]any{"columns": m.NumVars(), "rows": m.NumRows(), "nonzeros": m.NumNonzeros()}
}

func write(w io.Writer, m *model.Model, s Solution) error {
	point, err := s.pointIn(m)
	if err != nil {
		return err
	}
	return solfile.Write(w, m, point)
}
