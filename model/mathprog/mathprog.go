// Package mathprog reads models in GNU MathProg, by having GLPK's glpsol translate them.
//
// The sense, the objective's constant and the names are kept. glpsol passes numbers
// on with 15 significant digits. It runs the statements that come before solve, and
// those can read and write files, so treat a model as you would a program.
package mathprog

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/milp/milp/internal/textin"
	"github.com/milp/milp/model"
)

// ReadOptions adjust [Read].
type ReadOptions struct {
	// File is what errors and warnings call the input.
	File string
	// Data lists the paths of data files. If there are any, the model's own data
	// section is ignored.
	Data []string
	// Warn, if set, hears what of the model was left out.
	Warn func(message string)
}

// Read reads a model, plain or packed by gzip or bzip2. If glpsol is not installed,
// the error wraps [exec.ErrNotFound]. Other errors are glpsol's, with file and line.
func Read(ctx context.Context, r io.Reader, options ReadOptions) (*model.Model, error) {
	glpsol, err := exec.LookPath("glpsol")
	if err != nil {
		return nil, fmt.Errorf("%s: reading MathProg needs GLPK's glpsol, which Debian has in glpk-utils: %w", options.File, err)
	}
	folder, err := os.MkdirTemp("", "mathprog")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(folder)

	t := translation{folder: folder}
	if err := t.addInput(ctx, "--model", r, options.File); err != nil {
		return nil, err
	}
	for _, path := range options.Data {
		if err := t.addData(ctx, path); err != nil {
			return nil, err
		}
	}
	text, err := t.run(ctx, glpsol)
	if err != nil {
		return nil, err
	}
	return readGLP(string(text), options)
}

// translation is one run of glpsol. Its inputs are copies in plain UTF-8, since glpsol
// takes neither a byte-order mark nor UTF-16.
type translation struct {
	folder string
	args   []string
	// renames holds pairs of a copy's path and the name of its original.
	renames []string
}

func (t *translation) addInput(ctx context.Context, flag string, r io.Reader, name string) error {
	text, err := textin.ReadAll(ctx, r, name)
	if err != nil {
		return err
	}
	path := filepath.Join(t.folder, fmt.Sprint("input", len(t.args), ".txt"))
	t.args = append(t.args, flag, path)
	t.renames = append(t.renames, path, name)
	return os.WriteFile(path, text, 0o600)
}

func (t *translation) addData(ctx context.Context, path string) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	return t.addInput(ctx, "--data", f, path)
}

// run returns the model in GLPK's own format, the only one in which it keeps all of it.
func (t *translation) run(ctx context.Context, glpsol string) ([]byte, error) {
	output := filepath.Join(t.folder, "model.glp")
	command := exec.CommandContext(ctx, glpsol, slices.Concat(t.args, []string{"--check", "--wglp", output})...)
	command.WaitDelay = time.Second
	log, err := command.CombinedOutput()
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case err != nil:
		return nil, t.failure(log, err)
	}
	return os.ReadFile(output)
}

// failure picks glpsol's own message from its log: the last line that starts with an
// input's path and is no warning, with the context that may follow.
func (t *translation) failure(log []byte, exit error) error {
	const lastWords = "MathProg model processing error"
	log = bytes.TrimSuffix(bytes.TrimSpace(log), []byte(lastWords))
	lines := strings.Split(strings.TrimSpace(string(log)), "\n")
	rename := strings.NewReplacer(t.renames...).Replace
	for i, line := range slices.Backward(lines) {
		if strings.HasPrefix(line, t.folder) && !strings.Contains(line, ": warning: ") {
			words := strings.Fields(rename(strings.Join(lines[i:], "; ")))
			return errors.New(strings.Join(words, " "))
		}
	}
	return fmt.Errorf("%s: glpsol failed (%w): %s", t.renames[1], exit, rename(lines[len(lines)-1]))
}
