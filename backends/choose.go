package backends

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/linearize"
)

// settleOnChoice is [Settle] on the first of a chooser's solvers that does not refuse the model.
func settleOnChoice(ctx context.Context, chooser driver.Chooser, m *model.Model, search Search, options []Option) (*Result, error) {
	if err := m.Err(); err != nil {
		return nil, err
	}
	choices, err := chooser.Choose(m)
	if err != nil {
		return nil, err
	}
	var refusal error
	for _, choice := range choices {
		r, err := Settle(ctx, choice.Solver, m, search, options...)
		if errors.Is(err, ErrUnsupported) || errors.Is(err, linearize.ErrUnbounded) {
			refusal = cmp.Or(refusal, err)
			continue
		}
		if err != nil {
			return nil, err
		}
		if choice.Reason != "" {
			r.Choice = fmt.Sprintf("%s, since %s", choice.Solver.Name(), choice.Reason)
		}
		if refusal != nil {
			r.Choice = fmt.Sprintf("%s; %s refused it: %v", cmp.Or(r.Choice, choice.Solver.Name()), choices[0].Solver.Name(), refusal)
		}
		return r, nil
	}
	return nil, cmp.Or(refusal, fmt.Errorf("%w: %s has chosen none", ErrUnavailable, chooser.Name()))
}

// membersOf returns the installed solvers of a race or a chooser, or nil for any other solver.
func membersOf(solver Solver, m *model.Model) ([]Solver, error) {
	if racer, ok := solver.(*Racer); ok {
		_, err := racer.Version()
		return racer.installed(), err
	}
	chooser, ok := solver.(driver.Chooser)
	if !ok {
		return nil, nil
	}
	choices, err := chooser.Choose(m)
	var members []Solver
	for _, choice := range choices {
		members = append(members, choice.Solver)
	}
	return members, err
}

// memberNamed returns the solver with an engine of its own that a race or a chooser has
// under a name, or else its first. It returns any other solver as it is.
func memberNamed(solver Solver, m *model.Model, name string) (Solver, error) {
	members, err := membersOf(solver, m)
	if err != nil || len(members) == 0 {
		return solver, err
	}
	var first Solver
	for _, member := range members {
		found, err := memberNamed(member, m, name)
		if err != nil || found.Name() == name {
			return found, err
		}
		if first == nil {
			first = found
		}
	}
	return first, nil
}
