// Package highs is the backend for HiGHS 1.15 and 1.16, which it loads at run time.
//
// The library is looked for at MILP_HIGHS_LIB, beside the executable, where
// [Install] puts it, and then on the system. [backends.Native] takes any HiGHS
// option by its own name.
package highs

import (
	"context"
	"fmt"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/highs/internal/highslib"
	"github.com/milp/milp/model"
)

// Solver is the HiGHS backend.
type Solver struct{}

// New returns the backend. The library is loaded on first use.
func New() Solver { return Solver{} }

// Name returns "highs".
func (Solver) Name() string { return "highs" }

// Version returns the version of the library.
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
	e := &engine{api: api, handle: api.Create()}
	api.SetOption(e.handle, "output_flag", "false")
	return e, nil
}

// Library returns the path of the library in use.
func (Solver) Library() (string, error) {
	api, err := load()
	if err != nil {
		return "", err
	}
	return api.Path, nil
}

func load() (*highslib.API, error) {
	api, err := highslib.Load()
	if err != nil {
		return nil, fmt.Errorf("%w: HiGHS: %w; run \"milp setup\" (or \"go run github.com/milp/milp/cmd/milp@latest setup\") to install it",
			backends.ErrUnavailable, err)
	}
	return api, nil
}
