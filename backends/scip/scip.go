// Package scip is the backend for SCIP 10, which it loads at run time. SCIP takes
// lazy cuts in mid-search, sets, indicators and semi-continuous variables without
// bounds, and quadratic objectives and rows, convex or not. It uses one thread.
//
// The library is looked for at MILP_SCIP_LIB, on the system, beside the executable,
// and then where [Install] puts it. [backends.Native] takes any SCIP parameter by
// its own name, such as "limits/nodes", and also "emphasis/heuristics",
// "emphasis/presolving" and "emphasis/separating", each of which may be off, fast,
// default or aggressive. An LP goes straight to SCIP's LP solver.
package scip

import (
	"context"
	"fmt"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/scip/internal/sciplib"
	"github.com/milp/milp/model"
)

// Solver is the SCIP backend.
type Solver struct{}

// New returns the backend. The library is loaded on first use.
func New() Solver { return Solver{} }

// Name returns "scip".
func (Solver) Name() string { return "scip" }

// Version returns the version of the library.
func (Solver) Version() (string, error) {
	api, err := load()
	if err != nil {
		return "", err
	}
	return api.Version, nil
}

// Library returns the path of the library in use.
func (Solver) Library() (string, error) {
	api, err := load()
	if err != nil {
		return "", err
	}
	return api.Path, nil
}

// Solve solves m once.
func (s Solver) Solve(ctx context.Context, m *model.Model, options ...backends.Option) (*backends.Result, error) {
	return backends.Solve(ctx, s, m, options...)
}

// NewEngine implements [backends.Solver].
func (Solver) NewEngine() (backends.Engine, error) {
	api, err := load()
	if err != nil {
		return nil, err
	}
	return &engine{api: api}, nil
}

func load() (*sciplib.API, error) {
	api, err := sciplib.Load()
	if err != nil {
		return nil, fmt.Errorf("%w: SCIP: %w; run \"milp setup scip\" to install it, or set MILP_SCIP_LIB", backends.ErrUnavailable, err)
	}
	return api, nil
}
