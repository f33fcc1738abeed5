package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/milp/milp/internal/atomicfile"
	"github.com/milp/milp/internal/textin"
	"github.com/milp/milp/model/modelfile"
)

// dash stands for standard input or output, in place of a file's name.
const dash = "-"

// stdinName is what messages and results call standard input.
const stdinName = "stdin"

func isModelFile(path string) bool { return path == dash || modelfile.Recognizes(path) }

func oneStdin(paths ...string) error {
	seen := false
	for _, path := range paths {
		if path == dash && seen {
			return usagef("only one file can be standard input")
		}
		seen = seen || path == dash
	}
	return nil
}

// document is a file that has been read whole, so that more than one reader can try it.
type document struct {
	name  string
	lines []textin.Line
	// raw is the file as it came, perhaps packed.
	raw bytes.Buffer
}

func readDocument(ctx context.Context, path string) (_ *document, err error) {
	d, file := &document{}, os.Stdin
	d.name = stdinName
	if path != dash {
		if file, err = os.Open(path); err != nil {
			return d, err
		}
		defer file.Close()
		d.name = path
	}
	d.lines, err = textin.ReadLines(ctx, io.TeeReader(file, &d.raw), d.name)
	return d, err
}

func (d *document) isJSON() bool { return strings.HasPrefix(d.lines[0].Text, "{") }

func (d *document) reader() io.Reader { return bytes.NewReader(d.raw.Bytes()) }

// unpackedExtension returns ".csv" for "tour.csv.gz".
func unpackedExtension(path string) string {
	if last := extension(path); last == ".gz" || last == ".bz2" {
		path = path[:len(path)-len(last)]
	}
	return extension(path)
}

// withStdinAsFile serves readers that take only a path, with a copy of standard input.
func withStdinAsFile(read func(path string) error) error {
	const most = 1 << 30
	folder, err := os.MkdirTemp("", "milp-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	path := filepath.Join(folder, stdinName)
	err = atomicfile.Write(path, func(w io.Writer) error {
		n, err := io.Copy(w, io.LimitReader(os.Stdin, most))
		if n == most {
			return fmt.Errorf("standard input is past the limit of %d MiB", most>>20)
		}
		return err
	})
	if err == nil {
		err = read(path)
	}
	if err != nil && strings.Contains(err.Error(), path) {
		return errors.New(strings.ReplaceAll(err.Error(), path, stdinName))
	}
	return err
}

// save writes a file whole or not at all, or else to standard output.
func (a *app) save(path string, fill func(io.Writer) error) error {
	if path == dash {
		return fill(a.stdout)
	}
	return atomicfile.Write(path, fill)
}
