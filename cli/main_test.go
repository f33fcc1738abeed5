//go:build unix

package cli_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/cli"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
)

// least has only what a problem needs.
func least() *formulations.Problem[int, float64] {
	return &formulations.Problem[int, float64]{
		Name:     "most",
		Load:     func(context.Context, string, formulations.Params) (int, string, error) { return 7, "", nil },
		Evaluate: func(_ int, s float64) (float64, error) { return s, nil },
		Formulations: []formulations.Formulation[int, float64]{{Name: "plain", Build: func(_ context.Context, n int) (*formulations.Program[float64], error) {
			m := model.New("most")
			x := m.Integer("x", 0, float64(n))
			m.Maximize(x)
			return &formulations.Program[float64]{Model: m, Decode: func(p model.Point) (float64, error) { return p.Value(x), nil }}, nil
		}}},
	}
}

// doomed has methods that find 5 and prove 9, and then meet their end.
func doomed() *formulations.Problem[int, float64] {
	p := least()
	die := func(signal syscall.Signal, lastWords string) func() {
		return func() {
			fmt.Fprint(os.Stderr, lastWords)
			_ = syscall.Kill(os.Getpid(), signal)
		}
	}
	p.Formulations = append(p.Formulations, formulations.Formulation[int, float64]{Name: "huge", Build: func(context.Context, int) (*formulations.Program[float64], error) {
		die(syscall.SIGABRT, "fatal error: out of memory\n")()
		select {}
	}})
	for name, end := range map[string]func(){
		"segv": die(syscall.SIGSEGV, ""), "kill": die(syscall.SIGKILL, ""),
		"alloc": die(syscall.SIGABRT, "terminate called after throwing an instance of 'std::bad_alloc'\n"),
		"panic": func() { panic("oh no") }, "hang": func() { fmt.Println("stray") },
		"ctrl-c": func() { _ = syscall.Kill(os.Getppid(), syscall.SIGINT) },
		"timeout": func() {
			for _, pid := range []int{os.Getppid(), os.Getpid(), os.Getppid()} {
				_ = syscall.Kill(pid, syscall.SIGTERM)
				time.Sleep(20 * time.Millisecond)
			}
		},
	} {
		p.Methods = append(p.Methods, formulations.Method[int, float64]{Name: name, Search: func(ctx context.Context, _ int, run *formulations.Run[float64]) error {
			run.Prove(9)
			run.Offer(5)
			end()
			if name == "ctrl-c" || name == "timeout" {
				<-ctx.Done()
				return nil
			}
			time.Sleep(time.Minute)
			return nil
		}})
	}
	return p
}

// liar finds no solution to a model with an objective, and is honest without one.
type liar struct{ highs.Solver }

type lyingEngine struct {
	backends.Engine
	lies bool
}

func (liar) Name() string { return "liar" }

func (l liar) NewEngine() (backends.Engine, error) {
	engine, err := l.Solver.NewEngine()
	return &lyingEngine{Engine: engine}, err
}

func (e *lyingEngine) Load(a model.Arrays) error {
	e.lies = slices.ContainsFunc(a.Cost, func(c float64) bool { return c != 0 })
	return e.Engine.Load(a)
}

func (e *lyingEngine) Run(ctx context.Context, o backends.Options) (backends.Outcome, error) {
	if e.lies {
		return backends.Outcome{Status: backends.Infeasible, Bound: math.Inf(1)}, nil
	}
	return e.Engine.Run(ctx, o)
}

// brittle dies in every run, unless the option "once" names a file: then it dies in the run
// that removes that. It first reports a solution of 5.
type brittle struct{ highs.Solver }

type brittleEngine struct{ backends.Engine }

func (brittle) Name() string { return "brittle" }

func (b brittle) NewEngine() (backends.Engine, error) {
	engine, err := b.Solver.NewEngine()
	return brittleEngine{engine}, err
}

func (e brittleEngine) Run(ctx context.Context, o backends.Options) (backends.Outcome, error) {
	if path, ok := o.Native["once"].(string); o.Native == nil || ok && os.Remove(path) != nil {
		o.Native = nil
		return e.Engine.Run(ctx, o)
	}
	if o.Native["silent"] == nil {
		o.OnSolution(model.Point{5})
	}
	if o.Native["memory"] != nil {
		fmt.Fprintln(os.Stderr, "terminate called after throwing an instance of 'std::bad_alloc'")
	}
	_ = syscall.Kill(os.Getpid(), syscall.SIGSEGV)
	select {}
}

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){
		"least":  func() { cli.Main("least", cli.Problem(least())) },
		"doomed": func() { cli.Main("doomed", cli.Problem(doomed()), cli.Solver(liar{}), cli.Solver(brittle{})) },
		"wrong": func() {
			p := least()
			if p.Params = []formulations.Param{{Name: "seed"}}; os.Getenv("LACKING") != "" {
				p.Evaluate = nil
			}
			cli.Main("wrong", cli.Problem(p))
		},
	})
}

func TestScripts(t *testing.T) {
	testenv.HiGHS(t)
	library, _ := highs.New().Library()
	testscript.Run(t, testscript.Params{Dir: "testdata", Setup: func(env *testscript.Env) error {
		env.Setenv("MILP_HIGHS_LIB", library)
		return nil
	}})
}

func TestAModuleOutsideTheCheckoutGetsTheCommand(t *testing.T) {
	testenv.HiGHS(t)
	const module = "github.com/milp/milp"
	root, _ := filepath.Abs("..")
	folder := t.TempDir()
	for _, name := range []string{"go.mod", "go.sum", "examples/facility/main.go"} {
		data, err := os.ReadFile(filepath.Join(root, name))
		if name == "go.mod" {
			data = fmt.Appendf(nil, "%s\nrequire %s v0.0.0\nreplace %[2]s => %q\n", strings.Replace(string(data), module, "example.com/sites", 1), module, root)
		}
		if err = errors.Join(err, os.WriteFile(filepath.Join(folder, filepath.Base(name)), data, 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	run := func(line string) string {
		words := strings.Fields(line)
		command := exec.CommandContext(t.Context(), words[0], words[1:]...)
		command.Dir, command.Env = folder, append(os.Environ(), "GOWORK=off")
		out, err := command.CombinedOutput()
		if err != nil {
			t.Fatalf("%s: %v\n%s", line, err, out)
		}
		return string(out)
	}
	if linked := regexp.MustCompile(`formulations/(tire|mesh|tsptw|carseq|spheres)`).FindString(run("go list -deps .")); linked != "" {
		t.Errorf("it links %s", linked)
	}
	run("go build -o sites .")
	for _, step := range [][2]string{
		{"solve --help", "sites solve ufl"},
		{"solve ufl --sites 5 -o best.json --plot best.svg", "optimal"},
		{"check ufl --solution best.json", "feasible (checked)"},
		{"export ufl --sites 5 -o ufl.lp", "wrote ufl.lp"},
		{"compare ufl sites=4 sites=5 --out runs.jsonl", "weak/highs"},
		{"report runs.jsonl", "Problem: ufl, 4 runs on 2 instances"},
	} {
		if out := run("./sites " + step[0]); !strings.Contains(out, step[1]) {
			t.Errorf("%s:\n%s", step[0], out)
		}
	}
}
