// Package cpsat is the backend for CP-SAT, of OR-Tools 9.15, which it loads at run time.
// It suits scheduling and other models of whole numbers, and searches on all cores.
//
// CP-SAT computes in integers. Decimals and simple fractions are scaled exactly, and a
// continuous variable is taken where its rows are sure to have an optimum on a grid. Any
// other model is refused, with an error that wraps [backends.ErrUnsupported] and names the
// variable or row; a rounded model is never solved. Relaxations and proofs need HiGHS.
//
// Its C interface has no callbacks, so the point, the bound and the log arrive as a search ends.
//
// The library is looked for at MILP_CPSAT_LIB, beside the executable, where [Install]
// puts it, and then on the system. [backends.Native] takes its commonly used parameters
// by their own names, such as "linearization_level".
package cpsat

import (
	"context"
	"fmt"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/cpsat/internal/cpsatlib"
	"github.com/milp/milp/model"
)

// Solver is the CP-SAT backend.
type Solver struct{}

// New returns the backend. The library is loaded on first use.
func New() Solver { return Solver{} }

// Name returns "cpsat".
func (Solver) Name() string { return "cpsat" }

// Version returns the version of OR-Tools.
func (Solver) Version() (string, error) {
	api, err := load()
	if err != nil {
		return "", err
	}
	return api.Version, nil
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

// Library returns the path of the library in use.
func (Solver) Library() (string, error) {
	api, err := load()
	if err != nil {
		return "", err
	}
	return api.Path, nil
}

func load() (*cpsatlib.API, error) {
	api, err := cpsatlib.Load()
	if err != nil {
		return nil, fmt.Errorf("%w: CP-SAT: %w; run \"milp setup cpsat\" to install it, or set MILP_CPSAT_LIB", backends.ErrUnavailable, err)
	}
	return api, nil
}
