package cli

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/cli/internal/fileproblem"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/solfile"
)

func (a *app) readPoint(ctx context.Context, d *document, m *model.Model) (solfile.Solution, error) {
	return solfile.Read(ctx, d.reader(), m, solfile.ReadOptions{File: d.name, Warn: func(message string) { a.warn(message) }})
}

// readStart returns the option that starts a solve of m from a solution file or a result.
func (a *app) readStart(ctx context.Context, path string, m *model.Model) (backends.Option, error) {
	d, err := readDocument(ctx, path)
	if err != nil {
		return nil, err
	}
	var s solfile.Solution
	if d.isJSON() {
		s, err = pointOfResult(d, m)
	} else {
		s, err = a.readPoint(ctx, d, m)
	}
	if err != nil {
		return nil, err
	}
	values := map[model.Var]float64{}
	remark, infeasible := s.Check(m)
	switch {
	case len(s.Omitted) == m.NumVars() && m.NumVars() > 0:
		return nil, fmt.Errorf("%s gives no variable a value", d.name)
	case len(s.Omitted) > 0:
		for j, x := range s.Point {
			values[m.Var(j)] = x
		}
		for _, v := range s.Omitted {
			delete(values, v)
		}
	case infeasible == nil && remark != "":
		// Rounded values would be refused, so the solver works them out from the integers.
		for j, x := range s.Rounded(m) {
			if v := m.Var(j); m.Kind(v).IsInteger() {
				values[v] = x
			}
		}
	}
	if len(values) > 0 {
		return backends.PartialStart(values), nil
	}
	if infeasible == nil {
		s.Point = s.Rounded(m)
	}
	return backends.Start(s.Point), nil
}

func pointOfResult(d *document, m *model.Model) (solfile.Solution, error) {
	record, err := resultIn(d, fileproblem.Name)
	if err != nil {
		return solfile.Solution{}, err
	}
	var values fileproblem.Solution
	if err := json.Unmarshal(record.Solution, &values); err != nil {
		return solfile.Solution{}, inFile(d.name, err)
	}
	s, err := values.In(m)
	return s, inFile(d.name, err)
}
