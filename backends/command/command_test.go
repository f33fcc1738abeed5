package command_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/backendtest"
	"github.com/milp/milp/backends/command"
	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/internal/oracle"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
)

func TestConformanceOfCBC(t *testing.T) { backendtest.Run(t, command.CBC()) }

func TestConformanceOfGLPK(t *testing.T) { backendtest.Run(t, command.GLPK()) }

func fromLine(t *testing.T, line string) command.Solver {
	t.Helper()
	solver, err := command.New("mine", line)
	if err != nil {
		t.Fatal(err)
	}
	return solver
}

func TestTheClaimsOfACommandLineAreCertified(t *testing.T) {
	testenv.HiGHS(t)
	for _, line := range []string{
		"cbc {model} -seconds {seconds} -solve -solution {solution}",
		"glpsol --lp {model.lp} --tmlim {seconds} --mipgap {gap} --write {solution}",
		"glpsol --freemps {model} --output {solution}",
	} {
		solver := testenv.Require(t, fromLine(t, line))
		rng := rand.New(rand.NewPCG(1, 1))
		for range 30 {
			m := oracle.Random(rng, false)
			optimum, feasible := oracle.Solve(m)
			r, err := backends.Solve(t.Context(), solver, m)
			if err != nil || r.Proof != backends.ProofCertificate || r.HasSolution() != feasible || feasible && math.Abs(r.Objective-optimum) > 1e-6 {
				t.Fatalf("%s: got %v, %v; want %v\n%v", line, r, err, optimum, m)
			}
		}
	}
}

// The checks that follow an engine would hide a misread file, so this takes its own word.
func TestAnLPComesBackInFullWithItsDuals(t *testing.T) {
	m := model.New("thirds")
	x := m.Continuous("x", 0, model.Inf)
	m.Continuous("unused", 2, 2)
	m.Add("free", x.Between(-model.Inf, model.Inf))
	m.Add("floor", x.Times(3).Between(1e6, 2e6))
	m.Minimize(x.Times(6).PlusConst(5))
	for _, solver := range []command.Solver{command.CBC(), command.GLPK()} {
		out := testenv.RunEngine(t, solver, m, driver.Options{})
		if len(out.Point) != 2 || math.Abs(out.Point[0]-1e6/3) > 1e-8 || out.Point[1] != 2 || math.Abs(out.Bound-2000005) > 1e-6 ||
			len(out.Duals) != 2 || out.Duals[0] != 0 || math.Abs(out.Duals[1]-2) > 1e-9 {
			t.Errorf("%s: %+v", solver.Name(), out)
		}
	}
}

func TestNativeOptionsReachTheCommand(t *testing.T) {
	m := model.New("one")
	m.Add("r", m.Integer("x", 0, 9).Times(2).GE(3))
	for _, c := range []struct {
		solver       command.Solver
		name, logged string
	}{{command.CBC(), "cuts", "cutsOnOff changed"}, {command.GLPK(), "gomory", "--gomory"}} {
		var log strings.Builder
		testenv.RunEngine(t, c.solver, m, driver.Options{Native: map[string]any{c.name: c.name == "gomory"}, OnLog: func(line string) { log.WriteString(line) }})
		if !strings.Contains(log.String(), c.logged) {
			t.Errorf("the log lacks %q: %s", c.logged, &log)
		}
		if _, err := c.solver.Solve(t.Context(), m, backends.Native(c.name, "perhaps")); !errors.Is(err, backends.ErrOption) {
			t.Errorf("a bad value gave %v", err)
		}
	}
}

func TestBadCommandLinesAreRefused(t *testing.T) {
	for line, want := range map[string]string{
		" ":                                "is empty",
		"solver {solution}":                "needs either {model}",
		"solver {model}":                   "needs {solution}",
		"solver {model} {solution} {time}": "unknown place {time}",
		"solver {model} > {solution}":      "no shell",
		"solver '{model} {solution}":       "not closed",
	} {
		if _, err := command.New("mine", line); !errors.Is(err, backends.ErrOption) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", line, err, want)
		}
	}
}

func TestAMissingProgramIsNamed(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	for want, solver := range map[string]command.Solver{
		"coinor-cbc": command.CBC(), "glpk-utils": command.GLPK(), "no command": {},
		"gurobi_cl cannot be run": fromLine(t, "gurobi_cl ResultFile={solution} {model}"),
	} {
		if _, err := solver.Version(); !errors.Is(err, backends.ErrUnavailable) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
