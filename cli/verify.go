package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/milp/milp/certificate/certfile"
	"github.com/milp/milp/cli/internal/fileproblem"
	"github.com/milp/milp/compare"
	"github.com/milp/milp/formulations"
)

const methodVerify = "verify"

type verifyFlags struct {
	certificate string
	json        bool
	output      outputFlags
}

func (a *app) verifyCommand() *cobra.Command {
	return a.forEachProblem(&cobra.Command{
		Use:   "verify FILE",
		Short: "Check a certificate, with no solver",
		Long: `Check a certificate that "solve --certificate" wrote, and print what it proves about
the instance. It needs no solver. The exit status is 1 if the certificate is refused,
and 3 if it is valid and has no solution, as for an infeasible model.`,
		Example: a.examplesWith("verify", 1, "verify model.mps --certificate model.cert"),
	}, func(c *cobra.Command, p *problem) action {
		var f verifyFlags
		c.Flags().StringVar(&f.certificate, "certificate", "", "the `file` with the certificate")
		c.Flags().BoolVar(&f.json, "json", false, "print JSON")
		c.Flags().BoolP("quiet", "q", false, "show no progress")
		f.output.bind(c, p)
		return func(ctx context.Context, p *problem, args []string, params formulations.Params) error {
			if f.certificate == "" {
				return usagef("give --certificate and a file")
			}
			if err := f.output.validate(p); err != nil {
				return err
			}
			return a.guarded(ctx, "the verification", func() error { return a.verify(ctx, p, args, params, &f) })
		}
	})
}

func (a *app) verify(ctx context.Context, p *problem, args []string, params formulations.Params, f *verifyFlags) error {
	if p.isFile() {
		p = register(fileproblem.Problem(fileproblem.Options{Reader: &a.files, Exact: true}))
	}
	in, err := p.load(ctx, args, params)
	if err != nil {
		return err
	}
	pieces, err := certfile.Read(ctx, f.certificate)
	if err != nil {
		return err
	}
	proved, err := in.verify(ctx, pieces)
	if err != nil {
		return inFile(f.certificate, err)
	}
	record := &compare.Record{Schema: compare.Schema, Problem: p.name, Instance: in.name(), Summary: proved.Summary}
	if find(p.formulations, proved.Formulation).ownObjective {
		record.ObjectiveName = proved.Formulation
	}
	return a.show(record, proved.found, nil, f.json, f.output)
}
