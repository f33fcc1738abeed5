package cli

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/milp/milp/formulations"
	"github.com/milp/milp/internal/resulttext"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/modelfile"
)

type writeFlags struct {
	options modelfile.WriteOptions
	quiet   bool
}

func (w *writeFlags) bind(c *cobra.Command) {
	c.Flags().BoolVar(&w.options.Portable, "portable", false, "write a plain minimisation that every solver reads alike")
	c.Flags().BoolVar(&w.options.Fixed, "fixed", false, "write fixed MPS rather than free")
	c.Flags().BoolVarP(&w.quiet, "quiet", "q", false, "print only warnings")
}

func (a *app) writeModel(ctx context.Context, path string, m *model.Model, f writeFlags) error {
	if err := modelfile.Write(ctx, path, m, f.options); err != nil {
		return err
	}
	maximize := m.Arrays().Maximize
	if f.options.Portable && maximize {
		a.warn("the objective is negated to make a minimisation: flip the sign of its value")
	}
	if f.quiet {
		return nil
	}
	fmt.Fprintf(a.stderr, "wrote %s: %s, %s, %s\n", path,
		resulttext.Count(m.NumVars(), "columns"), resulttext.Count(m.NumRows(), "rows"), resulttext.Count(m.NumNonzeros(), "nonzeros"))
	if isMPS := strings.HasSuffix(strings.TrimSuffix(strings.ToLower(path), ".gz"), ".mps"); !f.options.Portable && (isMPS && maximize || m.Arrays().Constant != 0) {
		fmt.Fprintln(a.stderr, "note: solvers differ on a maximisation in MPS, and on an objective constant; for CBC or GLPK add --portable")
	}
	return nil
}

func (a *app) exportCommand() *cobra.Command {
	return a.forEachProblem(&cobra.Command{
		Use:     "export FILE",
		Short:   "Write a problem's formulation as MPS or LP",
		Example: a.examplesWith("export", 3, "export model.lp --portable -o model.mps.gz"),
	}, func(c *cobra.Command, p *problem) action {
		var f writeFlags
		var path, formulation string
		c.Flags().StringVarP(&path, "output", "o", "", "the `file` to write: .mps or .lp, or either with .gz")
		c.Flags().StringVar(&formulation, "formulation", p.export, "the `name` of a compact formulation")
		complete(c, "formulation", p.compact())
		f.bind(c)
		return func(ctx context.Context, p *problem, args []string, params formulations.Params) error {
			if err := p.requireCompact(formulation); err != nil {
				return err
			}
			if !modelfile.Recognizes(path) {
				return usagef("give -o and a file to write: %v", modelfile.ErrFormat)
			}
			if err := probe("-o", path); err != nil {
				return err
			}
			in, err := p.load(ctx, args, params)
			if err != nil {
				return err
			}
			built, err := in.build(ctx, formulation)
			if err != nil {
				return err
			}
			if caveat := find(p.formulations, formulation).caveat; caveat != "" && !f.quiet {
				fmt.Fprintln(a.stderr, "note:", caveat)
			}
			return a.writeModel(ctx, path, built.model, f)
		}
	})
}

func (p *problem) compact() (names []string) {
	for _, f := range p.formulations {
		if !f.lazy {
			names = append(names, f.name)
		}
	}
	return names
}

func (p *problem) requireCompact(formulation string) error {
	if p.export == "" {
		return usagef("every formulation of %s is lazy, so no file holds the whole of it", p.name)
	}
	if find(p.formulations, formulation).lazy {
		return usagef("%s is lazy, so no file holds the whole of it; the compact formulations of %s are %s",
			formulation, p.name, strings.Join(p.compact(), ", "))
	}
	_, err := p.resolve(formulations.Options{Formulation: cmp.Or(formulation, p.export)})
	return err
}

func (a *app) convertCommand() *cobra.Command {
	var f writeFlags
	c := &cobra.Command{
		Use:     "convert IN OUT",
		Short:   "Convert between MPS and LP, plain or gzipped",
		Example: a.examples("convert model.mps.gz model.lp", "convert model.lp for-glpk.mps --portable"),
		Args:    cobra.ExactArgs(2),
		RunE: func(c *cobra.Command, args []string) error {
			for _, path := range args {
				if !modelfile.Recognizes(path) {
					return usagef("%s: %v", path, modelfile.ErrFormat)
				}
			}
			if err := probe("", args[1]); err != nil {
				return err
			}
			m, warnings, err := modelfile.Read(c.Context(), args[0])
			if err != nil {
				return err
			}
			a.warn(warnings...)
			return a.writeModel(c.Context(), args[1], m, f)
		},
	}
	f.bind(c)
	return c
}
