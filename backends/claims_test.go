package backends_test

import (
	"errors"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/internal/dataset"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/linearize"
	"github.com/milp/milp/model/modelfile"
)

func read(t *testing.T, path string) *model.Model {
	t.Helper()
	m, _, err := modelfile.Read(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func solve(t *testing.T, solver backends.Solver, m *model.Model, options ...backends.Option) *backends.Result {
	t.Helper()
	r, err := backends.Solve(t.Context(), solver, m, options...)
	if err != nil {
		t.Fatalf("%v\n%v", err, m)
	}
	return r
}

func near(a, b float64) bool { return a == b || math.Abs(a-b) <= 1e-6*max(1, math.Abs(b)) }

func warned(r *backends.Result, text string) bool {
	return strings.Contains(strings.Join(r.Warnings, "\n"), text)
}

func TestModelsThatSolversGetWrong(t *testing.T) {
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		for file, want := range map[string]float64{
			"balance.lp": 0, "five-columns.lp": -5, "minimum-lot.lp": 1, "lot-and-indicator.lp": 4, "just-under-lot.mps": 8,
			"bytes.lp": 5, "bytes-needed.lp": 5, "large-bound.lp": 1e20, "counts.lp": 19, "mixed.lp": 12, "big-m.lp": 10,
			"indicator-no-bound.lp": 17, "lot-no-bound.lp": 8, "set-in-a-sum.lp": -2,
		} {
			r := solve(t, solver, read(t, filepath.Join("testdata", file)))
			if r.Status != backends.Optimal || math.Abs(r.Objective-want) > 1e-9*max(1, want) || r.Proof == backends.ProofSolver {
				t.Errorf("%s: got %v %q, want %v", file, r, r.Warnings, want)
			}
		}
		for _, checking := range []backends.Option{backends.NoConfirm(), backends.Confirm()} {
			if r := solve(t, solver, read(t, "testdata/unbounded.lp"), checking); r.Status != backends.Unbounded || r.Proof != backends.ProofCertificate {
				t.Errorf("unbounded.lp: got %v", r)
			}
		}
		c, err := backends.FindConflict(t.Context(), solver, read(t, "testdata/explain-parity.lp"))
		if err != nil || c.String() != "row lo: 3 a + 3 b >= 4\nrow hi: 3 a + 3 b <= 5\n" || !c.Irreducible {
			t.Errorf("explain-parity.lp: got %+v, %v", c, err)
		}
	})
}

func TestLPSolveIsRightWithoutASecondSearch(t *testing.T) {
	for file, want := range map[string]float64{"testdata/counts.lp": 19, "testdata/mixed.lp": 12} {
		if r := solve(t, testenv.Solvers(t)[1], read(t, file), backends.NoConfirm()); !near(r.Objective, want) || r.Proof != backends.ProofSolver {
			t.Errorf("%s: got %v, want %v", file, r, want)
		}
	}
}

func TestEveryPublishedLPHasACertificate(t *testing.T) {
	rows := testenv.Expected(t, "mps")
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		t.Parallel()
		for _, row := range rows {
			m := read(t, dataset.Path("mps/"+row["file"]))
			if m.NumRows() > 800 {
				continue
			}
			if r := solve(t, solver, m, backends.Relax()); r.Proof != backends.ProofCertificate {
				t.Errorf("%s: got %v %q", row["file"], r, r.Warnings)
			}
		}
	})
}

func TestANumberOutOfRangeIsNamed(t *testing.T) {
	m := model.New("range")
	x, y := m.Continuous("x", 0, model.Inf), m.Continuous("y", 0, model.Inf)
	m.Add("lopsided", x.Times(1e-15).PlusTerm(1e15, y).GE(1))
	m.Add("mirror", x.Times(1e15).PlusTerm(1e-15, y).GE(1))
	_, err := backends.Solve(t.Context(), testenv.HiGHS(t), m)
	if !errors.Is(err, backends.ErrNumerical) || !strings.Contains(err.Error(), "of x in row lopsided") {
		t.Errorf("got %v", err)
	}
}

func TestDualsAreScaledBack(t *testing.T) {
	m := model.New("bytes")
	gigabytes, bytes := m.Continuous("gb", 0, model.Inf), m.Continuous("bytes", 0, model.Inf)
	convert, disk := m.Add("convert", gigabytes.PlusTerm(-1e-12, bytes).EQ(0)), m.Add("disk", bytes.LE(5e12))
	m.Maximize(gigabytes.Times(3))
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		if r := solve(t, solver, m); !near(r.Objective, 15) || !near(r.Dual(convert), 3) || !near(r.Dual(disk)*1e12, 3) {
			t.Errorf("got %v with the duals %v and %v", r, r.Dual(convert), r.Dual(disk))
		}
	})
}

func TestWideningABoundUnderABigMIsAnError(t *testing.T) {
	m := model.New("widened")
	x, on := m.Continuous("x", 0, 10), m.Binary("on")
	linearize.Indicator(m, "cap", on, true, x.LE(3))
	m.Maximize(x)
	m.SetBounds(x, 0, 100)
	if _, err := backends.Solve(t.Context(), testenv.HiGHS(t), m); !errors.Is(err, model.ErrWidened) || !strings.Contains(err.Error(), "cap needs x <= 10") {
		t.Errorf("got %v", err)
	}
	if m.SetBounds(x, -5, 8); solve(t, highs.New(), m).Objective != 8 {
		t.Error("a bound that the big M does not lean on must be free to change")
	}
}

func TestWithoutAnyBoundOnlySCIPTakesAnIndicator(t *testing.T) {
	m := model.New("open")
	x, y, on := m.Continuous("x", 0, model.Inf), m.Continuous("y", 0, model.Inf), m.Binary("on")
	m.Add("same", model.GE(x, y.PlusConst(1)))
	m.AddIndicator(model.Indicator{Name: "shut", If: on, Is: false, Then: x.LE(0)})
	m.Minimize(on.Times(7))
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		r, err := backends.Solve(t.Context(), solver, m)
		if solver.Name() == "scip" && (err != nil || r.Objective != 7) || solver.Name() != "scip" && (!errors.Is(err, linearize.ErrUnbounded) || !strings.Contains(err.Error(), "scip")) {
			t.Errorf("got %v, %v", r, err)
		}
	})
}

func TestProofsByKindOfModel(t *testing.T) {
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		got := []backends.Proof{
			solve(t, solver, coverOne()).Proof, solve(t, solver, coverOne(), backends.NoConfirm()).Proof,
			solve(t, solver, coverOne(), backends.Relax()).Proof, solve(t, solver, coverOne(), backends.Cutoff(0.5)).Proof,
		}
		if want := []backends.Proof{"certificate", "solver", "certificate", "certificate"}; !slices.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	})
}
