package vipr_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/certificate"
	"github.com/milp/milp/certificate/vipr"
	"github.com/milp/milp/internal/medium"
	"github.com/milp/milp/internal/oracle"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
)

func certify(t *testing.T, m *model.Model) *certificate.Certificate {
	t.Helper()
	res, err := backends.Solve(t.Context(), testenv.HiGHS(t), m, backends.Threads(1))
	if err != nil {
		t.Fatal(err)
	}
	if res.Proof != backends.ProofCertificate {
		t.Skip("the prover gave up, so there is nothing to export")
	}
	return res.Certificate()
}

// requireProof exports a model's certificate, and checks that the file proves an optimum,
// which is infinite if there is no solution. If viprchk is installed, it must agree.
func requireProof(t *testing.T, m *model.Model, optimum float64) {
	var file strings.Builder
	warnings, err := vipr.Write(t.Context(), &file, m, certify(t, m))
	if err != nil {
		t.Fatal(err)
	}
	bound, value := proved(t, file.String())
	if (bound == nil) != math.IsInf(optimum, 0) {
		t.Fatalf("the bound is %v, and the optimum %v", bound, optimum)
	}
	if bound != nil {
		rounded, _ := bound.Float64()
		if math.Abs(rounded+m.Arrays().Constant-optimum) > 2e-6*max(1, math.Abs(optimum)) {
			t.Errorf("the bound is %v, and the optimum %v", rounded, optimum)
		}
		if warned := strings.Contains(fmt.Sprint(warnings), "bound alone"); warned != (value == nil) {
			t.Errorf("the solution's value is %v, and the warnings are %q", value, warnings)
		}
	}
	if _, err := exec.LookPath("viprchk"); err != nil {
		return
	}
	path := filepath.Join(t.TempDir(), "proof.vipr")
	if err := os.WriteFile(path, []byte(file.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	out, err := exec.CommandContext(t.Context(), "viprchk", path).CombinedOutput()
	if err != nil || !strings.Contains(string(out), "Successfully verified") {
		t.Errorf("viprchk: %v\n%s", err, out[max(0, len(out)-400):])
	}
}

func TestSmallModels(t *testing.T) {
	for seed := range uint64(150) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			m := oracle.Random(rand.New(rand.NewPCG(seed, 0)), false)
			optimum, feasible := oracle.Solve(m)
			if !feasible {
				optimum = model.Inf
			}
			requireProof(t, m, optimum)
		})
	}
}

func TestMediumModels(t *testing.T) {
	rounds := 2
	if os.Getenv("MILP_SOAK") != "" {
		rounds = 20
	}
	for seed := range uint64(rounds * len(medium.Families())) {
		c := medium.Generate(seed)
		if vipr.Takes(c.Model) == nil && c.Status != "unbounded" {
			t.Run(fmt.Sprint(c.Family, seed), func(t *testing.T) { requireProof(t, c.Model, c.Optimum) })
		}
	}
}

func TestThirdsAndFreeVariables(t *testing.T) {
	m := model.New("thirds")
	x, y := m.Continuous("free x", -model.Inf, model.Inf), m.Continuous("100%", -model.Inf, model.Inf)
	m.Add("one", x.Times(3).Plus(y).GE(1))
	m.Add("two", x.Times(-0.3).PlusTerm(0.7, y).GE(0.1))
	m.Minimize(y.Times(1).PlusConst(5))
	requireProof(t, m, 5.25)
}

func TestWhatVIPRCannotSayIsRefused(t *testing.T) {
	m := model.New("endless")
	x := m.Integer("x", 0, model.Inf)
	m.Maximize(x)
	withSet := model.New("set")
	withSet.AddSOS(model.SOS{Name: "one", Type: 1, Vars: withSet.Binaries("x", 2)})
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, c := range []struct {
		ctx  context.Context
		m    *model.Model
		c    *certificate.Certificate
		want error
	}{
		{t.Context(), m, &certificate.Certificate{Point: model.Point{0}, Ray: model.Point{1}}, vipr.ErrUnsupported},
		{t.Context(), m, &certificate.Certificate{Point: model.Point{0}}, vipr.ErrUnsupported},
		{t.Context(), withSet, certify(t, withSet), vipr.ErrUnsupported},
		{t.Context(), m, &certificate.Certificate{Tree: &certificate.Node{}}, certificate.ErrInvalid},
		{cancelled, m, &certificate.Certificate{Tree: &certificate.Node{}}, context.Canceled},
	} {
		if _, err := vipr.Write(c.ctx, io.Discard, c.m, c.c); !errors.Is(err, c.want) {
			t.Errorf("%+v: got %v, want %v", c.c, err, c.want)
		}
	}
}
