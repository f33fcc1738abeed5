package scip

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/detached"
	"github.com/milp/milp/backends/scip/internal/sciplib"
	"github.com/milp/milp/model"
)

// engine builds SCIP's problem afresh for every run, as a search starts afresh
// anyway. An LP keeps its basis.
type engine struct {
	api *sciplib.API
	a   model.Arrays
	// columns and slacks are the last optimal basis, or nil.
	columns, slacks []int32
}

func (*engine) Abilities() driver.Abilities {
	return driver.Abilities{SecondPath: true, Special: true, Quadratic: true, Cuts: true, Heuristic: true, Priorities: true, QuadRows: true}
}

func (e *engine) Load(a model.Arrays) error { return e.Update(a) }

func (e *engine) Reload(a model.Arrays) error { return e.Update(a) }

func (e *engine) AddRows(a model.Arrays, _ int) error { return e.Update(a) }

func (e *engine) Update(a model.Arrays) error {
	e.a = detached.Copy(a)
	return nil
}

func (*engine) Close() {}

func (e *engine) Run(ctx context.Context, o driver.Options) (out driver.Outcome, err error) {
	if err := checkNative(o.Native); err != nil {
		return out, err
	}
	switch a := &e.a; {
	case nonlinear(a):
		out, err = e.searchNonlinear(ctx, o)
	case len(a.Sets)+len(a.Indicators) == 0 && continuous(a):
		out, err = e.solveLP(ctx, o)
	default:
		out, err = e.search(ctx, o)
	}
	if o.Threads > 1 {
		out.Ignored = append(out.Ignored, "threads: it uses one")
	}
	return out, err
}

func continuous(a *model.Arrays) bool {
	return !slices.ContainsFunc(a.Kind, func(k model.Kind) bool { return k != model.Continuous })
}

// calls keeps the first failure of a series of calls into SCIP.
type calls struct{ failed *sciplib.Code }

func (c *calls) ok(code sciplib.Code) bool {
	if code != sciplib.Okay && c.failed == nil {
		c.failed = &code
	}
	return c.failed == nil
}

func (c *calls) err() error {
	switch {
	case c.failed == nil:
		return nil
	case *c.failed == sciplib.NoMemory:
		return errors.New("SCIP ran out of memory")
	}
	return fmt.Errorf("%w: SCIP failed with the code %d", driver.ErrNumerical, *c.failed)
}
