package wheel

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func TestAFailedInstallNamesTheVariableAndThePlatform(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("the stand-in for pip is a shell script")
	}
	bin, library := t.TempDir(), Library{Name: "Solver", Version: "1", Variable: "MILP_SOLVER_LIB", Requirement: "solver==1"}
	t.Setenv("PATH", bin)
	if _, err := library.Install(t.Context(), t.TempDir()); err == nil || !strings.Contains(err.Error(), "pip is needed") || !strings.Contains(err.Error(), library.Variable) {
		t.Errorf("without pip: got %v", err)
	}
	if err := os.WriteFile(filepath.Join(bin, "pip"), []byte("#!/bin/sh\necho \"$@\"\n[ \"$1\" = --version ]\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	_, err := library.Install(t.Context(), t.TempDir())
	if err == nil || !strings.Contains(err.Error(), "--platform "+platforms("linux", runtime.GOARCH)[0]) || !strings.Contains(err.Error(), library.Variable) {
		t.Errorf("without a wheel: got %v", err)
	}
}
