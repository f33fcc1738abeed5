//go:build unix

package command_test

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/command"
	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
)

// mock returns a solver that runs a script, with the solution's path as $2. The test fails if
// a temporary file is left.
func mock(t *testing.T, script string, extra ...string) command.Solver {
	t.Helper()
	path, scratch := filepath.Join(t.TempDir(), "my solver"), t.TempDir()
	if err := os.WriteFile(path, []byte(script), 0o600); err != nil {
		t.Fatal(err)
	}
	t.Setenv("TMPDIR", scratch)
	t.Cleanup(func() {
		if left, _ := os.ReadDir(scratch); len(left) > 0 {
			t.Errorf("%v was left behind", left)
		}
	})
	return fromLine(t, "sh '"+path+"' {model} {solution} "+strings.Join(extra, " "))
}

// cover has the optimum 7, at (1, 1), and the next best point is (0, 2), at 8.
func cover() *model.Model {
	m := model.New("cover")
	x := m.Vars("x", model.Integer, 0, 5, 2)
	m.Add("enough", model.Dot([]int{2, 3}, x).GE(5))
	m.Minimize(model.Dot([]int{3, 4}, x))
	return m
}

func writing(file, log string) string {
	script := "printf '" + log + "'\n"
	if file != "" {
		script += "printf '" + file + "' >\"$2\"\n"
	}
	return script
}

func TestFailuresAreExplained(t *testing.T) {
	for want, script := range map[string]string{
		"exit status 3; its last words were:\n  no licence": "echo no licence >&2; exit 3",
		"signal: killed":                     "kill -KILL $$",
		"exit status 1":                      writing(`v0 1\nv1 1\n`, "") + "exit 1",
		"wrote no solution file":             "read answer; true",
		"its last line has no end":           writing(`v0 1\nv1 1`, ""),
		"1 of the 2 variables have no value": writing(`v0 1\n`, ""),
		"states the objective 7":             writing(`Optimal - objective value 7\n 0 v0 1 3\n`, ""),
		"solution.sol:2":                     writing(`v0 1\nv1 one\n`, ""),
		"not a whole CPLEXSolution":          writing(`<CPLEXSolution><variables><variable name="v0" value="1"/>\n`, ""),
	} {
		t.Run("", func(t *testing.T) {
			if r, err := mock(t, script).Solve(t.Context(), cover()); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, %v; want %q", r, err, want)
			}
		})
	}
}

func TestEachSolversStatusIsUnderstood(t *testing.T) {
	const best, worse = `v0 1\nv1 1\n`, `v0 0\nv1 2\n`
	cplex := func(status string) string {
		return `<CPLEXSolution><header solutionStatusString="` + status + `"/><variable name="v0" value="1"/><variable name="v1" value="1"/></CPLEXSolution>`
	}
	highs := `Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 7\n# Columns 2\n` + best
	for name, c := range map[string]struct {
		file, log string
		status    driver.Status
		hasPoint  bool
	}{
		"no status":            {best, "", driver.Unknown, true},
		"Gurobi":               {best, `Optimal solution found (tolerance 1.00e-04)\nBest objective 7.0e+00, best bound 7.000000000000e+00, gap 0.0000\n`, driver.Optimal, true},
		"Gurobi, with a gap":   {worse, `Optimal solution found (tolerance 2.00e-01)\nBest objective 8.0e+00, best bound 6.666666666667e+00, gap 16\n`, driver.Unknown, true},
		"Gurobi, infeasible":   {"", `Model is infeasible\nBest objective -, best bound -, gap -\n`, driver.Infeasible, false},
		"Gurobi, either":       {"", `Model is infeasible or unbounded\n`, driver.Unbounded, false},
		"Gurobi, out of time":  {"", `Time limit reached\n`, driver.Unknown, false},
		"CPLEX":                {cplex("integer optimal solution"), "", driver.Optimal, true},
		"CPLEX, with a gap":    {cplex("integer optimal, tolerance"), `Current MIP best bound =  6.9995000000e+00 (gap = 0.0005)\n`, driver.Unknown, true},
		"CPLEX, infeasible":    {"", `MIP - Integer infeasible.\n`, driver.Infeasible, false},
		"CPLEX, out of time":   {"", `MIP - Time limit exceeded, no integer solution.\n`, driver.Unknown, false},
		"HiGHS":                {highs, `  Dual bound        7\n`, driver.Optimal, true},
		"HiGHS, with no bound": {highs, "", driver.Unknown, true},
		"SCIP":                 {`solution status: optimal solution found\nobjective value: 7\n` + best, "", driver.Optimal, true},
		"SCIP, infeasible":     {`solution status: infeasible\nno solution available\n`, "", driver.Infeasible, false},
	} {
		t.Run(name, func(t *testing.T) {
			out := testenv.RunEngine(t, mock(t, writing(c.file, c.log)), cover(), driver.Options{})
			if out.Status != c.status || (out.Point != nil) != c.hasPoint || out.Bound > 7 {
				t.Errorf("got %+v", out)
			}
		})
	}
}

