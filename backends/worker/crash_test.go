//go:build unix

package worker_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/backends/worker"
	"github.com/milp/milp/callbacks"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
)

// frail is HiGHS, but logs its process and meets the end that the native option "fate" names.
// With the option "once", it does so only if it can remove that file.
type frail struct{ highs.Solver }

type frailEngine struct{ backends.Engine }

func (frail) Name() string { return "frail" }

func (f frail) NewEngine() (backends.Engine, error) {
	engine, err := f.Solver.NewEngine()
	return frailEngine{engine}, err
}

func (e frailEngine) Run(ctx context.Context, o backends.Options) (backends.Outcome, error) {
	if o.OnLog != nil {
		o.OnLog(fmt.Sprint("process ", os.Getpid()))
	}
	fate := o.Native["fate"]
	if path, ok := o.Native["once"].(string); fate == nil || ok && os.Remove(path) != nil {
		o.Native = nil
		return e.Engine.Run(ctx, o)
	}
	if fate != "memory" {
		o.OnSolution(model.Point{0, 0, 0, 0, 1})
		o.OnSolution(model.Point{1, 1, 1, 1, 1}) // too heavy
		o.OnProgress(backends.Progress{Objective: -10, Bound: -17})
	}
	switch fate {
	case "crash":
		_ = syscall.Kill(os.Getpid(), syscall.SIGSEGV)
	case "memory":
		fmt.Fprintln(os.Stderr, "terminate called after throwing an instance of 'std::bad_alloc'")
		_ = syscall.Kill(os.Getpid(), syscall.SIGABRT)
	}
	time.Sleep(time.Hour)
	return backends.Outcome{}, nil
}

func TestMain(m *testing.M) {
	worker.Serve(frail{})
	os.Exit(m.Run())
}

func frailWorker(t *testing.T) worker.Solver {
	solver := worker.New(frail{})
	testenv.Require(t, solver)
	return solver
}

func once(t *testing.T) backends.Option {
	path := filepath.Join(t.TempDir(), "fuse")
	if err := os.WriteFile(path, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	return backends.Native("once", path)
}

func noteProcess(pid *int) backends.Option {
	return backends.OnLog(func(line string) {
		if number, ok := strings.CutPrefix(line, "process "); ok {
			*pid, _ = strconv.Atoi(number)
		}
	})
}

func awaitEnd(t *testing.T, pid int) {
	t.Helper()
	for began := time.Now(); pid == 0 || syscall.Kill(pid, 0) == nil; time.Sleep(5 * time.Millisecond) {
		if pid == 0 || time.Since(began) > 30*time.Second {
			t.Fatalf("worker %d has not ended", pid)
		}
	}
}

func TestASolveGoesOnAfterACrash(t *testing.T) {
	m, take := knapsack()
	testenv.HiGHS(t)
	var crashes []string
	solver := worker.New(frail{}, worker.OnCrash(func(c *worker.Crash) { crashes = append(crashes, c.What) }))
	r, err := solver.Solve(t.Context(), m, backends.Native("fate", "crash"), once(t))
	if err != nil || r.Objective != 15 || r.Proof != backends.ProofCertificate || len(crashes) != 1 || !strings.Contains(crashes[0], "SIGSEGV") {
		t.Errorf("got %v, %v, after %q", r, err, crashes)
	}
	lazy := callbacks.Lazy{Integer: func(p model.Point) []model.Constraint {
		if p.Bool(take[1]) && p.Bool(take[4]) {
			return []model.Constraint{take[1].Plus(take[4]).LE(1)}
		}
		return nil
	}}
	cut, err := callbacks.Solve(t.Context(), frailWorker(t), m, lazy, backends.Native("fate", "crash"), once(t))
	if err != nil || cut.Objective != 13 || cut.Status != backends.Optimal {
		t.Errorf("with lazy cuts: got %v, %v", cut, err)
	}
}

func TestAHungWorkerIsKilledAndItsCheckedPointKept(t *testing.T) {
	m, take := knapsack()
	session := backends.Open(frailWorker(t), m)
	defer session.Close()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var hung int
	r, err := session.Solve(ctx, backends.Native("fate", "hang"), noteProcess(&hung), backends.OnProgress(func(backends.Progress) { cancel() }))
	if err != nil || r.Status != backends.Feasible || r.Objective != 10 || r.Bound != 17 || r.Stop != backends.StopInterrupt {
		t.Errorf("got %v, %v", r, err)
	}
	awaitEnd(t, hung)

	// The next worker gets the model, and so does one that takes over between solves.
	var idle int
	r, err = session.Solve(t.Context(), noteProcess(&idle))
	if err != nil || r.Objective != 15 || idle == 0 {
		t.Fatalf("got %v, %v", r, err)
	}
	_ = syscall.Kill(idle, syscall.SIGKILL)
	awaitEnd(t, idle)
	m.Add("no gold", take[4].LE(0))
	if r, err = session.Solve(t.Context()); err != nil || r.Objective != 8 {
		t.Errorf("got %v, %v", r, err)
	}
}

func TestATimeLimitEndsAHang(t *testing.T) {
	m, _ := knapsack()
	r, err := frailWorker(t).Solve(t.Context(), m, backends.Native("fate", "hang"), backends.TimeLimit(100*time.Millisecond))
	if err != nil || r.Stop != backends.StopTimeLimit {
		t.Errorf("got %v, %v", r, err)
	}
}

func TestACrashSaysWhy(t *testing.T) {
	m, _ := knapsack()
	m.Minimize(m.Var(0))
	_, err := testenv.TryEngine(t.Context(), frailWorker(t), m, driver.Options{Native: map[string]any{"fate": "memory"}})
	crash, ok := errors.AsType[*worker.Crash](err)
	if !ok || !crash.OutOfMemory || !strings.Contains(crash.Dump, "bad_alloc") || !errors.Is(err, backends.ErrNumerical) {
		t.Errorf("got %v", err)
	}
}

func TestAWorkerIsKeptAndLeavesSignalsToItsParent(t *testing.T) {
	m, _ := knapsack()
	seen := map[int]bool{}
	for range 20 {
		var pid int
		_, err := frailWorker(t).Solve(t.Context(), m, noteProcess(&pid), backends.NoConfirm())
		if err != nil || pid == 0 || pid == os.Getpid() {
			t.Fatal(pid, err)
		}
		seen[pid] = true
		_ = syscall.Kill(pid, syscall.SIGTERM)
	}
	if len(seen) > 1 {
		t.Errorf("the solves took the workers %v", seen)
	}
}

func TestASolverThatNoWorkerCanMakeIsRefused(t *testing.T) {
	type namesake struct{ highs.Solver }
	m, _ := knapsack()
	for _, solver := range []backends.Solver{namesake{}, backends.Race(highs.New())} {
		if _, err := worker.New(solver).Solve(t.Context(), m); !errors.Is(err, backends.ErrUnsupported) {
			t.Errorf("%T: got %v", solver, err)
		}
	}
}
