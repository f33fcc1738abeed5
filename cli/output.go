package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/milp/milp/compare"
	"github.com/milp/milp/formulations/figure/render"
	"github.com/milp/milp/internal/atomicfile"
)

// outputFlags name the files that an answer is written to.
type outputFlags struct {
	plot, file string
	// kind is the extension whose format the file has.
	kind string
	// plotsTrace says that the plot is of the search, and not of its solution.
	plotsTrace bool
}

var plotExtensions = []string{".svg", ".png"}

func (o *outputFlags) bind(c *cobra.Command, p *problem) {
	switch {
	case p.hasPlot:
		c.Flags().StringVar(&o.plot, "plot", "", "draw the solution in a `file` (.svg or .png)")
	case p.isFile() && c.Name() == "solve":
		o.plotsTrace = true
		c.Flags().StringVar(&o.plot, "plot", "", "draw the incumbent and the bound over time in a `file` (.svg or .png)")
	}
	c.Flags().StringVarP(&o.file, "output", "o", "", "write the solution to a `file` ("+strings.Join(p.extensions(), ", ")+"); with -, print it as "+p.extensions()[0]+" instead of the result")
}

func (p *problem) extensions() []string { return append(slices.Clip(p.outputs), ".json") }

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

// validate finds mistakes before a long solve rather than after it.
func (o *outputFlags) validate(p *problem) error {
	err := checkTarget("--plot", o.plot, plotExtensions)
	o.kind = extension(o.file)
	if o.file == dash {
		o.kind = p.extensions()[0]
		return err
	}
	return cmp.Or(err, checkTarget("-o", o.file, p.extensions()))
}

func checkTarget(flag, path string, extensions []string) error {
	if path == "" {
		return nil
	}
	if !slices.Contains(extensions, extension(path)) {
		return usagef("%s %s: the name must end in %s", flag, path, strings.Join(extensions, " or "))
	}
	return probe(flag, path)
}

func probe(flag, path string) error {
	if path == "" || path == dash {
		return nil
	}
	if err := atomicfile.Probe(path); err != nil {
		return fmt.Errorf("%s: %w", strings.TrimSpace(flag+" "+path), err)
	}
	return nil
}

// show writes a result's files, and then prints it: whoever reads the output may
// leave, or go on to read the files. found is nil without a solution, and
// repaired is the point of the record's repair, if it has one.
func (a *app) show(record *compare.Record, found, repaired *answer, asJSON bool, o outputFlags) error {
	var errs []error
	if asJSON && o.file == dash {
		o.kind = ".json"
	}
	if asJSON || o.kind == ".json" {
		if err := found.addTo(record); err != nil {
			return err
		}
	}
	save := func(path string, fill func(io.Writer) error) {
		errs = append(errs, a.save(path, func(w io.Writer) error { return withoutPanic(func() error { return fill(w) }) }))
	}
	switch {
	case o.kind == ".json":
		save(o.file, record.Write)
	case o.file != "" && found != nil:
		save(o.file, func(w io.Writer) error { return found.write(o.kind, w) })
	case o.file != "" && repaired != nil:
		a.warn("the point written is the repaired one, which is no solution of the model")
		save(o.file, func(w io.Writer) error { return repaired.write(o.kind, w) })
	case o.file != "":
		a.warn(o.file + " is not written, as there is no solution")
	}
	switch {
	case o.plot == "":
	case o.plotsTrace:
		save(o.plot, func(w io.Writer) error { return render.Write(w, record.Figure(), extension(o.plot)) })
	case found != nil:
		save(o.plot, func(w io.Writer) error {
			figure, err := found.plot()
			if err != nil {
				return err
			}
			return render.Write(w, figure, extension(o.plot))
		})
	default:
		a.warn(o.plot + " is not drawn, as there is no solution")
	}
	switch {
	case o.file == dash:
	case asJSON:
		errs = append(errs, record.Write(a.stdout))
	default:
		printRecord(a.stdout, record, cmp.Or(found, repaired))
	}
	if err := errors.Join(errs...); err != nil || found != nil {
		return err
	}
	return errNoSolution
}
