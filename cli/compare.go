package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/cli/internal/report"
	"github.com/milp/milp/compare"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/internal/atomicfile"
)

type compareFlags struct {
	searchFlags
	formulations, backends, methods []string
	seeds                           []int
	out, shard                      string
}

func (a *app) compareCommand() *cobra.Command {
	return a.forEachProblem(&cobra.Command{
		Use:   "compare FILE...",
		Short: "Run formulations, backends and methods side by side",
		Long: `Run instances × formulations × backends × methods × seeds, each in a process of its
own, and print a table. With no formulation or method named, it runs every formulation.
For tire and spheres an instance is a list of parameters, such as "N=15 min-occ=4".`,
		Example: indent(`milp compare tire N=8 N=10 --formulations linear,tangent --methods exact
milp compare tsptw data/*.txt --methods dp,cp --time-limit 60 --out runs.jsonl
milp compare a.mps b.lp --backends highs,lpsolve --seeds 1,2,3`),
	}, func(c *cobra.Command, p *problem) action {
		var f compareFlags
		c.Flags().StringSliceVar(&f.formulations, "formulations", nil, "the formulations' `names`")
		c.Flags().StringSliceVar(&f.backends, "backends", nil, "the backends' `names` (default highs)")
		c.Flags().StringSliceVar(&f.methods, "methods", nil, "the methods' `names`")
		c.Flags().IntSliceVar(&f.seeds, "seeds", nil, "the `numbers` to seed with")
		c.Flags().StringVar(&f.out, "out", "", "append each run to this `file`, and skip the runs that it has")
		c.Flags().StringVar(&f.shard, "shard", "1/1", "do only part `i/n` of the runs, counting from 1")
		f.bind(c, p)
		complete(c, "formulations", namesOf(p.formulations))
		complete(c, "backends", solverNames())
		complete(c, "methods", namesOf(p.methods))
		return func(ctx context.Context, p *problem, args []string, params formulations.Params) error {
			return a.compare(ctx, p, args, params, &f)
		}
	})
}

func (a *app) compare(ctx context.Context, p *problem, args []string, params formulations.Params, f *compareFlags) error {
	plan, err := f.plan(p, args, params)
	if err != nil {
		return err
	}
	log := &compare.Log{}
	if f.out != "" {
		if log, err = compare.Open(ctx, f.out, a.warn); err != nil {
			return err
		}
		defer log.Close()
	}
	var records []*compare.Record
	failed := 0
	for i, run := range plan {
		record, source := log.Find(p.name, run), " (from "+f.out+")"
		if record == nil {
			record, source = a.runApart(ctx, p, run, f.verbose), ""
			// An interrupted run is shown, and not kept: a later comparison repeats it.
			if ctx.Err() == nil {
				if err := log.Append(record); err != nil {
					return err
				}
			}
		}
		if records = append(records, record); record.Error != "" {
			failed++
		}
		if f.json {
			if err := record.Write(a.stdout); err != nil {
				return err
			}
		}
		if !f.quiet || record.Error != "" {
			fmt.Fprintf(a.stderr, "[%d/%d] %s, %s: %s%s\n", i+1, len(plan), record.Instance, run.Label(), outcomeText(record), source)
		}
		if ctx.Err() != nil {
			break
		}
	}
	r := report.New(records)
	if !f.json {
		if err := r.Text(a.stdout); err != nil {
			return err
		}
	}
	if failed > 0 && failed == len(records) {
		return errors.New("every run failed")
	}
	return disagreement(r)
}

func outcomeText(r *compare.Record) string {
	if r.Error != "" {
		return "failed: " + r.Error
	}
	if r.Status == backends.Infeasible || r.Objective == nil {
		return fmt.Sprintf("%s in %.2f s", r.Status, r.Seconds)
	}
	return fmt.Sprintf("%s %s in %.2f s", r.Status, compare.Number(r.Objective), r.Seconds)
}

func disagreement(r *report.Report) error {
	if len(r.Disagreements) == 0 {
		return nil
	}
	return fmt.Errorf("RUNS DISAGREE, so at least one of them is wrong:\n%s", indent(strings.Join(r.Disagreements, "\n")))
}

func (a *app) reportCommand() *cobra.Command {
	var format, path string
	c := &cobra.Command{
		Use:   "report RUNS.jsonl...",
		Short: "Merge run logs into a table, or an HTML page with plots",
		Example: indent(`milp report runs.jsonl
milp report shard-*.jsonl --format markdown
milp report runs.jsonl -o report.html`),
		Args: cobra.MinimumNArgs(1),
		RunE: func(c *cobra.Command, args []string) error {
			if format == "" {
				format = strings.TrimPrefix(extension(path), ".")
			}
			write, ok := map[string]func(*report.Report, io.Writer) error{
				"": (*report.Report).Text, "text": (*report.Report).Text, "txt": (*report.Report).Text,
				"markdown": (*report.Report).Markdown, "md": (*report.Report).Markdown,
				"csv": (*report.Report).CSV, "html": (*report.Report).HTML, "htm": (*report.Report).HTML,
			}[format]
			if !ok {
				return usagef("there is no format %q; there are text, markdown, csv and html", format)
			}
			records, err := compare.ReadAll(c.Context(), args, a.warn)
			if err != nil {
				return err
			}
			r := report.New(records)
			if path == "" {
				err = write(r, a.stdout)
			} else {
				err = atomicfile.Write(path, func(w io.Writer) error { return write(r, w) })
			}
			return errors.Join(err, disagreement(r))
		},
	}
	c.Flags().StringVar(&format, "format", "", "the `format`: text, markdown, csv or html (default from the output's name, or text)")
	c.Flags().StringVarP(&path, "output", "o", "", "write to this `file`")
	complete(c, "format", []string{"text", "markdown", "csv", "html"})
	return c
}
