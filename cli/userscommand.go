package cli

import (
	"fmt"
	"os"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/command"
)

// commandVariable holds the user's command line. That way it reaches the processes
// of a comparison, and a solve that AMPL starts.
const commandVariable = "MILP_COMMAND"

// usersCommand is the backend "command".
type usersCommand struct{}

func (usersCommand) Name() string { return "command" }

func (c usersCommand) Version() (string, error) {
	solver, err := c.parse(os.Getenv(commandVariable))
	if err != nil {
		return "", err
	}
	return solver.Version()
}

func (c usersCommand) NewEngine() (backends.Engine, error) {
	solver, err := c.parse(os.Getenv(commandVariable))
	if err != nil {
		return nil, err
	}
	return solver.NewEngine()
}

func (c usersCommand) parse(line string) (command.Solver, error) {
	if line == "" {
		return command.Solver{}, fmt.Errorf("%w: give a solver's command line with --command, or in %s", backends.ErrUnavailable, commandVariable)
	}
	return command.New(c.Name(), line)
}

// solverOf returns the solver that the flags --backend and --command ask for, or nil.
func (a *app) solverOf(name, line string) (backends.Solver, error) {
	if line == "" {
		return a.solverNamed(name)
	}
	var solver usersCommand
	if name != "" && name != solver.Name() {
		return nil, usagef("--command goes with --backend %s, and not %s", solver.Name(), name)
	}
	if _, err := solver.parse(line); err != nil {
		return nil, usagef("--command: %v", err)
	}
	return solver, os.Setenv(commandVariable, line)
}
