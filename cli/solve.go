package cli

import (
	"cmp"
	"context"
	"math"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/cli/internal/fileproblem"
	"github.com/milp/milp/cli/internal/progress"
	"github.com/milp/milp/compare"
	"github.com/milp/milp/formulations"
)

type solveFlags struct {
	searchFlags
	output           outputFlags
	explain, measure bool
}

func (a *app) solveCommand() *cobra.Command {
	return a.forEachProblem(&cobra.Command{
		Use:   "solve FILE",
		Short: "Solve a problem, or an MPS or LP file",
		Long: `Solve a problem, or an MPS or LP file. The result goes to standard output and
progress to standard error. Ctrl-C prints the best answer so far.`,
		Example: indent(`milp solve tire --N 15 --backend highs
milp solve tsptw route.txt --plot route.svg
milp solve model.lp --backend lpsolve --json
milp solve infeasible.mps --explain`),
	}, func(c *cobra.Command, p *problem) action {
		var f solveFlags
		f.bind(c, p)
		f.output.bind(c, p)
		c.Flags().BoolVar(&f.measure, "measure", false, "add the formulation's size and LP bound to the JSON")
		if p.name == fileproblem.Name {
			c.Flags().BoolVar(&f.explain, "explain", false, "if the model is infeasible, list rows and bounds that conflict")
		}
		return func(ctx context.Context, p *problem, args []string, params formulations.Params) error {
			return a.solve(ctx, p, args, params, &f)
		}
	})
}

func (a *app) solve(ctx context.Context, p *problem, args []string, params formulations.Params, f *solveFlags) error {
	o := f.options
	var err error
	if o.Solver, err = solverNamed(f.backend); err != nil {
		return err
	}
	resolved, err := p.resolve(o)
	if err = cmp.Or(err, f.output.validate(p)); err != nil {
		return err
	}
	in, err := p.load(ctx, args, params)
	if err != nil {
		return err
	}
	display := progress.Start(a.stderr, f.quiet)
	o.OnProgress = display.Update
	if f.verbose {
		o.OnLog = display.Log
	}
	summary, found, err := in.solve(ctx, o)
	display.Stop()
	if err != nil {
		return err
	}
	record := &compare.Record{Problem: p.name, Instance: in.name(), Summary: summary, Run: runOf(strings.Join(args, ""), params, o, resolved)}
	if find(p.formulations, summary.Formulation).ownObjective {
		record.ObjectiveName = summary.Formulation
	}
	if f.measure && resolved.Method == formulations.MethodMILP {
		record.Model = measure(ctx, in, resolved, !find(p.formulations, resolved.Formulation).heuristic)
	}
	if f.explain && summary.Status == backends.Infeasible {
		if record.Conflict, err = explain(ctx, in, resolved); err != nil {
			a.warn("no explanation: " + err.Error())
		}
	}
	return a.show(record, found, f.json, f.output)
}

// runOf records what was asked for.
func runOf(input string, params formulations.Params, asked, resolved formulations.Options) *compare.Run {
	run := &compare.Run{
		Input: input, Params: params, Method: resolved.Method, Formulation: resolved.Formulation, Seed: asked.Seed,
		TimeLimit: resolved.TimeLimit.Seconds(), Gap: asked.Gap, Threads: asked.Threads, NoStart: asked.NoStart,
	}
	if resolved.Solver != nil {
		run.Backend = resolved.Solver.Name()
	}
	return run
}

// measureLimit is how long the LP bound may take, beyond the run's own time.
func measureLimit(limit time.Duration) time.Duration {
	return min(cmp.Or(limit, time.Hour), 20*time.Second)
}

// measure returns nil if the model cannot be built.
func measure(ctx context.Context, in instance, o formulations.Options, bounds bool) *compare.Size {
	ctx, cancel := context.WithTimeout(ctx, measureLimit(o.TimeLimit))
	defer cancel()
	built, err := in.build(ctx, o.Formulation)
	if err != nil {
		return nil
	}
	size := &compare.Size{Columns: built.model.NumVars(), Rows: built.model.NumRows(), Nonzeros: built.model.NumNonzeros()}
	if !bounds {
		return size
	}
	if r, err := built.relax(ctx, o.Solver); err == nil && r.Status == backends.Optimal && !math.IsInf(r.Bound, 0) {
		size.LPBound = &r.Bound
	}
	return size
}

func explain(ctx context.Context, in instance, o formulations.Options) (*backends.Conflict, error) {
	built, err := in.build(ctx, o.Formulation)
	if err != nil {
		return nil, err
	}
	return backends.FindConflict(ctx, o.Solver, built.model, backends.TimeLimit(o.TimeLimit))
}
