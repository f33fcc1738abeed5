package highs_test

import (
	"context"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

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
