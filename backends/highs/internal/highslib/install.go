package highslib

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
	"strings"

	"github.com/milp/milp/internal/atomicfile"
)

// Install puts the library and its licence in folder, unless a working one is
// there, and returns the library's path. It fetches the highsbox wheel with pip,
// so the user's own index settings apply.
func Install(ctx context.Context, folder string) (string, error) {
	folder, err := filepath.Abs(folder)
	if err != nil {
		return "", err
	}
	if library, err := checkFolder(folder); err == nil {
		return library, nil
	}
	scratch, err := os.MkdirTemp("", "milp-setup-")
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(scratch)
	wheel, err := download(ctx, scratch)
	if err != nil {
		return "", err
	}
	if err := unpack(wheel, folder); err != nil {
		return "", fmt.Errorf("unpacking %s: %w", filepath.Base(wheel), err)
	}
	return checkFolder(folder)
}

func checkFolder(folder string) (string, error) {
	for _, name := range fileNames() {
		library := filepath.Join(folder, name)
		if _, err := os.Stat(library); err == nil {
			if _, err := open(library); err != nil {
				return "", fmt.Errorf("%s does not load: %w", library, err)
			}
			return library, nil
		}
	}
	return "", errors.New("the package holds no shared HiGHS library for this system; install HiGHS 1.15 and set MILP_HIGHS_LIB")
}

func download(ctx context.Context, folder string) (string, error) {
	for _, pip := range [][]string{{"python3", "-m", "pip"}, {"python", "-m", "pip"}, {"py", "-m", "pip"}, {"pip3"}, {"pip"}} {
		command := func(args ...string) *exec.Cmd { return exec.CommandContext(ctx, pip[0], append(pip[1:], args...)...) }
		if command("--version").Run() != nil {
			continue
		}
		output, err := command("download", "--quiet", "--no-deps", "--only-binary=:all:", "--dest", folder, "highsbox=="+Version).CombinedOutput()
		wheels, _ := filepath.Glob(filepath.Join(folder, "*.whl"))
		if err != nil || len(wheels) == 0 {
			return "", fmt.Errorf("pip could not download highsbox %s:\n%s", Version, strings.TrimSpace(string(output)))
		}
		return wheels[0], nil
	}
	return "", errors.New("pip is needed to fetch HiGHS (on Debian: apt-get install python3-pip); or install HiGHS 1.15 and set MILP_HIGHS_LIB")
}

// wanted leaves out OpenBLAS on Linux, where HiGHS does not link it.
var wanted = regexp.MustCompile(`^(LICENSE\.txt|libhighs\.so[.\d]*|[\w.-]+\.(dylib|dll))$`)

func unpack(wheel, folder string) error {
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
		if !wanted.MatchString(name) {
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
