package cli

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/certificate/certfile"
	"github.com/milp/milp/certificate/vipr"
	"github.com/milp/milp/internal/atomicfile"
)

// certificateFlag is the file that a certificate is written to, or is empty.
type certificateFlag string

func (f *certificateFlag) bind(c *cobra.Command) {
	c.Flags().StringVar((*string)(f), "certificate", "", "write the proof to a `file`, for verify, or for viprchk if it ends in .vipr (means --certify)")
}

func (f certificateFlag) isVIPR() bool { return extension(string(f)) == ".vipr" }

// validate finds mistakes before a long solve rather than after it.
func (f certificateFlag) validate() error {
	path := string(f)
	switch {
	case path == dash:
		return usagef("--certificate needs the name of a file")
	case unpackedExtension(path) == ".vipr" && !f.isVIPR():
		return usagef("--certificate %s: a VIPR file cannot be packed", path)
	case path != "" && isModelFile(path):
		return usagef("--certificate %s: that is the name of a model file", path)
	}
	return probe("--certificate", path)
}

// prepare returns the instance to solve. A VIPR file holds one linear model.
func (f certificateFlag) prepare(ctx context.Context, in instance, formulation string) (instance, error) {
	if !f.isVIPR() {
		return in, nil
	}
	built, err := in.build(ctx, formulation)
	if err != nil {
		return nil, err
	}
	return in.inOneModel(), inFile(string(f), vipr.Takes(built.model))
}

// saveCertificate writes a solve's certificate, even after Ctrl-C. To have none is an
// error, unless the solve was stopped.
func (a *app) saveCertificate(ctx context.Context, f certificateFlag, in instance, s solved) error {
	ctx, path := context.WithoutCancel(ctx), string(f)
	switch {
	case path == "":
		return nil
	case s.certificate == nil && s.Stop == backends.StopDone:
		return fmt.Errorf("%s is not written, as there is no certificate", path)
	case s.certificate == nil:
		a.warn(path + " is not written, as no bound was certified in time")
		return nil
	case !f.isVIPR():
		return certfile.Write(ctx, path, s.certificate...)
	}
	built, err := in.build(ctx, s.Formulation)
	if err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		warnings, err := vipr.Write(ctx, w, built.model, s.certificate[0].Certificate)
		a.warn(warnings...)
		return err
	})
}
