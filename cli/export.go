package cli

import (
	"cmp"
	"context"
	"fmt"
	"slices"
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

var modelFormats = []string{string(modelfile.MPS), string(modelfile.LP), string(modelfile.LPSolve), string(modelfile.MOF)}

func (w *writeFlags) bind(c *cobra.Command) {
	c.Flags().BoolVar(&w.options.Portable, "portable", false, "write a plain minimisation that every solver reads alike")
	c.Flags().BoolVar(&w.options.Fixed, "fixed", false, "write fixed MPS rather than free")
	c.Flags().StringVar((*string)(&w.options.Format), "format", "", "the `format`: mps, lp, lpsolve for lp_solve's own, or mof for MathOptFormat (default from the output's name)")
	complete(c, "format", modelFormats)
	c.Flags().BoolVarP(&w.quiet, "quiet", "q", false, "print only warnings")
}

// validate finds mistakes before a model is read or built.
func (w *writeFlags) validate(flag, path string) error {
	switch format := string(w.options.Format); {
	case path == "":
		return usagef("give -o and a file to write: %v", modelfile.ErrFormat)
	case format != "" && !slices.Contains(modelFormats, format):
		return usagef("there is no format %q; there are %s", format, strings.Join(modelFormats, ", "))
	case format == "" && path == dash:
		return usagef("standard output has no name to tell the format by; give --format %s", strings.Join(modelFormats, ", or "))
	case format == "" && !modelfile.Recognizes(path):
		return usagef("%s: %v; or give --format", path, modelfile.ErrFormat)
	}
	return probe(flag, path)
}

func (a *app) writeModel(ctx context.Context, path string, m *model.Model, f writeFlags) (err error) {
	if path == dash {
		path, err = "standard output", modelfile.Encode(ctx, a.stdout, m, f.options)
	} else {
		err = modelfile.Write(ctx, path, m, f.options)
	}
	if err != nil {
		return err
	}
	m = m.Compact()
	if f.options.Portable && len(m.Arrays().Quadratic) > 0 {
		a.warn("the objective stays quadratic, so GLPK and lp_solve cannot read the file")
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
	isMPS := f.options.Format == modelfile.MPS || unpackedExtension(path) == ".mps"
	isMOF := f.options.Format == modelfile.MOF || unpackedExtension(path) == ".json"
	if !f.options.Portable && f.options.Format != modelfile.LPSolve && !isMOF && (isMPS && maximize || m.Arrays().Constant != 0) {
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
		c.Flags().StringVarP(&path, "output", "o", "", "the `file` to write: .mps, .lp or .mof.json, perhaps with .gz or .bz2, or - with --format")
		c.Flags().StringVar(&formulation, "formulation", p.export, "the `name` of a compact formulation")
		complete(c, "formulation", p.compact())
		f.bind(c)
		return func(ctx context.Context, p *problem, args []string, params formulations.Params) error {
			if err := p.requireCompact(formulation); err != nil {
				return err
			}
			if err := f.validate("-o", path); err != nil {
				return err
			}
			return a.guarded(ctx, "the export", func() error {
				m, _, err := p.loadModel(ctx, args, params, formulation)
				if err != nil {
					return err
				}
				if caveat := find(p.formulations, formulation).caveat; caveat != "" && !f.quiet {
					fmt.Fprintln(a.stderr, "note:", caveat)
				}
				return a.writeModel(ctx, path, m, f)
			})
		}
	})
}

// loadModel builds a formulation of the instance that the arguments name.
func (p *problem) loadModel(ctx context.Context, args []string, params formulations.Params, formulation string) (m *model.Model, instance string, err error) {
	in, err := p.load(ctx, args, params)
	if err != nil {
		return nil, "", err
	}
	built, err := in.build(ctx, formulation)
	if err != nil {
		return nil, "", err
	}
	return built.model, in.name(), nil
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
		Short:   "Convert a model file to MPS, LP, lp_solve's format or MathOptFormat",
		Example: a.examples("convert model.mps.gz model.lp", "convert model.lp for-glpk.mps --portable", "convert model.mps - --format lpsolve"),
		Args:    cobra.ExactArgs(2),
		RunE: func(c *cobra.Command, args []string) error {
			if !isModelFile(args[0]) {
				return usagef("%v", modelfile.CheckName(args[0]))
			}
			if err := f.validate("", args[1]); err != nil {
				return err
			}
			return a.guarded(c.Context(), "the conversion", func() error {
				m, _, err := a.files.Read(c.Context(), args[0])
				if err != nil {
					return err
				}
				return a.writeModel(c.Context(), args[1], m, f)
			})
		},
	}
	f.bind(c)
	a.bindData(c)
	return c
}
