package verify_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/verify"
	"github.com/milp/milp/certificate"
	"github.com/milp/milp/model"
)

func TestTheProverSettlesWhatItCan(t *testing.T) {
	whole := func() *model.Model { return cover(model.Integer, 4) }
	maximized := changed(whole(), func(m *model.Model, _, _ model.Var) { m.Maximize(m.Objective().Times(-1)) })
	square := func(m *model.Model, x, _ model.Var) { m.MinimizeQuad(model.Square(x)) }
	quadRow := changed(whole(), func(m *model.Model, x, _ model.Var) { m.AddQuad("small", model.Square(x).LE(0)) })
	logic := changed(whole(), func(m *model.Model, x, y model.Var) { m.Require("", model.AllDifferent(x, y)) })
	both := changed(quadRow.Clone(), square)
	const nothing = "unknown +Inf -Inf"
	for name, c := range map[string]struct {
		m        *model.Model
		settings []setting
		known    point
		provable bool
		want     string
	}{
		"from nothing":          {whole(), nil, nil, true, "optimal 8 8, certified"},
		"from a poor point":     {whole(), nil, point{0, 2}, true, "optimal 8 8, certified"},
		"maximised":             {maximized, nil, point{1, 1}, true, "optimal 8 8, certified"},
		"above the cutoff":      {whole(), with(cutoff(7)), point{3, 0}, true, "infeasible 9 7, certified"},
		"infeasible":            {cover(model.Integer, 0), nil, nil, true, "infeasible +Inf +Inf, certified"},
		"unbounded":             {endless(model.Integer), nil, point{0, 0}, true, "unbounded +Inf -Inf, certified, ray"},
		"quadratic, infeasible": {changed(cover(model.Integer, 0), square), nil, nil, true, "infeasible +Inf +Inf, certified"},
		"quadratic optimum":     {changed(whole(), square), nil, point{0, 2}, false, "unknown 0 -Inf"},
		"quadratic cutoff":      {changed(whole(), square), with(cutoff(7)), nil, false, nothing},
		"quadratic row":         {quadRow, nil, nil, false, nothing},
		"both":                  {both, nil, nil, false, nothing},
		"logic":                 {logic, nil, nil, false, nothing},
	} {
		j := newJudge(t, c.m, c.settings...)
		if c.known != nil {
			_, _ = j.Offer(t.Context(), c.known)
		}
		provable := j.Provable()
		proved := j.Prove(t.Context(), verify.Attempt{})
		if got := describe(j); got != c.want || proved.Bound != j.Bound || provable != c.provable || j.Certified != (j.Certificate != nil) {
			t.Errorf("%s: got %s, %+v, provable %v", name, got, proved, provable)
		}
	}
	counted := newJudge(t, whole())
	counted.Prove(t.Context(), verify.Attempt{})
	if counted.Nodes <= 0 {
		t.Errorf("the prover took %d nodes", counted.Nodes)
	}
	stopped, cancel := context.WithCancel(t.Context())
	cancel()
	j := newJudge(t, whole())
	if proved := j.Prove(stopped, verify.Attempt{}); proved.Bound != -inf || describe(j) != nothing {
		t.Errorf("when stopped: %s, %+v", describe(j), proved)
	}
}

