package backends_test

import (
	"context"
	"os"
	"regexp"
	"runtime"
	"runtime/debug"
	"strconv"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
)

// fake is a backend whose engine says what a test wants it to.
type fake struct {
	run    func(backends.Options) backends.Outcome
	closed chan struct{}
}

func (fake) Name() string                          { return "fake" }
func (fake) Version() (string, error)              { return "0", nil }
func (f fake) NewEngine() (backends.Engine, error) { return f, nil }
func (fake) Load(model.Arrays) error               { return nil }
func (fake) AddRows(model.Arrays, int) error       { return nil }
func (fake) Update(model.Arrays) error             { return nil }

func (f fake) Close() {
	if f.closed != nil {
		close(f.closed)
	}
}

func (f fake) Run(_ context.Context, o backends.Options) (backends.Outcome, error) {
	return f.run(o), nil
}

func coverOne() *model.Model {
	m := model.New("cover")
	x := m.Binaries("x", 2)
	m.Add("one", model.Sum(x...).GE(1))
	m.Minimize(model.Dot([]int{1, 2}, x))
	return m
}

func claiming(out backends.Outcome) fake {
	return fake{run: func(backends.Options) backends.Outcome { return out }}
}

func TestTheProverAnswersWhereNoClaimChecks(t *testing.T) {
	for name, claim := range map[string]backends.Outcome{
		"a point that is not feasible":  {Status: backends.Optimal, Point: model.Point{0, 0}},
		"a bound that is not met":       {Status: backends.Optimal, Point: model.Point{0, 1}, Bound: 1},
		"infeasible, against the start": {Status: backends.Infeasible},
	} {
		r := solve(t, claiming(claim), coverOne(), backends.Start(model.Point{1, 1}))
		if r.Objective != 1 || r.Proof != backends.ProofCertificate || !r.Warned(backends.WarnCorrected) {
			t.Errorf("%s: got %v %q", name, r, r.Warnings)
		}
	}
}

func TestASolverThatWillNotStopIsLeftBehind(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	release := make(chan struct{})
	stuck := fake{closed: make(chan struct{}), run: func(o backends.Options) backends.Outcome {
		o.OnSolution(model.Point{0, 1})
		o.OnProgress(backends.Progress{Bound: 0.5})
		cancel()
		<-release
		return backends.Outcome{}
	}}
	r, err := backends.Solve(ctx, stuck, coverOne())
	if err != nil || r.Status != backends.Feasible || r.Stop != backends.StopInterrupt || r.Objective != 2 || r.Bound != 0.5 {
		t.Errorf("got %+v, %v", r, err)
	}
	close(release)
	<-stuck.closed
}

// usage returns the process's threads, and its resident memory in kB.
func usage(t *testing.T) (threads, resident int) {
	debug.FreeOSMemory()
	status, err := os.ReadFile("/proc/self/status")
	if err != nil {
		t.Skip(err)
	}
	field := func(name string) int {
		n, _ := strconv.Atoi(string(regexp.MustCompile(name + `:\s+(\d+)`).FindSubmatch(status)[1]))
		return n
	}
	return field("Threads"), field("VmRSS")
}

func TestManySolvesLeakNothing(t *testing.T) {
	m := model.New("wide")
	x := m.Binaries("x", 300)
	m.Add("one", model.Sum(x...).LE(2.5))
	m.Maximize(x[0].Plus(x[1]))
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		solve := func(count int) {
			for i := range count {
				if r, err := backends.Solve(t.Context(), solver, m, backends.Threads(1+i%3)); err != nil || r.Objective != 2 {
					t.Fatalf("%+v, %v", r, err)
				}
			}
		}
		solve(300)
		threads, resident := usage(t)
		goroutines := runtime.NumGoroutine()
		solve(max(soakSize()/10, 500))
		// One solver left open holds over 50 kB.
		if nowThreads, nowResident := usage(t); nowThreads > threads+6 || nowResident > resident+15_000 || runtime.NumGoroutine() > goroutines+2 {
			t.Errorf("threads %d to %d, memory %d to %d kB, goroutines %d to %d", threads, nowThreads, resident, nowResident, goroutines, runtime.NumGoroutine())
		}
	})
}
