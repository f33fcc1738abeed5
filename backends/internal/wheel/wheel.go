// Package wheel installs a solver's shared library from a Python wheel.
package wheel

import (
	"archive/zip"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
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
	// Requirement is what pip is asked for.
	Requirement string
	// Wanted matches the names of the files to keep.
	Wanted *regexp.Regexp
	// Patterns match the library's file name on this system.
	Patterns []string
	// Open loads the library at a path.
	Open func(path string) error
}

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
	return filepath.Join(data, "milp", strings.ToLower(l.Name)+"-"+l.Version), nil
}

// Install puts the library in folder, or in [Library.Folder] if that is empty,
// unless a working one is there, and returns its path. It fetches the wheel with
// pip, so the user's own index settings apply.
func (l Library) Install(ctx context.Context, folder string) (library string, err error) {
	if folder == "" {
		folder, err = l.Folder()
	} else {
		folder, err = filepath.Abs(folder)
	}
	if err != nil {
		return "", err
	}
	if library, err = l.find(folder); err == nil {
		return library, nil
	}
	if err = l.fetch(ctx, folder); err == nil {
		library, err = l.find(folder)
	}
	if ctx.Err() != nil {
		return "", ctx.Err()
	}
	if err != nil {
		return "", fmt.Errorf("%w\nTo use a %s of your own instead, set %s to the path of its shared library", err, l.Name, l.Variable)
	}
	return library, nil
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

// platforms returns the wheel tags that this binary can load. Python's own may
// differ, as with an Intel Python on an ARM Mac.
func platforms(system, arch string) []string {
	machine := map[string]string{"amd64": "x86_64", "arm64": "aarch64", "386": "i686"}[arch]
	switch {
	case system == "windows":
		return []string{"win_" + arch}
	case system == "darwin" && arch == "arm64":
		return []string{"macosx_15_0_arm64"} // pip adds the older releases
	case system == "darwin":
		return []string{"macosx_15_0_" + machine}
	case machine == "":
		machine = arch
	}
	tags := []string{"manylinux2014_" + machine}
	for glibc := 17; glibc <= 34; glibc++ {
		tags = append(tags, fmt.Sprintf("manylinux_2_%d_%s", glibc, machine))
	}
	return tags
}

func (l Library) fetch(ctx context.Context, folder string) error {
	scratch, err := os.MkdirTemp("", "milp-setup-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	// Only the library is used, so the version of Python need only be one that has a wheel.
	args := []string{"download", "--quiet", "--no-deps", "--only-binary=:all:", "--python-version", "3.12", "--dest", scratch, l.Requirement}
	for _, tag := range platforms(runtime.GOOS, runtime.GOARCH) {
		args = append(args, "--platform", tag)
	}
	for _, pip := range [][]string{{"python3", "-m", "pip"}, {"python", "-m", "pip"}, {"py", "-m", "pip"}, {"pip3"}, {"pip"}} {
		command := func(args ...string) *exec.Cmd { return exec.CommandContext(ctx, pip[0], append(pip[1:], args...)...) }
		if command("--version").Run() != nil {
			continue
		}
		output, err := command(args...).CombinedOutput()
		wheels, _ := filepath.Glob(filepath.Join(scratch, "*.whl"))
		if err != nil || len(wheels) == 0 {
			return fmt.Errorf("pip could not download %s for %s/%s:\n%s", l.Requirement, runtime.GOOS, runtime.GOARCH, strings.TrimSpace(string(output)))
		}
		if err := l.unpack(wheels[0], folder); err != nil {
			return fmt.Errorf("unpacking %s: %w", filepath.Base(wheels[0]), err)
		}
		return nil
	}
	return errors.New("pip is needed to fetch " + l.Name + " (on Debian: apt-get install python3-pip)")
}

func (l Library) unpack(wheel, folder string) error {
	archive, err := zip.OpenReader(wheel)
	if err != nil {
		return err
	}
	defer archive.Close()
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return err
	}
	for _, file := range archive.File {
		name := path.Base(file.Name)
		if !l.Wanted.MatchString(name) {
			continue
		}
		err := atomicfile.Write(filepath.Join(folder, name), func(w io.Writer) error {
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
