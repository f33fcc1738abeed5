// Package modelfile reads and writes model files, in the format that their names
// give: .mps, .lp or .mof.json, and for reading also MathProg's .mod and AMPL's .nl.
// Any of these may be followed by .gz or .bz2. An .lp file may be CPLEX LP or
// lp_solve's format, which its content tells.
package modelfile

import (
	"cmp"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/dsnet/compress/bzip2"

	"github.com/milp/milp/internal/atomicfile"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/lp"
	"github.com/milp/milp/model/lpsolvefile"
	"github.com/milp/milp/model/mathprog"
	"github.com/milp/milp/model/mof"
	"github.com/milp/milp/model/mps"
	"github.com/milp/milp/model/nl"
)

// ErrFormat reports a file name that gives no known format.
var ErrFormat = errors.New("the name must end in .mps or .lp, or .mof.json, or for reading .mod or .nl, and then perhaps in .gz or .bz2")

// Format is a file format for models.
type Format string

// The formats.
const (
	MPS     Format = "mps"
	LP      Format = "lp"      // CPLEX LP
	LPSolve Format = "lpsolve" // lp_solve's own LP format
	MOF     Format = "mof"     // MathOptFormat
)

// WriteOptions adjust [Write] and [Encode]; see [mps.WriteOptions].
type WriteOptions struct {
	Fixed    bool
	Portable bool
	// Format is by default that of the file's name, where .lp means [LP].
	Format Format
}

// Read reads a model. The warnings say where the file leans on a rule that
// solvers dispute. For a MathProg model with data files, use [mathprog.Read].
func Read(ctx context.Context, path string) (m *model.Model, warnings []string, err error) {
	if err := CheckName(path); err != nil {
		return nil, nil, err
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, nil, err
	}
	defer f.Close()
	return Decode(ctx, f, path)
}

// Decode is like [Read], for a stream that messages call name. If that gives no
// format, the content does.
func Decode(ctx context.Context, r io.Reader, name string) (m *model.Model, warnings []string, err error) {
	format, _ := named(name)
	if format != MPS && format != mathProg {
		format, r = detect(ctx, r, format)
	}
	warn := func(message string) { warnings = append(warnings, message) }
	switch format {
	case MPS:
		m, err = mps.Read(ctx, r, mps.ReadOptions{File: name, Warn: warn})
	case LPSolve:
		m, err = lpsolvefile.Read(ctx, r, lpsolvefile.ReadOptions{File: name, Warn: warn})
	case MOF:
		m, err = mof.Read(ctx, r, name)
	case mathProg:
		m, err = mathprog.Read(ctx, r, mathprog.ReadOptions{File: name, Warn: warn})
	case amplNL:
		problem, err := nl.Read(ctx, r, name)
		if err != nil {
			return nil, nil, err
		}
		return problem.Model, problem.Warnings, nil
	default:
		m, err = lp.Read(ctx, r, lp.ReadOptions{File: name, Warn: warn})
	}
	return m, warnings, err
}

// Write writes a model, whole or not at all.
func Write(ctx context.Context, path string, m *model.Model, options WriteOptions) error {
	format, packing := named(path)
	options.Format = cmp.Or(options.Format, format)
	isLPFormat := options.Format == LP || options.Format == LPSolve
	switch {
	case options.Format == "":
		return fmt.Errorf("%s: %w", path, ErrFormat)
	case options.Format == mathProg || options.Format == amplNL:
		return fmt.Errorf("%s: this format can be read but not written: %w", path, ErrFormat)
	case format == MPS && options.Format != MPS, format == LP && !isLPFormat:
		return fmt.Errorf("%s: a file of this name would not be read in the format %s", path, options.Format)
	}
	return atomicfile.Write(path, func(w io.Writer) (err error) {
		var packed io.WriteCloser
		switch packing {
		case "":
			return Encode(ctx, w, m, options)
		case ".gz":
			packed = gzip.NewWriter(w)
		default:
			if packed, err = bzip2.NewWriter(w, nil); err != nil {
				return err
			}
		}
		return errors.Join(Encode(ctx, packed, m, options), packed.Close())
	})
}

// Encode writes a model to a stream, in the format that the options must give.
func Encode(ctx context.Context, w io.Writer, m *model.Model, options WriteOptions) error {
	switch {
	case options.Format == MPS:
		return mps.Write(ctx, w, m, mps.WriteOptions{Fixed: options.Fixed, Portable: options.Portable})
	case options.Format != LP && options.Format != LPSolve && options.Format != MOF:
		return fmt.Errorf("the format is %q, not %s, %s, %s or %s", options.Format, MPS, LP, LPSolve, MOF)
	case options.Fixed:
		return errors.New("only MPS has a fixed format")
	case options.Format == MOF && options.Portable:
		return errors.New("MathOptFormat has no portable form, since its readers agree")
	case options.Format == MOF:
		return mof.Write(ctx, w, m)
	case options.Format == LP:
		return lp.Write(ctx, w, m, lp.WriteOptions{Portable: options.Portable})
	}
	return lpsolvefile.Write(ctx, w, m, lpsolvefile.WriteOptions{Portable: options.Portable})
}
