package highs_test

import (
	"context"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
)

// covering returns an LP of some rows, on twice as many variables.
func covering(rows int) *model.Model {
	rng := rand.New(rand.NewPCG(1, 1))
	m := model.New("covering")
	x := m.Vars("x", model.Continuous, 0, model.Inf, 2*rows)
	for i := range rows {
		m.Add("cover", model.SumOver(10, func(int) model.Expr { return x[rng.IntN(len(x))].Times(rng.Float64()) }).GE(1), i)
	}
	m.Minimize(model.Sum(x...))
	return m
}

func TestTheLogFileIsWritten(t *testing.T) {
	path := filepath.Join(t.TempDir(), "highs.log")
	testenv.RunEngine(t, highs.New(), covering(5), driver.Options{Native: map[string]any{"log_file": path}})
	if text, _ := os.ReadFile(path); !strings.Contains(string(text), "Optimal") {
		t.Errorf("the file holds %q", text)
	}
}

func TestAFirstOrderMethodEndsOnceCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	native := map[string]any{"solver": "hipdlp", "pdlp_optimality_tolerance": 1e-10, "presolve": "off"}
	out, err := testenv.TryEngine(ctx, testenv.HiGHS(t), covering(20_000), driver.Options{Native: native})
	if err != nil || out.Stop != driver.StopInterrupt {
		t.Errorf("got %s, %s, %v", out.Status, out.Stop, err)
	}
}

func TestALargeLPTurnsToTheInteriorPointMethod(t *testing.T) {
	solver := testenv.HiGHS(t)
	rng := rand.New(rand.NewPCG(2, 1))
	m := model.New("banded")
	x := m.Vars("x", model.Continuous, 0, model.Inf, 4020)
	for i := range 4000 {
		m.Add("cover", model.SumOver(5, func(int) model.Expr { return x[i+rng.IntN(20)].Times(1 + rng.Float64()) }).GE(1), i)
	}
	m.Minimize(model.Sum(x...))
	session := backends.Open(solver, m)
	defer session.Close()
	solve := func(want backends.Status) (usedIPX bool) {
		r, err := session.Solve(t.Context(), backends.OnLog(func(line string) { usedIPX = usedIPX || strings.Contains(line, "IPX") }))
		if err != nil || r.Status != want || r.Proof != backends.ProofCertificate {
			t.Fatalf("got %v, %v", r, err)
		}
		return usedIPX
	}
	if !solve(backends.Optimal) {
		t.Error("the first solve kept to the simplex method")
	}
	m.SetCost(x[9], 2)
	if solve(backends.Optimal) {
		t.Error("the second solve did not start from the basis")
	}
	session.Close()
	m.Add("budget", model.Sum(x...).LE(400))
	solve(backends.Infeasible)
}
