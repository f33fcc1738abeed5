// Package modelfile reads and writes model files, in the format that their names
// give: .mps or .lp, either of which may be followed by .gz.
package modelfile

import (
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/milp/milp/internal/atomicfile"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/lp"
	"github.com/milp/milp/model/mps"
)

// ErrFormat reports a file name that gives no known format.
var ErrFormat = errors.New("the name must end in .mps, .lp, .mps.gz or .lp.gz")

// WriteOptions adjust [Write]; see [mps.WriteOptions].
type WriteOptions struct {
	Fixed    bool
	Portable bool
}

func format(path string) (extension string, gzipped bool, err error) {
	plain, gzipped := strings.CutSuffix(strings.ToLower(path), ".gz")
	if extension = filepath.Ext(plain); extension != ".mps" && extension != ".lp" {
		return "", false, fmt.Errorf("%s: %w", path, ErrFormat)
	}
	return extension, gzipped, nil
}

// Recognizes reports whether the name of a file gives a known format.
func Recognizes(path string) bool {
	_, _, err := format(path)
	return err == nil
}

// Read reads a model. The warnings say where the file leans on a rule that
// solvers dispute.
func Read(ctx context.Context, path string) (m *model.Model, warnings []string, err error) {
	extension, _, err := format(path)
	if err != nil {
		return nil, nil, err
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, nil, err
	}
	defer f.Close()
	warn := func(message string) { warnings = append(warnings, message) }
	if extension == ".lp" {
		m, err = lp.Read(ctx, f, lp.ReadOptions{File: path, Warn: warn})
	} else {
		m, err = mps.Read(ctx, f, mps.ReadOptions{File: path, Warn: warn})
	}
	return m, warnings, err
}

// Write writes a model, whole or not at all.
func Write(ctx context.Context, path string, m *model.Model, options WriteOptions) error {
	extension, gzipped, err := format(path)
	if err != nil {
		return err
	}
	if options.Fixed && extension == ".lp" {
		return fmt.Errorf("%s: only MPS has a fixed format", path)
	}
	write := func(w io.Writer) error {
		if extension == ".lp" {
			return lp.Write(ctx, w, m, lp.WriteOptions{Portable: options.Portable})
		}
		return mps.Write(ctx, w, m, mps.WriteOptions(options))
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		if !gzipped {
			return write(w)
		}
		packed := gzip.NewWriter(w)
		return errors.Join(write(packed), packed.Close())
	})
}
