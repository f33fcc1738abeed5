package driver

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/milp/milp/model"
)

// Outcome is what an [Engine] claims, before it is checked.
type Outcome struct {
	// Status is Optimal if the search ended with a point, and Infeasible if it
	// ended without one, under the cutoff if there was one. Unbounded need only
	// mean that the relaxation is unbounded or infeasible. Unknown is a stop.
	Status Status
	// Point is the best point found, or nil.
	Point model.Point
	// Bound is the solver's lower bound, or -Inf.
	Bound float64
	// Duals has one value for each row after an LP is solved, or is nil. A dual is
	// positive where the row's lower bound binds.
	Duals []float64
	Nodes int64
	// Ignored names the options that the solver could not honour.
	Ignored []string
	// Stop is set if one of the solver's own options ended the search.
	Stop Stop
	// Farkas, for an infeasible LP, holds multipliers with the signs of Duals, which
	// add the rows up to one that the variables' bounds cannot meet. It may be nil.
	Farkas []float64
	// Basis, for a solved LP, has the status of each variable and then of each row, or is nil.
	Basis []BasisStatus
	// Iterations counts the simplex iterations, or is 0 if the solver does not say.
	Iterations int64
}

// Status is what is known about a model.
type Status string

// The statuses. All but Feasible and Unknown are claims, which need a proof.
const (
	Optimal    Status = "optimal"    // to 1e-6, or to the gap asked for
	Feasible   Status = "feasible"   // there is a point, perhaps not the best
	Infeasible Status = "infeasible" // there is no point
	Unbounded  Status = "unbounded"  // there are points, and no best one
	NoBetter   Status = "no-better"  // no point is better than the cutoff
	Unknown    Status = "unknown"
)

// Stop is why a solve ended, whatever it found.
type Stop string

// The reasons to stop.
const (
	StopDone      Stop = "done"
	StopTimeLimit Stop = "time-limit"
	StopInterrupt Stop = "interrupt"
	// StopNodeLimit and StopSolverLimit come from a solver's own options: a limit
	// on nodes, and any other but time.
	StopNodeLimit   Stop = "node-limit"
	StopSolverLimit Stop = "solver-limit"
)

// StopOf returns the reason to stop that ctx gives, or StopDone if it is live.
func StopOf(ctx context.Context) Stop {
	deadline, limited := ctx.Deadline()
	switch err := ctx.Err(); {
	case err == nil && limited && !time.Now().Before(deadline):
		return StopTimeLimit // a solver's own clock can be ahead of the context's timer
	case err == nil:
		return StopDone
	case errors.Is(err, context.DeadlineExceeded):
		return StopTimeLimit
	}
	return StopInterrupt
}

// BasisStatus is where a variable, or a row's sum, stands in an optimal basis.
type BasisStatus uint8

// The statuses. The zero one says that there is no basis.
const (
	NoBasis BasisStatus = iota
	Basic
	AtLower
	AtUpper
	// AtZero is a variable that has no bounds and is not basic.
	AtZero
)

// String returns the status in words.
func (s BasisStatus) String() string {
	if s > AtZero {
		s = NoBasis
	}
	return [...]string{"no basis", "basic", "at lower", "at upper", "at zero"}[s]
}

// MarshalText implements encoding.TextMarshaler, with the words of String.
func (s BasisStatus) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (s *BasisStatus) UnmarshalText(text []byte) error {
	for *s = NoBasis; *s <= AtZero; *s++ {
		if s.String() == string(text) {
			return nil
		}
	}
	return fmt.Errorf("%q is no basis status", text)
}
