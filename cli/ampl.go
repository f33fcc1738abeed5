package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/internal/atomicfile"
	"github.com/milp/milp/internal/textin"
	"github.com/milp/milp/model/nl"
)

// withAMPLVerb turns "STUB -AMPL ...", which is how AMPL, Pyomo and JuMP call a solver,
// into the arguments of the command ampl.
func withAMPLVerb(args []string) []string {
	if len(args) < 2 || args[1] != "-AMPL" {
		return args
	}
	return append([]string{"ampl", "--", args[0]}, args[2:]...)
}

func (a *app) amplCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "ampl STUB [NAME=VALUE...]",
		Short: "Solve STUB.nl and write STUB.sol, as STUB -AMPL does",
		Long: "Solve STUB.nl and write STUB.sol. The options are backend, time_limit, gap and seed.\n" +
			"They are also read from the variable " + a.name + "_options.",
		Hidden: true,
		Args:   cobra.MinimumNArgs(1),
		RunE: func(c *cobra.Command, args []string) error {
			solver, options, err := a.amplOptions(append(strings.Fields(os.Getenv(a.name+"_options")), args[1:]...))
			if err != nil {
				return err
			}
			return a.guarded(c.Context(), "the solve", func() error {
				return a.answerAMPL(c.Context(), strings.TrimSuffix(args[0], ".nl"), inWorkers(solver), options)
			})
		},
	}
}

func (a *app) amplOptions(given []string) (solver backends.Solver, options []backends.Option, err error) {
	solver = fileSolver{}
	for _, text := range given {
		name, value, _ := strings.Cut(text, "=")
		if value == "" {
			return nil, nil, usagef("the option %q has no value: give NAME=VALUE", text)
		}
		switch name {
		case "backend":
			solver, err = a.solverNamed(value)
		case "time_limit":
			var limit timeLimit
			err = limit.Set(value)
			options = append(options, backends.TimeLimit(time.Duration(limit)))
		case "gap":
			var g gap
			err = g.Set(value)
			options = append(options, backends.Gap(g.fraction))
		case "seed":
			var seed int
			seed, err = strconv.Atoi(value)
			options = append(options, backends.Seed(seed))
		default:
			return nil, nil, usagef("there is no option %q; there are backend, time_limit, gap and seed", name)
		}
		if err != nil {
			return nil, nil, usagef("%s: %v", text, err)
		}
	}
	return solver, options, nil
}

// answerAMPL succeeds whatever the status, since the caller reads that from the file.
func (a *app) answerAMPL(ctx context.Context, stub string, solver backends.Solver, options []backends.Option) error {
	problem, err := textin.ReadFile(ctx, stub+".nl", nl.Read)
	if err != nil {
		return err
	}
	a.warn(problem.Warnings...)
	res, err := backends.Solve(ctx, solver, problem.Model, options...)
	if err != nil {
		return err
	}
	a.warn(res.Warnings...)
	answer := nl.Solution{Code: amplCode(res), Message: fmt.Sprintf("%s: %v", a.name, res), Point: res.Point, Dual: res.Dual}
	fmt.Fprintln(a.stdout, answer.Message)
	return atomicfile.Write(stub+".sol", func(w io.Writer) error { return problem.WriteSolution(w, answer) })
}

func amplCode(res *backends.Result) nl.Code {
	switch res.Status {
	case backends.Optimal:
		return nl.Solved
	case backends.Infeasible:
		return nl.Infeasible
	case backends.Unbounded:
		return nl.Unbounded
	}
	if res.Stop == backends.StopDone && !res.HasSolution() {
		return nl.Failure
	}
	return nl.Limit
}
