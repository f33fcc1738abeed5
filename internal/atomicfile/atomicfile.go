// Package atomicfile writes a file whole or not at all.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write gives fill a temporary file, which replaces path only if all goes well.
func Write(path string, fill func(io.Writer) error) error {
	if err := write(path, fill); err != nil {
		return fmt.Errorf("writing %s: %w", path, cause(err))
	}
	return nil
}

// cause drops the temporary name, which would only confuse.
func cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	if linkErr, ok := errors.AsType[*os.LinkError](err); ok {
		return linkErr.Err
	}
	return err
}

// Probe says why [Write] would fail, if that can be known beforehand. It leaves
// no file behind, and changes none.
func Probe(path string) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	folder := filepath.Dir(path)
	if info, err := os.Stat(folder); errors.Is(err, fs.ErrNotExist) || err == nil && !info.IsDir() {
		return fmt.Errorf("there is no folder %s", folder)
	}
	switch info, err := os.Stat(path); {
	case err == nil && info.IsDir():
		return errors.New("this is a folder")
	case err == nil && !info.Mode().IsRegular():
		return nil // opening a pipe would end it for its reader
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return cause(err)
	}
	temporary := temporaryBeside(path)
	defer os.Remove(temporary)
	// One byte is enough to meet a full disk.
	if err := os.WriteFile(temporary, []byte{0}, 0o600); err != nil {
		return fmt.Errorf("no file can be written in %s: %w", folder, cause(err))
	}
	return nil
}

func temporaryBeside(path string) string {
	return filepath.Join(filepath.Dir(path), ".milp-"+rand.Text())
}

func write(path string, fill func(io.Writer) error) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	mode := fs.FileMode(0o666)
	if info, err := os.Stat(path); err == nil {
		if !info.Mode().IsRegular() {
			// A pipe or device cannot be replaced, only written to.
			return stream(path, os.O_WRONLY, mode, fill)
		}
		mode = info.Mode().Perm()
	}
	temporary := temporaryBeside(path)
	err := stream(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode, fill)
	if err == nil {
		err = os.Rename(temporary, path)
	}
	if err != nil {
		_ = os.Remove(temporary)
	}
	return err
}

func stream(path string, flags int, mode fs.FileMode, fill func(io.Writer) error) error {
	f, err := os.OpenFile(path, flags, mode)
	if err != nil {
		return err
	}
	buffered := bufio.NewWriter(f)
	err = fill(buffered)
	if err == nil {
		err = buffered.Flush()
	}
	return errors.Join(err, f.Close())
}
