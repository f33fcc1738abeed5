package scip_test

import (
	"os"
	"testing"

	"github.com/milp/milp/backends/backendtest"
	"github.com/milp/milp/backends/scip"
	"github.com/milp/milp/internal/testenv"
)

func TestConformance(t *testing.T) { backendtest.Run(t, scip.New()) }

func TestLibraryNamesAFile(t *testing.T) {
	testenv.Require(t, scip.New())
	path, err := scip.New().Library()
	if err != nil {
		t.Fatal(err)
	}
	if info, err := os.Stat(path); err != nil || info.IsDir() {
		t.Errorf("%q is no file: %v", path, err)
	}
}
