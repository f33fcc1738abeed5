package main

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/milp/milp/backends/cpsat"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/backends/scip"
	"github.com/milp/milp/internal/testenv"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"milp": main})
}

// runScripts gives each script the samples in testdata, and the command "exits",
// which runs milp and checks its exit status.
func runScripts(t *testing.T, params testscript.Params) {
	testenv.Solvers(t)
	testenv.Program(t, "cbc")
	testenv.Program(t, "glpsol")
	testenv.Require(t, cpsat.New())
	cpsatLibrary, _ := cpsat.New().Library()
	library, _ := highs.New().Library()
	scipLibrary, _ := scip.New().Library()
	params.Setup = func(env *testscript.Env) error {
		env.Setenv("MILP_HIGHS_LIB", library)
		env.Setenv("MILP_SCIP_LIB", scipLibrary)
		env.Setenv("MILP_CPSAT_LIB", cpsatLibrary)
		env.Setenv("MILP_LPSOLVE_LIB", os.Getenv("MILP_LPSOLVE_LIB"))
		if err := os.CopyFS(filepath.Join(env.WorkDir, "release"), os.DirFS("testdata/release")); err != nil {
			return err
		}
		script, err := filepath.Abs("../../docs/slurm.sh")
		if env.Setenv("SLURM_SCRIPT", script); err != nil {
			return err
		}
		return os.CopyFS(filepath.Join(env.WorkDir, "testdata"), os.DirFS("../../testdata"))
	}
	params.Cmds = map[string]func(*testscript.TestScript, bool, []string){"exits": func(ts *testscript.TestScript, _ bool, args []string) {
		status := 0
		if err := ts.Exec("milp", args[1:]...); err != nil {
			status, _ = strconv.Atoi(strings.TrimPrefix(err.Error(), "exit status "))
		}
		if strconv.Itoa(status) != args[0] || strings.Contains(ts.ReadFile("stderr"), "goroutine") {
			ts.Fatalf("the exit status is %d, or it panicked", status)
		}
	}}
	testscript.Run(t, params)
}

func TestScripts(t *testing.T) { runScripts(t, testscript.Params{Dir: "testdata"}) }

func TestTheLibraryLinksNoCommandOrPlottingCode(t *testing.T) {
	out, err := exec.CommandContext(t.Context(), "go", "list", "-deps", "../../model/...", "../../backends/highs", "../../callbacks", "../../formulations",
		"../../formulations/tire", "../../formulations/mesh", "../../formulations/tsptw", "../../formulations/carseq", "../../formulations/spheres").Output()
	if err != nil || strings.Contains(string(out), "cobra") || strings.Contains(string(out), "v1/plot") {
		t.Errorf("%v\n%s", err, out)
	}
}

func TestCtrlCPrintsTheBestAnswer(t *testing.T) {
	testenv.HiGHS(t)
	child := exec.CommandContext(t.Context(), "milp", "solve", "tire", "--N", "25", "--backend", "highs", "--json")
	var stdout strings.Builder
	child.Stdout = &stdout
	stderr, _ := child.StderrPipe()
	if err := child.Start(); err != nil {
		t.Fatal(err)
	}
	for seen, buffer := "", make([]byte, 256); !strings.Contains(seen, "best "); {
		n, err := stderr.Read(buffer)
		if seen += string(buffer[:n]); err != nil {
			t.Fatal(seen, err)
		}
	}
	if err := child.Process.Signal(os.Interrupt); err != nil {
		t.Skip(err)
	}
	_, _ = io.Copy(io.Discard, stderr)
	if err := child.Wait(); err != nil || !strings.Contains(stdout.String(), `"status":"feasible","stop":"interrupt"`) || strings.Contains(stdout.String(), `"solution":null`) {
		t.Errorf("%v\n%s", err, &stdout)
	}
}
