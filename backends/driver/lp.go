package driver

import (
	"context"

	"github.com/milp/milp/model"
)

// Relaxer is an [Engine] that offers the prover LPs which are quick to solve again.
// For any other engine, the prover puts its LPs through Update and Run.
type Relaxer interface {
	// NewLP returns an LP of a's rows, bounds and costs, which it may keep. The kinds
	// of a's variables and its constant are ignored. The LP is independent of the
	// engine and its model, and NewLP may be called concurrently.
	NewLP(a model.Arrays) (LP, error)
}

// LP is a minimisation that is changed a little and solved again, many times over.
// Its methods are never called concurrently, and keep none of their arguments. An
// error in any of them is reported by the next Solve.
type LP interface {
	// SetBounds changes the bounds of some variables, given in rising order.
	SetBounds(columns []int32, lower, upper []float64)
	// SetRowBounds changes the bounds of some rows, given in rising order.
	SetRowBounds(rows []int32, lower, upper []float64)
	// SetCosts replaces the objective.
	SetCosts(costs []float64)
	// AddRows appends rows, which are basic at first.
	AddRows(rows []Cut)
	// Solve goes on from the present basis. At a limit, the status is Unknown and
	// Duals are those reached so far. The outcome has no Basis, and its slices are
	// valid until the next Solve.
	Solve(ctx context.Context, limits LPLimits) (Outcome, error)
	// Basis returns the status of each variable and then of each row, or nil.
	Basis() []BasisStatus
	// SetBasis suggests where the next Solve starts.
	SetBasis(basis []BasisStatus)
	// Close frees the LP.
	Close()
}

// LPLimits say when [LP.Solve] may stop early. An LP is free to ignore them.
type LPLimits struct {
	// Cutoff is an objective past which the optimum is of no interest, or +Inf.
	Cutoff float64
	// Iterations limits the simplex iterations. It is above 0.
	Iterations int
	// Tolerance is the primal and dual feasibility tolerance, from 1e-9 to 1e-7.
	Tolerance float64
}
