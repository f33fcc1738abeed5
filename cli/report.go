package cli

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/milp/milp/compare"
)

// formats holds the writers by name, and by file extension.
var formats = map[string]func(*compare.Report, io.Writer) error{
	"text": (*compare.Report).Text, "txt": (*compare.Report).Text,
	"markdown": (*compare.Report).Markdown, "md": (*compare.Report).Markdown,
	"latex": (*compare.Report).LaTeX, "tex": (*compare.Report).LaTeX,
	"html": (*compare.Report).HTML, "htm": (*compare.Report).HTML,
	"csv": (*compare.Report).CSV,
}

func (a *app) reportCommand() *cobra.Command {
	var format, path string
	c := &cobra.Command{
		Use:     "report RUNS.jsonl...",
		Short:   "Merge run logs into tables, or an HTML page with plots",
		Example: a.examples("report runs.jsonl", "report shard-*.jsonl --format markdown", "report runs.jsonl -o tables.tex", "report runs.jsonl -o report.html"),
		Args:    cobra.MinimumNArgs(1),
		RunE: func(c *cobra.Command, args []string) error {
			format = cmp.Or(format, strings.TrimPrefix(extension(path), "."), "text")
			write, ok := formats[format]
			if !ok {
				return usagef("there is no format %q; there are text, markdown, csv, latex and html", format)
			}
			if err := probe("-o", path); err != nil {
				return err
			}
			records, err := a.readLogs(c.Context(), args)
			if err != nil {
				return err
			}
			r := compare.NewReport(records)
			if format == "csv" || cmp.Or(path, dash) != dash {
				a.warn(r.Incomplete()...) // otherwise the user is about to read it in the report
			} else if format == "text" {
				write = func(r *compare.Report, w io.Writer) error { return r.TextWithin(w, a.stdout.width()) }
			}
			err = a.save(cmp.Or(path, dash), func(w io.Writer) error { return write(r, w) })
			return errors.Join(err, disagreement(r))
		},
	}
	c.Flags().StringVar(&format, "format", "", "the `format`: text, markdown, csv, latex or html (default from the output's name, or text)")
	c.Flags().StringVarP(&path, "output", "o", "", "write to this `file`")
	complete(c, "format", []string{"text", "markdown", "csv", "latex", "html"})
	return c
}

func (a *app) readLogs(ctx context.Context, paths []string) (records []*compare.Record, err error) {
	read := func(stdin string) (err error) {
		var warnings []string
		if i := slices.Index(paths, dash); i >= 0 {
			paths[i] = stdin
		}
		records, warnings, err = compare.ReadLogs(ctx, paths...)
		a.warn(warnings...)
		return err
	}
	if err := oneStdin(paths...); err != nil {
		return nil, err
	}
	if slices.Contains(paths, dash) {
		err = withStdinAsFile(read)
	} else {
		err = read("")
	}
	return records, err
}
