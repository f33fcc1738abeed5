package lpsolve_test

import (
	"strings"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/backendtest"
	"github.com/milp/milp/backends/lpsolve"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
)

func TestConformance(t *testing.T) { backendtest.Run(t, lpsolve.New()) }

func TestOptionsThatItLacksAreReported(t *testing.T) {
	m := model.New("one")
	m.Maximize(m.Binary("x"))
	testenv.Require(t, lpsolve.New())
	r, err := lpsolve.New().Solve(t.Context(), m,
		backends.Threads(2), backends.Seed(1), backends.Gap(0.1), backends.Start(model.Point{0}), backends.Native("bb_floorfirst", 0))
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"threads", "seed", "gap", "start"} {
		if !strings.Contains(strings.Join(r.Warnings, "\n"), "option "+name) {
			t.Errorf("no warning about %s in %q", name, r.Warnings)
		}
	}
}
