package search

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/primal"
	"github.com/milp/milp/model"
)

// engineLP is a [driver.LP] for a solver whose engine is no [driver.Relaxer]. It ignores
// limits, and has no say over the basis.
type engineLP struct {
	link Link
	a    model.Arrays
	// revision names a model of its own, so that the link sends only changes.
	revision Revision
	basis    []driver.BasisStatus
}

// NewLP returns an LP that is solved through an engine's Update and Run. It keeps a.
func NewLP(solver driver.Solver, a model.Arrays) driver.LP {
	a.Kind, a.Constant = make([]model.Kind, len(a.Cost)), 0
	return &engineLP{link: Link{Solver: solver}, a: a, revision: Revision{model: model.New("relaxation")}}
}

func (lp *engineLP) SetBounds(columns []int32, lower, upper []float64) {
	lp.a.Lower = replaced(lp.a.Lower, columns, lower)
	lp.a.Upper = replaced(lp.a.Upper, columns, upper)
	lp.revision.edits++
}

func (lp *engineLP) SetRowBounds(rows []int32, lower, upper []float64) {
	lp.a.RowLower = replaced(lp.a.RowLower, rows, lower)
	lp.a.RowUpper = replaced(lp.a.RowUpper, rows, upper)
	lp.revision.edits++
}

// replaced returns a changed copy, since an engine may compare new arrays with its old ones.
func replaced(all []float64, positions []int32, values []float64) []float64 {
	all = slices.Clone(all)
	for k, position := range positions {
		all[position] = values[k]
	}
	return all
}

func (lp *engineLP) SetCosts(costs []float64) {
	lp.a.Cost = slices.Clone(costs)
	lp.revision.edits++
}

func (lp *engineLP) AddRows(rows []driver.Cut) {
	lp.a = primal.WithRows(lp.a, rows)
	lp.basis = nil
}

func (lp *engineLP) Solve(ctx context.Context, limits driver.LPLimits) (driver.Outcome, error) {
	lp.revision.rows = len(lp.a.RowLower)
	// An engine takes no limit on its iterations, so only the clock can end a cycle. The
	// limit is far above what an LP needs, and reaching it costs the prover its allowance.
	lines := float64(len(lp.a.Cost) + len(lp.a.RowLower))
	limited, cancel := context.WithTimeout(ctx, time.Duration((1+lines*float64(len(lp.a.Value))/1e6)*float64(time.Second)))
	defer cancel()
	out, err := lp.link.Run(limited, lp.a, lp.revision, driver.Options{Threads: 1, Tolerance: limits.Tolerance})
	if out.Status == driver.Unknown && limited.Err() != nil {
		out.Iterations, err = math.MaxInt32, fmt.Errorf("%w: an LP did not end", driver.ErrNumerical)
	}
	lp.basis, out.Basis = out.Basis, nil
	return out, err
}

func (lp *engineLP) Basis() []driver.BasisStatus { return lp.basis }

func (*engineLP) SetBasis([]driver.BasisStatus) {}

func (lp *engineLP) Close() { lp.link.Close() }
