package cli

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/cli/internal/plot"
	"github.com/milp/milp/compare"
	"github.com/milp/milp/internal/atomicfile"
)

// outputFlags name the files that an answer is written to.
type outputFlags struct{ plot, file string }

func (o *outputFlags) bind(c *cobra.Command, p *problem) {
	if p.hasPlot {
		c.Flags().StringVar(&o.plot, "plot", "", "draw the solution in a `file` (.svg or .png)")
	}
	c.Flags().StringVarP(&o.file, "output", "o", "", "write the solution to a `file` ("+strings.Join(p.extensions(), ", ")+")")
}

func (p *problem) extensions() []string { return append(slices.Clip(p.outputs), ".json") }

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

// validate finds mistakes before a long solve rather than after it.
func (o *outputFlags) validate(p *problem) error {
	return cmp.Or(checkTarget("--plot", o.plot, []string{".svg", ".png"}), checkTarget("-o", o.file, p.extensions()))
}

func checkTarget(flag, path string, extensions []string) error {
	if path == "" {
		return nil
	}
	if !slices.Contains(extensions, extension(path)) {
		return usagef("%s %s: the name must end in %s", flag, path, strings.Join(extensions, " or "))
	}
	if info, err := os.Stat(filepath.Dir(path)); err != nil || !info.IsDir() {
		return fmt.Errorf("%s %s: there is no folder %s", flag, path, filepath.Dir(path))
	}
	return nil
}

// show prints a result and writes its files. found is nil without a solution.
func (a *app) show(record *compare.Record, found *answer, asJSON bool, o outputFlags) error {
	record.Schema = compare.Schema
	if found != nil {
		var err error
		if record.Solution, err = json.Marshal(found.solution); err != nil {
			return err
		}
		record.Details = found.details
	}
	var errs []error
	if asJSON {
		errs = append(errs, record.Write(a.stdout))
	} else {
		printRecord(a.stdout, record, found)
	}
	switch {
	case extension(o.file) == ".json":
		errs = append(errs, atomicfile.Write(o.file, record.Write))
	case o.file != "" && found != nil:
		errs = append(errs, atomicfile.Write(o.file, func(w io.Writer) error { return found.write(extension(o.file), w) }))
	case o.file != "":
		a.warn(o.file + " is not written, as there is no solution")
	}
	if o.plot != "" && found != nil {
		errs = append(errs, atomicfile.Write(o.plot, func(w io.Writer) error { return plot.Write(w, found.plot(), extension(o.plot)) }))
	} else if o.plot != "" {
		a.warn(o.plot + " is not drawn, as there is no solution")
	}
	if err := errors.Join(errs...); err != nil || found != nil {
		return err
	}
	return errNoSolution
}

func printRecord(w io.Writer, r *compare.Record, found *answer) {
	line := func(label, format string, args ...any) {
		fmt.Fprintf(w, "%-10s %s\n", label, fmt.Sprintf(format, args...))
	}
	line("problem", "%s %s", r.Problem, r.Instance)
	line("status", "%s", statusText(r))
	if r.Objective != nil {
		line("objective", "%s", compare.Number(r.Objective))
	}
	if r.Bound != nil && r.Objective != nil && r.Status != backends.Optimal && *r.Objective != 0 {
		line("bound", "%s (gap %.2f%%)", compare.Number(r.Bound), 100*math.Abs(1 - *r.Bound / *r.Objective))
	} else if r.Bound != nil {
		line("bound", "%s", compare.Number(r.Bound))
	}
	if r.Method != methodCheck {
		line("method", "%s", methodText(r))
		work := fmt.Sprintf("%.2f s", r.Seconds)
		for _, name := range slices.Sorted(maps.Keys(r.Counts)) {
			work += fmt.Sprintf(", %d %s", r.Counts[name], name)
		}
		line("time", "%s", work)
	}
	for _, note := range r.Notes {
		line("note", "%s", note)
	}
	if found != nil {
		fmt.Fprint(w, "\n", found.text)
	}
	if r.Conflict != nil {
		heading := "These cannot hold together, and without any one of them the rest can:"
		if !r.Conflict.Irreducible {
			heading = "These cannot hold together; some of them may be needless:"
		}
		fmt.Fprintf(w, "\n%s\n%s\n", heading, indent(strings.TrimSpace(r.Conflict.String())))
	}
}

func statusText(r *compare.Record) string {
	switch {
	case r.Method == methodCheck:
		return "feasible (checked)"
	case r.Stop == backends.StopTimeLimit:
		return string(r.Status) + " (stopped at the time limit)"
	case r.Stop == backends.StopInterrupt:
		return string(r.Status) + " (interrupted)"
	case r.Status == backends.Optimal && r.Run != nil && r.Run.Gap > 0:
		return fmt.Sprintf("optimal (proved to a gap of %v)", r.Run.Gap)
	case r.Status == backends.Optimal || r.Status == backends.Infeasible:
		return string(r.Status) + " (proved)"
	}
	return string(r.Status)
}

func methodText(r *compare.Record) string {
	text := r.Method
	if r.Backend != "" && r.Formulation != "" {
		text += ", " + r.Formulation + " on " + r.Backend
	} else if r.Backend != "" {
		text += ", on " + r.Backend
	}
	if r.FoundBy != "" && r.FoundBy != r.Method {
		text += "; solution by " + r.FoundBy
	}
	if r.ProvedBy != "" && r.ProvedBy != r.Method {
		text += "; bound by " + r.ProvedBy
	}
	return text
}
