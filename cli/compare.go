package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/cli/internal/progress"
	"github.com/milp/milp/compare"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/internal/resulttext"
)

type compareFlags struct {
	searchFlags
	formulations, backends, methods []string
	seeds                           []int
	out, shard                      string
	sameInstance                    bool
	instance                        string
}

func (a *app) compareCommand() *cobra.Command {
	return a.forEachProblem(&cobra.Command{
		Use:   "compare FILE...",
		Short: "Run formulations, backends and methods side by side",
		Long: `Run instances × formulations × backends × options × methods × seeds, each in a
process of its own, and print a table. With no formulation or method named, it runs
every formulation. For a problem that takes no file, an instance is a list of
parameters, such as "N=15 min-occ=4".`,
		Example: a.examplesWith("compare", 3, "compare weak.mps strong.mps --same-instance",
			"compare a.mps b.lp --backends highs,lpsolve --seeds 1,2,3 --out runs.jsonl", "compare model.mps --option presolve=on,off"),
	}, func(c *cobra.Command, p *problem) action {
		var f compareFlags
		flags := c.Flags()
		flags.StringSliceVar(&f.formulations, "formulations", nil, "the formulations' `names`")
		flags.StringSliceVar(&f.backends, "backends", nil, "the backends' `names` (default highs)")
		flags.StringSliceVar(&f.methods, "methods", nil, "the methods' `names`")
		flags.StringArrayVar(&f.native, "option", nil, "try these values of a solver's own option, as `[BACKEND:]NAME=A,B`; \"default\" leaves it unset")
		flags.IntSliceVar(&f.seeds, "seeds", nil, "the `numbers` to seed with")
		flags.StringVar(&f.out, "out", "", "append each run to this `file`, and skip the runs that it has")
		flags.StringVar(&f.shard, "shard", "1/1", "do only part `i/n` of the runs, counting from 1")
		if p.isFile() {
			flags.BoolVar(&f.sameInstance, "same-instance", false, "the files are formulations of one instance, and must agree")
			flags.StringVar(&f.instance, "instance", "", "the `name` of that instance (means --same-instance)")
		}
		f.bind(c, p, a.solverNames())
		complete(c, "formulations", namesOf(p.formulations))
		complete(c, "backends", a.solverNames())
		complete(c, "methods", namesOf(p.methods))
		return func(ctx context.Context, p *problem, args []string, params formulations.Params) error {
			return a.compare(ctx, p, args, params, &f)
		}
	})
}

func (a *app) compare(ctx context.Context, p *problem, args []string, params formulations.Params, f *compareFlags) error {
	shard, err := parseShard(f.shard)
	if err != nil {
		return err
	}
	whole, err := a.plan(ctx, p, args, params, f)
	if err != nil {
		return err
	}
	plan, mark := share(p.name, whole, shard)
	log := &compare.Log{}
	if f.out != "" {
		var warnings []string
		if log, warnings, err = compare.OpenLog(ctx, f.out); err != nil {
			return err
		}
		defer log.Close()
		a.warn(warnings...)
	}
	var records []*compare.Record
	var unsaved error
	for i, run := range plan {
		record, source := log.Find(p.name, run), " (from "+f.out+")"
		if record == nil {
			source = ""
			record = a.runInView(ctx, p, run, fmt.Sprintf("[%d/%d]", i+1, len(plan)), f)
			// A run that was cut off says nothing of its method, and is done again next time.
			if ctx.Err() != nil && !finished(record) {
				break
			}
			record.Shard = mark
			unsaved = log.Append(record)
		}
		records = append(records, record)
		if f.json {
			unsaved = cmp.Or(unsaved, record.Write(a.stdout))
		}
		if !f.quiet || record.Error != "" {
			fmt.Fprintf(a.stderr, "[%d/%d] %s, %s: %s%s\n", i+1, len(plan), cmp.Or(run.SameInstance, record.Instance), run.Label(), outcomeText(record), source)
		}
		// With no reader and no log, further runs would be for nobody.
		if unsaved != nil || ctx.Err() != nil || a.stdout.err != nil && f.out == "" {
			break
		}
	}
	report := compare.NewReport(records)
	if !f.json {
		unsaved = cmp.Or(unsaved, report.TextWithin(a.stdout, a.stdout.width()))
	}
	return errors.Join(unsaved, shortfall(ctx, records, len(plan), f.out), disagreement(report))
}

// runInView does a run, and shows meanwhile which it is and how far it has come.
func (a *app) runInView(ctx context.Context, p *problem, run *compare.Run, position string, f *compareFlags) *compare.Record {
	// The solver's log is progress enough, and would break up the line.
	display := progress.New(a.stderr, f.quiet || f.verbose)
	stage := fmt.Sprintf("running %s %s, %s", position, defaultName(run.Input, run.Params), run.Label())
	if run.TimeLimit > 0 {
		stage += fmt.Sprintf(", for at most %v s", run.TimeLimit)
	}
	view := runView{display, stage}
	view.Update(formulations.Progress{})
	display.Begin()
	defer display.Stop()
	return a.runApart(ctx, p, run, view, f.verbose)
}

// runView shows a run's incumbent and bound beside its name. The display outlasts the search.
type runView struct {
	display *progress.Display
	stage   string
}

func (runView) Begin() {}

func (runView) Stop() {}

func (v runView) Update(now formulations.Progress) {
	now.Stage = v.stage
	v.display.Update(now)
}

// finished reports whether an interrupt came too late to touch a run.
func finished(r *compare.Record) bool {
	measured := r.Run.Method != formulations.MethodMILP || r.Model != nil && r.Model.LPBound != nil
	return r.Error == "" && r.Stop != backends.StopInterrupt && r.Proof != backends.ProofSolver && measured
}

// shortfall says if a comparison was cut off, or came to nothing.
func shortfall(ctx context.Context, records []*compare.Record, planned int, log string) error {
	if ctx.Err() != nil && len(records) < planned {
		message := fmt.Sprintf("interrupted after %d of %s", len(records), resulttext.Count(planned, "runs"))
		if log != "" {
			message += "; the same command does the rest"
		}
		return errors.New(message)
	}
	if len(records) > 0 && !slices.ContainsFunc(records, func(r *compare.Record) bool { return r.Error == "" }) {
		return errors.New("every run failed")
	}
	return nil
}

func outcomeText(r *compare.Record) string {
	switch {
	case r.Error != "" && r.Objective != nil:
		return "failed, with a solution of " + resulttext.Number(r.Objective) + ": " + r.Error
	case r.Error != "":
		return "failed: " + r.Error
	case r.Status == backends.Infeasible || r.Objective == nil:
		return fmt.Sprintf("%s in %.2f s", r.Status, r.Seconds)
	}
	return fmt.Sprintf("%s %s in %.2f s", r.Status, resulttext.Number(r.Objective), r.Seconds)
}

func disagreement(r *compare.Report) error {
	if len(r.Disagreements) == 0 {
		return nil
	}
	return fmt.Errorf("RUNS DISAGREE, so at least one of them is wrong:\n%s", indent(strings.Join(r.Disagreements, "\n")))
}