func TestAFalseClaimIsCorrected(t *testing.T) {
	testenv.HiGHS(t)
	for _, file := range []string{`Optimal - objective value 8\n 1 v1 2 4\n`, `Infeasible - objective value 0\n`, `Optimal - objective value 0\n`} {
		r, err := mock(t, writing(file, "")).Solve(t.Context(), cover())
		if err != nil || r.Objective != 7 || r.Proof != backends.ProofCertificate {
			t.Errorf("%s: got %v, %v", file, r, err)
		}
	}
}

func TestArgumentsReachTheProgramAsTheyAre(t *testing.T) {
	solver := mock(t, `shift 2; printf '[%s]' "$@"`, `"two words" $HOME *;x seed={seed} {threads} {gap} '' C:\dir`)
	var log string
	_, _ = solver.Solve(t.Context(), cover(), backends.Seed(4), backends.Threads(3), backends.Gap(0.25), backends.OnLog(func(line string) { log += line }))
	if want := `[two words][$HOME][*;x][seed=4][3][0.25][][C:\dir]`; log != want {
		t.Errorf("got %s, want %s", log, want)
	}
}

func TestAnInterruptedCommandMayStillAnswer(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	solver := mock(t, `trap 'printf "v0 0\nv1 2\n" >"$2"; exit 130' INT; echo ready; while :; do sleep 0.05; done`)
	r, err := solver.Solve(ctx, cover(), backends.OnLog(func(string) { cancel() }))
	if err != nil || r.Status != backends.Feasible || r.Objective != 8 || r.Stop != backends.StopInterrupt {
		t.Errorf("got %v, %v", r, err)
	}
}

func TestNoProcessIsLeft(t *testing.T) {
	for name, c := range map[string]struct{ rest, warning string }{
		"after a hang":    {"wait", "was killed"},
		"after an answer": {writing(`v0 1\nv1 1\n`, ""), ""},
	} {
		t.Run(name, func(t *testing.T) {
			// The pipe reaches its end only once every process that holds it is gone.
			pipe := filepath.Join(t.TempDir(), "pipe")
			if err := syscall.Mkfifo(pipe, 0o600); err != nil {
				t.Fatal(err)
			}
			gone := make(chan struct{})
			go func() {
				defer close(gone)
				if r, err := os.Open(pipe); err == nil {
					_, _ = io.Copy(io.Discard, r)
					r.Close()
				}
			}()
			solver := mock(t, "trap '' INT; exec 3>\"$3\"; sleep 60 & echo ready\n"+c.rest, "'"+pipe+"'")
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			r, err := solver.Solve(ctx, cover(), backends.OnLog(func(string) {
				if c.warning != "" {
					cancel()
				}
			}))
			if err != nil || !strings.Contains(strings.Join(r.Warnings, ""), c.warning) || r.HasSolution() != (c.warning == "") {
				t.Errorf("got %+v, %v", r, err)
			}
			select {
			case <-gone:
			case <-time.After(20 * time.Second):
				t.Error("the command's child is still running")
			}
		})
	}
}
