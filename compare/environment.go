package compare

import (
	"runtime"

	"github.com/milp/milp/backends"
)

// Environment is what a run ran on. It holds nothing that names a host or a user.
type Environment struct {
	// Solver is the version of the backend that was asked for, or else of the one used.
	Solver    string `json:"solver_version,omitempty"`
	Processor string `json:"processor,omitempty"`
	Cores     int    `json:"cores"`
	System    string `json:"system"`
	Go        string `json:"go"`
}

// NewEnvironment describes this machine, and a solver, which may be nil.
func NewEnvironment(solver backends.Solver) *Environment {
	e := &Environment{Processor: processor(), Cores: runtime.NumCPU(), System: runtime.GOOS + "/" + runtime.GOARCH, Go: runtime.Version()}
	if solver != nil {
		e.Solver, _ = solver.Version() // one that is missing has none
	}
	return e
}
