// Package fileproblem presents an MPS or LP file as a problem, so that the
// commands treat it like any other.
package fileproblem

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/certificate"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/internal/tolerance"
	"github.com/milp/milp/model"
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

// Values returns a point by the names of its variables.
func Values(m *model.Model, point model.Point) map[string]float64 {
	values := make(map[string]float64, len(point))
	for j, x := range point {
		values[m.VarName(m.Var(j))] = x
	}
	return values
}

// In returns the solution as a point of m. A variable that has no value is 0, and
// is listed as omitted.
func (s Solution) In(m *model.Model) (solfile.Solution, error) {
	point, err := s.pointIn(m)
	in := solfile.Solution{Point: point}
	for j := range point {
		if _, given := s.values[m.VarName(m.Var(j))]; !given && s.model == nil {
			in.Omitted = append(in.Omitted, m.Var(j))
		}
	}
	return in, err
}

// CheckExactly returns nil if the solution could stand in a certificate about m.
func (s Solution) CheckExactly(m *model.Model) error {
	point, err := s.pointIn(m)
	if err != nil {
		return err
	}
	return certificate.CheckSolution(m, point, tolerance.Feasibility)
}

// MarshalJSON implements json.Marshaler.
func (s Solution) MarshalJSON() ([]byte, error) {
	values := s.values
	if values == nil {
		values = Values(s.model, s.point)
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

// Options adjust the problem.
type Options struct {
	Reader *Reader
	// Relax makes the instance the LP relaxation of the file's model.
	Relax bool
	// Exact holds solutions to the standard of [Solution.CheckExactly].
	Exact bool
	// Prepare, if set, sees each instance as it is loaded. It may refuse it, or return
	// options for its solve, by backend.
	Prepare func(context.Context, *model.Model) (map[string][]backends.Option, error)
}

// Problem returns the problem.
func Problem(o Options) *formulations.Problem[*model.Model, Solution] {
	const formulation = "as-written"
	var tuning map[string][]backends.Option
	return &formulations.Problem[*model.Model, Solution]{
		Name: Name, Summary: "a model in an MPS or LP file", Input: "FILE", Export: formulation,
		Load: func(ctx context.Context, path string, _ formulations.Params) (*model.Model, string, error) {
			m, name, err := o.Reader.Read(ctx, path)
			if err == nil && o.Relax {
				m, err = relaxation(m)
			}
			if err == nil && o.Prepare != nil {
				tuning, err = o.Prepare(ctx, m)
			}
			return m, name, err
		},
		Goal: func(m *model.Model) (formulations.Goal, error) {
			return formulations.Goal{Maximize: m.Arrays().Maximize}, nil
		},
		Evaluate: func(m *model.Model, s Solution) (float64, error) {
			if o.Exact {
				if err := s.CheckExactly(m); err != nil {
					return 0, err
				}
			}
			return evaluate(m, s)
		},
		Formulations: []formulations.Formulation[*model.Model, Solution]{{
			Name: formulation,
			Build: func(_ context.Context, m *model.Model) (*formulations.Program[Solution], error) {
				decode := func(p model.Point) (Solution, error) { return Solution{model: m, point: p}, nil }
				return &formulations.Program[Solution]{Model: m, Decode: decode, Tuning: tuning}, nil
			},
		}},
		Describe: func(m *model.Model, s Solution) (string, map[string]any) {
			point, _ := s.pointIn(m) // the evaluator has accepted it
			return List(m, point), map[string]any{"columns": m.NumVars(), "rows": m.NumRows(), "nonzeros": m.NumNonzeros()}
		},
		Outputs: map[string]func(io.Writer, *model.Model, Solution) error{".sol": write},
	}
}

func evaluate(m *model.Model, s Solution) (float64, error) {
	point, err := s.pointIn(m)
	if err == nil {
		_, err = solfile.Solution{Point: point}.Check(m)
	}
	if err != nil {
		return 0, err
	}
	return m.Arrays().Objective(point), nil
}

// List returns the first nonzero values of a point, as text.
func List(m *model.Model, point model.Point) string {
	const shown = 50
	var b strings.Builder
	nonzero := 0
	for j, x := range point {
		if x != 0 {
			nonzero++
			if nonzero <= shown {
				fmt.Fprintf(&b, "%-20s %.10g\n", m.VarName(m.Var(j)), x)
			}
		}
	}
	if nonzero > shown {
		fmt.Fprintf(&b, "and %d more nonzero values; --json or -o FILE.sol gives them all\n", nonzero-shown)
	} else if nonzero < len(point) {
		fmt.Fprintf(&b, "%d of the %d variables are 0\n", len(point)-nonzero, len(point))
	}
	return b.String()
}

func write(w io.Writer, m *model.Model, s Solution) error {
	point, err := s.pointIn(m)
	if err != nil {
		return err
	}
	return solfile.Write(context.Background(), w, m, point)
}
