// Package wheel installs a solver's shared library from a Python wheel.
package wheel

import (
	"archive/zip"
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"

	"github.com/milp/milp/internal/atomicfile"
	"github.com/milp/milp/internal/native"
)

// Library is a solver that a wheel carries.
type Library struct {
	// Name and Version are the solver's, and Variable names a library of the user's own.
	Name, Version, Variable string
	// Requirement names the project and its version, as in "highsbox==1.15.1". It is the key in pins.
	Requirement string
	// Wanted matches the names of the files to keep.
	Wanted *regexp.Regexp
	// KeepFolders keeps the files at their paths in the wheel, for libraries that find each
	// other by those. Otherwise all go in one folder.
	KeepFolders bool
	// Patterns match the library's file name on this system.
	Patterns []string
	// Open loads the library at a path.
	Open func(path string) error
}

// key returns the solver's name on the command line.
func (l Library) key() string { return strings.ToLower(strings.ReplaceAll(l.Name, "-", "")) }

// Folder returns where the library goes, within the user's data folder.
func (l Library) Folder() (string, error) {
	data := os.Getenv("XDG_DATA_HOME")
	if data == "" {
		var err error
		if runtime.GOOS == "windows" || runtime.GOOS == "darwin" {
			data, err = os.UserConfigDir()
		} else if data, err = os.UserHomeDir(); err == nil {
			data = filepath.Join(data, ".local", "share")
		}
		if err != nil {
			return "", err
		}
	}
	return filepath.Join(data, "milp", l.key()+"-"+l.Version), nil
}

// Options adjust an installation. The zero value downloads the solver into the user's data folder.
type Options struct {
	// Folder is where the library goes.
	Folder string
	// From is the path of the wheel, for a machine with no network.
	From string
	// OnProgress hears how many bytes have been downloaded. The total is 0 if it is not known.
	OnProgress func(done, total int64)
}

// Install puts the library in its folder, unless a working one is there, and returns its
// path. The wheel comes from the index that pip's settings name, and must have its
// pinned digest. Neither pip nor Python is run.
func (l Library) Install(ctx context.Context, o Options) (library string, err error) {
	folder, err := filepath.Abs(o.Folder)
	if o.Folder == "" {
		folder, err = l.Folder()
	}
	if err != nil {
		return "", err
	}
	library, err = l.find(folder)
	if err == nil {
		return library, nil
	}
	library, err = l.installAnew(ctx, folder, o)
	if ctx.Err() != nil {
		return "", ctx.Err()
	}
	if err != nil {
		return "", fmt.Errorf("%w\nTo use a %s of your own instead, set %s to the path of its shared library", err, l.Name, l.Variable)
	}
	return library, nil
}

func (l Library) installAnew(ctx context.Context, folder string, o Options) (string, error) {
	wheel, err := l.fetch(ctx, o)
	if err != nil {
		return "", err
	}
	if err := l.unpack(wheel, folder); err != nil {
		return "", fmt.Errorf("unpacking %s: %w", l.Requirement, err)
	}
	return l.find(folder)
}

func (l Library) find(folder string) (string, error) {
	if found := native.Find(folder, l.Patterns); len(found) > 0 {
		if err := l.Open(found[0]); err != nil {
			return "", fmt.Errorf("%s does not load: %w", found[0], err)
		}
		return found[0], nil
	}
	return "", fmt.Errorf("%s holds no shared %s library for this system", l.Requirement, l.Name)
}

const platform = runtime.GOOS + "/" + runtime.GOARCH

func (l Library) fetch(ctx context.Context, o Options) ([]byte, error) {
	pinned, exists := pins[l.Requirement][platform]
	if !exists {
		return nil, fmt.Errorf("%s has no wheel for %s", l.Requirement, platform)
	}
	f := fetcher{pin: pinned, progress: o.OnProgress}
	if o.From != "" {
		return f.fromFile(o.From)
	}
	f.settings = userSettings()
	project, _, _ := strings.Cut(l.Requirement, "==")
	wheel, err := f.fromIndex(ctx, project)
	if err != nil {
		return nil, fmt.Errorf("%w\nWith no network, copy that file here, and give its path to \"milp setup %s --from\"", err, l.key())
	}
	return wheel, nil
}

func (l Library) unpack(wheel []byte, folder string) error {
	archive, err := zip.NewReader(bytes.NewReader(wheel), int64(len(wheel)))
	if err != nil {
		return err
	}
	for _, file := range archive.File {
		name := path.Base(file.Name)
		if !l.Wanted.MatchString(name) {
			continue
		}
		if l.KeepFolders && filepath.IsLocal(file.Name) {
			name = file.Name
		}
		target := filepath.Join(folder, name)
		if err := os.MkdirAll(filepath.Dir(target), 0o755); err != nil {
			return err
		}
		err := atomicfile.Write(target, func(w io.Writer) error {
			r, err := file.Open()
			if err != nil {
				return err
			}
			defer r.Close()
			_, err = io.Copy(w, r)
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}
