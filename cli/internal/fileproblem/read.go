package fileproblem

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"

	"github.com/milp/milp/formulations"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/mathprog"
	"github.com/milp/milp/model/modelfile"
)

// Reader reads model files.
type Reader struct {
	// Warn hears the warnings.
	Warn func(...string)
	// Data lists the data files of a MathProg model.
	Data []string
}

var mathProgName = regexp.MustCompile(`(?i)\.mod(\.gz|\.bz2)?$`)

// Read reads a model file, or standard input for "-". It returns a short name too,
// which includes those of the data files.
func (r *Reader) Read(ctx context.Context, path string) (m *model.Model, name string, err error) {
	if err := modelfile.CheckName(path); err != nil && path != "-" {
		return nil, "", err
	}
	if len(r.Data) > 0 && path != "-" && !mathProgName.MatchString(path) {
		return nil, "", fmt.Errorf("%w: --data is for MathProg models, whose names end in .mod", formulations.ErrUsage)
	}
	file, place := os.Stdin, "stdin"
	if path != "-" {
		if file, err = os.Open(path); err != nil {
			return nil, "", err
		}
		defer file.Close()
		place = path
	}
	name = filepath.Base(place)
	for _, data := range r.Data {
		name += "+" + filepath.Base(data)
	}
	m, err = r.decode(ctx, file, place)
	return m, name, err
}

func (r *Reader) decode(ctx context.Context, file io.Reader, place string) (*model.Model, error) {
	if len(r.Data) > 0 {
		warn := func(message string) { r.Warn(message) }
		return mathprog.Read(ctx, file, mathprog.ReadOptions{File: place, Data: r.Data, Warn: warn})
	}
	m, warnings, err := modelfile.Decode(ctx, file, place)
	r.Warn(warnings...)
	return m, err
}
