package backends

import (
	"context"
	"errors"

	"github.com/milp/milp/backends/driver"
)

var (
	// ErrUnavailable reports a solver that is not installed. The message that
	// wraps it says how to install it.
	ErrUnavailable = driver.ErrUnavailable
	// ErrOption reports an option that is invalid, or unknown to the solver.
	ErrOption = driver.ErrOption
	// ErrNumerical reports a solver that failed, or whose answer did not check.
	ErrNumerical = driver.ErrNumerical
	// ErrUnsupported reports a model or a request that the backend cannot take.
	ErrUnsupported = driver.ErrUnsupported
	// ErrNoSolution is wrapped by [Result.Err].
	ErrNoSolution = errors.New("there is no solution")
)

// Solver is a backend, such as highs.New(). It is safe for concurrent use.
type Solver = driver.Solver

// These types are for the authors of backends, and are described in package [driver].
type (
	// Engine is [driver.Engine].
	Engine = driver.Engine
	// Able is [driver.Able].
	Able = driver.Able
	// Abilities is [driver.Abilities].
	Abilities = driver.Abilities
	// Reloader is [driver.Reloader].
	Reloader = driver.Reloader
	// Tree is [driver.Tree].
	Tree = driver.Tree
	// Cut is [driver.Cut].
	Cut = driver.Cut
	// Outcome is [driver.Outcome].
	Outcome = driver.Outcome
)

// Status is what is known about a model.
type Status = driver.Status

// The statuses. All but Feasible and Unknown are claims, and come with a [Proof].
const (
	Optimal    = driver.Optimal    // to 1e-6, or to the gap asked for
	Feasible   = driver.Feasible   // there is a solution, perhaps not the best
	Infeasible = driver.Infeasible // there is no solution
	Unbounded  = driver.Unbounded  // there are solutions, and no best one
	NoBetter   = driver.NoBetter   // no solution is better than the cutoff
	Unknown    = driver.Unknown
)

// Stop is why a solve ended, whatever it found.
type Stop = driver.Stop

// The reasons to stop. StopNodeLimit and StopSolverLimit come from a solver's own
// options: a limit on nodes, and any other but time.
const (
	StopDone        = driver.StopDone
	StopTimeLimit   = driver.StopTimeLimit
	StopInterrupt   = driver.StopInterrupt
	StopNodeLimit   = driver.StopNodeLimit
	StopSolverLimit = driver.StopSolverLimit
)

// StopOf returns the reason to stop that ctx gives, or StopDone if it is live.
func StopOf(ctx context.Context) Stop { return driver.StopOf(ctx) }
