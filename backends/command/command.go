// Package command is the backend for any solver that has a command. It writes the model
// to a temporary folder, runs the command, and reads the solution back. [CBC] and [GLPK]
// are ready to use, and [New] takes a command line for any other solver.
//
// A command never goes through a shell. It is interrupted when the solve is stopped, and
// killed if it does not end; on Unix, so is every process that it has started. Its point
// and bound arrive only as it ends. Claims about integer models are certified over the
// LPs of HiGHS, and without HiGHS they remain the solver's word.
package command

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/model"
)

// Solver is a backend that runs a command. Make one with [CBC], [GLPK] or [New].
type Solver struct {
	name    string
	program program
}

// program is what differs from one solver's command to the next.
type program interface {
	// find returns the path of the executable, and its version.
	find() (path, version string, err error)
	// arguments returns those of a run. An error wraps driver.ErrOption.
	arguments(j *job) ([]string, error)
	// read returns the claim of a run that has ended.
	read(ctx context.Context, j *job) (driver.Outcome, error)
	// ignored names the options that a run cannot honour.
	ignored(o driver.Options) []string
}

// Name returns "cbc", "glpk", or the name that was given to [New].
func (s Solver) Name() string { return s.name }

// Version returns the version of CBC or GLPK. For any other command, which is not run to
// ask, it returns the program's name.
func (s Solver) Version() (string, error) {
	_, version, err := s.find()
	return version, err
}

// Solve solves m once.
func (s Solver) Solve(ctx context.Context, m *model.Model, options ...backends.Option) (*backends.Result, error) {
	return backends.Solve(ctx, s, m, options...)
}

// NewEngine implements [backends.Solver].
func (s Solver) NewEngine() (backends.Engine, error) {
	path, _, err := s.find()
	if err != nil {
		return nil, err
	}
	return &engine{program: s.program, path: path}, nil
}

func (s Solver) find() (path, version string, err error) {
	if s.program == nil {
		return "", "", fmt.Errorf("%w: no command was given", backends.ErrUnavailable)
	}
	path, version, err = s.program.find()
	if err != nil {
		return "", "", fmt.Errorf("%w: %w", backends.ErrUnavailable, err)
	}
	return path, version, nil
}

func lookPath(program string) (string, error) {
	path, err := exec.LookPath(program)
	if err != nil {
		return "", fmt.Errorf("the program %s cannot be run: %w", program, errors.Unwrap(err))
	}
	return filepath.Abs(path)
}