func TestOnlyTheCheckersVerdictCounts(t *testing.T) {
	// This step shows that no point is below 7.5.
	tree := &certificate.Node{Steps: []certificate.Step{{{Row: certificate.Objective, Value: -1}, {Row: 0, Value: 2.5}}}}
	proof := func(cutoff float64, p ...float64) *certificate.Certificate {
		return &certificate.Certificate{Tree: tree, Cutoff: cutoff, Point: p}
	}
	for name, c := range map[string]struct {
		known     point
		cutoff    float64
		keepPoint bool
		proof     *certificate.Certificate
		want      string
	}{
		"true":                {nil, inf, false, proof(7.4999999, 0, 1.5), "7.5: optimal 7.5 7.5, certified"},
		"weak":                {nil, inf, false, proof(7, 0, 1.5), "7: unknown 7.5 -Inf, node-limit"},
		"false":               {nil, inf, false, proof(8.9999999, 3, 0), "-Inf: unknown 9 -Inf, node-limit"},
		"no solution":         {nil, inf, false, proof(7, 0, 1), "-Inf: unknown +Inf -Inf, node-limit"},
		"beyond the cutoff":   {nil, 9, false, proof(7, 3, 0), "7: unknown +Inf -Inf, node-limit"},
		"a little better":     {point{2e-6, 1.499999}, inf, false, proof(7, 0, 1.5), "7: unknown 7.5 -Inf, node-limit"},
		"kept for its duals":  {point{4e-6, 1.499998}, inf, true, proof(7, 0, 1.5), "7: unknown 7.5 -Inf, duals, node-limit"},
		"too poor to be kept": {point{1.2e-5, 1.499994}, inf, true, proof(7, 0, 1.5), "7: unknown 7.5 -Inf, node-limit"},
	} {
		j := newJudge(t, cover(model.Continuous, 4), cutoff(c.cutoff))
		if c.known != nil {
			_, _ = j.Offer(t.Context(), c.known)
			j.Duals = []float64{2.5}
		}
		j.Stop = driver.StopNodeLimit
		bound := verify.WeighCertificate(j, t.Context(), c.proof, c.keepPoint)
		if got := fmt.Sprintf("%.6g: %s", bound, describe(j)); got != c.want {
			t.Errorf("%s: got %s", name, got)
		}
	}
}

func TestABoundThatTheKnownSolutionBeatsIsNotTaken(t *testing.T) {
	m := changed(cover(model.Continuous, 4), func(m *model.Model, _, _ model.Var) { m.Minimize(m.Objective().PlusConst(-7.5)) })
	j := newJudge(t, m)
	if _, err := j.Offer(t.Context(), point{0, 1.4999992}); err != nil {
		t.Fatal(err)
	}
	tree := &certificate.Node{Steps: []certificate.Step{{{Row: certificate.Objective, Value: -1}, {Row: 0, Value: 2.5}}}}
	bound := verify.WeighCertificate(j, t.Context(), &certificate.Certificate{Tree: tree, Cutoff: 7.4999999}, false)
	if bound != -inf || j.Status != driver.Unknown {
		t.Errorf("got %v, %s", bound, describe(j))
	}
}

func TestTheAllowanceGrowsWithDoubtAndWithTheSolversWork(t *testing.T) {
	j := newJudge(t, cover(model.Integer, 4))
	usual, enough := j.Allowance(t.Context(), false)
	if !enough || !(0 < usual.Assured && usual.Assured < usual.Usual && usual.Usual < usual.Most && usual.Most < 1) {
		t.Errorf("got %+v, %v", usual, enough)
	}
	bigCut := func(q *verify.Question) {
		q.Lazy = &driver.Tree{Known: []driver.Cut{{Index: []int32{0, 1}, Value: []float64{1, -1e9}, Lower: -inf}}}
	}
	inDoubt, enough := j.Allowance(t.Context(), true)
	bigM, _ := newJudge(t, charged()).Allowance(t.Context(), false)
	lazyBigM, _ := newJudge(t, changed(cover(model.Integer, 4), func(m *model.Model, x, _ model.Var) { m.SetKind(x, model.Continuous) }), bigCut).Allowance(t.Context(), false)
	if !enough || inDoubt.Assured < 10 || bigM != inDoubt || lazyBigM != inDoubt {
		t.Errorf("in doubt %+v, with a big M %+v, and with one in a cut %+v", inDoubt, bigM, lazyBigM)
	}
	j.Nodes, j.Iterations = 1e8, 1e9
	solver, _ := j.Allowance(t.Context(), true)
	long, _ := j.Allowance(t.Context(), false)
	if !(solver.Most > inDoubt.Most && usual.Most < long.Usual && long.Usual < long.Most && long.Most < solver.Most/4) {
		t.Errorf("after the work %v, got %+v", solver.Most, long)
	}
}
