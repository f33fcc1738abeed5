package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/milp/milp/backends/worker"
	"github.com/milp/milp/cli/internal/guard"
	"github.com/milp/milp/cli/internal/progress"
	"github.com/milp/milp/compare"
	"github.com/milp/milp/formulations"
)

// oneProcessVariable, if set, keeps a solve in this process, for a debugger.
const oneProcessVariable = "MILP_ONE_PROCESS"

type solveFlags struct {
	searchFlags
	output      outputFlags
	certificate certificateFlag
	measure     bool
	file        fileFlags
}

// request is one solve, as it was asked for.
type request struct {
	problem *problem
	args    []string
	run     *compare.Run
}

func (a *app) solveCommand() *cobra.Command {
	return a.forEachProblem(&cobra.Command{
		Use:   "solve FILE",
		Short: "Solve a problem, or an MPS or LP file",
		Long: `Solve a problem, or an MPS or LP file. The result goes to standard output and
progress to standard error. Ctrl-C, or a solver's crash, prints the best answer so far.`,
		Example: a.examplesWith("solve", 3, "solve model.lp --backend lpsolve --json",
			"solve model.mps --option presolve=off --confirm", "solve infeasible.mps --explain --repair",
			"solve model.mps --relax --sensitivity", "solve model.mps --start last.sol"),
	}, func(c *cobra.Command, p *problem) action {
		var f solveFlags
		f.bind(c, p, a.solverNames())
		c.Flags().StringArrayVar(&f.native, "option", nil, "set the solver's own option, as `NAME=VALUE` (means --method milp); may be repeated")
		f.output.bind(c, p)
		f.certificate.bind(c)
		c.Flags().BoolVar(&f.measure, "measure", false, "add the formulation's size and LP bound to the JSON")
		if p.isFile() {
			f.file.bind(c)
		}
		return func(ctx context.Context, p *problem, args []string, params formulations.Params) error {
			return a.solve(ctx, p, args, params, &f)
		}
	})
}

func (a *app) solve(ctx context.Context, p *problem, args []string, params formulations.Params, f *solveFlags) error {
	o, err := a.searchOptions(&f.searchFlags)
	if err != nil {
		return err
	}
	if o.Native, err = oneOptionSet(f.native); err != nil {
		return err
	}
	if p.isFile() && o.Solver == nil && len(o.Native) == 0 {
		o.Solver = fileSolver{}
	}
	o.KeepCertificate = f.certificate != ""
	if o.KeepCertificate && f.file.relax {
		return usagef("a certificate is about the model itself, and does not go with --relax")
	}
	resolved, err := p.resolve(o)
	if err := cmp.Or(err, p.checkArguments(args), f.output.validate(p), f.file.validate(args), f.certificate.validate()); err != nil {
		return err
	}
	if p.isFile() {
		p = a.fileProblem(&f.file)
	}
	r := request{p, args, compare.NewRun(o, resolved)}
	r.run.Input, r.run.Params, r.run.Relax, r.run.Start = strings.Join(args, ""), params, f.file.relax, f.file.start

	display := progress.New(a.stderr, f.quiet)
	if a.parent == nil && os.Getenv(oneProcessVariable) == "" {
		job := guard.Job{Args: a.args, TimeLimit: resolved.TimeLimit, Stderr: display, Stray: display, Display: display}
		// Where no process can be started, a solve without one is better than none.
		if outcome, err := guard.Run(ctx, job); err == nil {
			return a.conclude(ctx, r, outcome, f)
		}
	}
	in, err := p.load(ctx, args, params)
	if err != nil {
		return err
	}
	in, err = f.certificate.prepare(ctx, in, resolved.Formulation)
	if err != nil {
		return err
	}
	if f.verbose {
		o.OnLog = func(line string) { fmt.Fprintln(display, line) }
	}
	s, err := a.search(ctx, p, in, o, display)
	if err != nil {
		return err
	}
	saving := a.saveCertificate(ctx, f.certificate, in, s)
	record, found := a.newRecord(r, in.name(), s.Summary), s.found
	record.Error = s.failure
	resolved.Solver = inWorkers(resolved.Solver)
	if f.measure && resolved.Method == formulations.MethodMILP {
		record.Model = in.measure(ctx, resolved)
	}
	var repaired *answer
	if p.isFile() {
		if found, repaired, err = a.analyse(ctx, &f.file, record, in, found, resolved); err != nil {
			return err
		}
	}
	showing := a.show(record, found, repaired, f.json, f.output)
	return cmp.Or(saving, a.tellOfFailure(record, found, showing))
}

// search solves an instance, with its solver in workers.
func (a *app) search(ctx context.Context, p *problem, in instance, o formulations.Options, display *progress.Display) (solved, error) {
	resolved, err := p.resolve(o)
	if err != nil {
		return solved{}, err
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	watch := &crashWatch{began: time.Now(), stop: stop, dumps: io.Discard}
	if o.OnLog != nil {
		watch.dumps = display
	}
	// To give "auto" a solver would be to ask for a formulation.
	if resolved.Solver != nil && resolved.Method != "auto" {
		o.Method, o.Solver = resolved.Method, inWorkers(resolved.Solver, worker.OnCrash(watch.hear))
	}

	onEnd := func(formulations.Summary) {}
	if a.parent != nil {
		a.parent.Start(in.name())
		o.OnGoal, o.OnSolution, o.OnProgress, onEnd = a.parent.Goal, a.parent.Solution, a.parent.Progress, a.parent.Solved
	} else {
		display.Begin()
		defer display.Stop()
		o.OnProgress = display.Update
	}
	s, err := in.solve(ctx, o, onEnd)
	return watch.account(s, err, resolved)
}

func (a *app) newRecord(r request, instance string, summary formulations.Summary) *compare.Record {
	// The solver that ran may be one that was chosen. One that a method brought itself has no version.
	solver, _ := a.solverNamed(summary.Backend)
	if solver == nil || r.run.Backend == "race" {
		solver, _ = a.solverNamed(r.run.Backend)
	}
	record := &compare.Record{
		Schema: compare.Schema, Problem: r.problem.name, Instance: instance, Summary: summary,
		Run: r.run, Environment: compare.NewEnvironment(solver),
	}
	if find(r.problem.formulations, summary.Formulation).ownObjective {
		record.ObjectiveName = summary.Formulation
	}
	if r.run.Relax {
		record.ObjectiveName = "relaxation"
		record.Notes = append(record.Notes, "this is the LP relaxation: its optimum only bounds the model's, and its point need not be a solution")
	}
	return record
}
