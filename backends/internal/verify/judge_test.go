package verify_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/convex"
	"github.com/milp/milp/backends/internal/search"
	"github.com/milp/milp/backends/internal/verify"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
)

var inf = model.Inf

type (
	point = model.Point
	claim = driver.Outcome
	// setting changes a question before its judge is made.
	setting func(*verify.Question)
)

// cover minimises 3x + 5y over x + 2y ≥ 3, with both up to a limit. For a limit of 4 the
// optimum is 8 at (1, 1) in integers, and 7.5 at (0, 1.5) otherwise, where the dual is 2.5.
func cover(kind model.Kind, upper float64) *model.Model {
	m := model.New("cover")
	x, y := m.NewVar("x", kind, 0, upper), m.NewVar("y", kind, 0, upper)
	m.Add("cover", x.PlusTerm(2, y).GE(3))
	m.Minimize(x.Times(3).PlusTerm(5, y))
	return m
}

// endless minimises -x over x - y ≤ 1, which has the ray (1, 1).
func endless(kind model.Kind) *model.Model {
	m := model.New("endless")
	x, y := m.NewVar("x", kind, 0, inf), m.NewVar("y", kind, 0, inf)
	m.Add("near", x.Minus(y).LE(1))
	m.Minimize(x.Times(-1))
	return m
}

// changed applies an edit to a model of two variables.
func changed(m *model.Model, edit func(m *model.Model, x, y model.Var)) *model.Model {
	edit(m, m.Var(0), m.Var(1))
	return m
}

func newJudge(t *testing.T, m *model.Model, settings ...setting) *verify.Judge {
	solver := testenv.HiGHS(t)
	q := verify.Question{
		User: m, Reference: m, Cutoff: inf, Threads: 1,
		NewLP: func(a model.Arrays) (driver.LP, error) { return search.NewLP(solver, a), nil },
		SolveLP: func(ctx context.Context, a model.Arrays, _ bool) driver.Outcome {
			link := search.Link{Solver: solver}
			defer link.Close()
			out, _ := link.Run(ctx, a, search.Revision{}, driver.Options{Threads: 1})
			return out
		},
	}
	for _, apply := range settings {
		apply(&q)
	}
	return verify.New(q)
}

func cutoff(value float64) setting { return func(q *verify.Question) { q.Cutoff = value } }

func noProver(q *verify.Question) {
	q.NewLP = func(model.Arrays) (driver.LP, error) { return nil, errors.New("no LPs") }
}

func noLPs(q *verify.Question) {
	noProver(q)
	q.SolveLP = func(context.Context, model.Arrays, bool) driver.Outcome { return search.Stopped() }
}

func lazy(accepts bool) setting {
	return func(q *verify.Question) {
		q.Lazy = &driver.Tree{Integer: func(point) ([]driver.Cut, bool) { return nil, accepts }}
	}
}

func knownConvex(q *verify.Question) { q.Objective = convex.New(new(q.Reference.Arrays())) }

// describe gives the status, the value and the bound, and then whatever else a judge holds.
func describe(j *verify.Judge) string {
	text := fmt.Sprintf("%s %.6g %.6g", j.Status, j.Value, j.Bound)
	for _, part := range []struct {
		name    string
		present bool
	}{
		{"certified", j.Certified}, {"duals", j.Duals != nil}, {"farkas", j.Farkas != nil}, {"ray", j.Ray != nil},
		{"needs point", j.NeedsPoint}, {string(j.Stop), j.Stop != ""},
	} {
		if part.present {
			text += ", " + part.name
		}
	}
	return text
}

func optimal(bound float64, p ...float64) claim {
	return claim{Status: driver.Optimal, Point: p, Bound: bound}
}

func withDual(dual float64, p ...float64) claim {
	return claim{Status: driver.Optimal, Point: p, Duals: []float64{dual}}
}

func said(status driver.Status, p ...float64) claim {
	return claim{Status: status, Point: p, Bound: -inf}
}

type weighing struct {
	m        *model.Model
	settings []setting
	// known is offered first, and stopped ends the context.
	known   point
	stopped bool
	claim   claim
	// want describes the answer, and doubt is a part of the error, if there is to be one.
	want, doubt string
}

func (w weighing) run(t *testing.T) {
	j := newJudge(t, w.m, w.settings...)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if w.known != nil {
		if _, err := j.Offer(ctx, w.known); err != nil {
			t.Fatal(err)
		}
	}
	if w.stopped {
		cancel()
	}
	err := j.Weigh(ctx, w.claim)
	doubted := errors.Is(err, driver.ErrNumerical) && strings.Contains(err.Error(), w.doubt)
	if got := describe(j); got != w.want || (err == nil) != (w.doubt == "") || err != nil && !doubted {
		t.Errorf("got %q, %v; want %q, %q", got, err, w.want, w.doubt)
	}
}

func runAll(t *testing.T, weighings map[string]weighing) {
	for name, w := range weighings {
		t.Run(name, w.run)
	}
}

func with(settings ...setting) []setting { return settings }

func TestClaimsAboutIntegerModels(t *testing.T) {
	m := cover(model.Integer, 4)
	gap := func(q *verify.Question) { q.Target.Relative = 0.25 }
	stop := func(bound float64, why driver.Stop) claim {
		return claim{Status: driver.Unknown, Point: point{3, 0}, Bound: bound, Stop: why}
	}
	runAll(t, map[string]weighing{
		"true":              {m: m, claim: optimal(8, 1, 1), want: "optimal 8 8"},
		"nearly whole":      {m: m, claim: optimal(8, 0.9999999, 1), want: "optimal 8 8"},
		"open":              {m: m, claim: optimal(7, 1, 1), want: "unknown 8 7", doubt: "does not meet"},
		"within the gap":    {m: m, settings: with(gap), claim: optimal(7, 1, 1), want: "optimal 8 7"},
		"second best":       {m: m, known: point{1, 1}, claim: optimal(9, 3, 0), want: "unknown 8 -Inf", doubt: "excludes"},
		"bound too good":    {m: m, claim: optimal(8.0001, 1, 1), want: "unknown 8 -Inf", doubt: "excludes"},
		"bound of NaN":      {m: m, claim: optimal(math.NaN(), 1, 1), want: "unknown 8 -Inf", doubt: "does not meet"},
		"point of NaN":      {m: m, claim: optimal(8, math.NaN(), 1), want: "unknown +Inf 8", doubt: "x is NaN"},
		"point off its row": {m: m, claim: optimal(5, 0, 1), want: "unknown +Inf 5", doubt: "row cover"},

		"infeasible":               {m: cover(model.Integer, 0), claim: said(driver.Infeasible), want: "infeasible +Inf +Inf"},
		"infeasible, with a point": {m: m, known: point{3, 0}, claim: said(driver.Infeasible), want: "unknown 9 -Inf", doubt: "excludes"},
		"above the cutoff":         {m: m, settings: with(cutoff(7)), known: point{1, 1}, claim: said(driver.Infeasible), want: "infeasible 8 +Inf"},
		"at the cutoff":            {m: m, settings: with(cutoff(8)), claim: optimal(8, 1, 1), want: "optimal 8 8"},
		"bound at the cutoff":      {m: m, settings: with(cutoff(7)), claim: optimal(7, 3, 0), want: "infeasible 9 7"},

		"node limit":          {m: m, claim: stop(7, driver.StopNodeLimit), want: "unknown 9 7, node-limit"},
		"stop without reason": {m: m, claim: stop(inf, ""), want: "unknown 9 -Inf, done"},
		"stop with no point":  {m: m, claim: claim{Status: driver.Unknown, Bound: inf}, want: "unknown +Inf -Inf, done"},
		"interrupt":           {m: m, stopped: true, claim: stop(10, driver.StopNodeLimit), want: "unknown 9 -Inf, interrupt"},
		"done in time":        {m: m, stopped: true, claim: optimal(8, 1, 1), want: "optimal 8 8"},
	})
}

func TestClaimsThatTouchOnRays(t *testing.T) {
	open := endless(model.Integer)
	capped := changed(endless(model.Integer), func(m *model.Model, _, y model.Var) { m.Add("cap", y.LE(2)) })
	withSet := changed(endless(model.Integer), func(m *model.Model, x, y model.Var) { m.AddSOS(model.SOS{Type: 1, Vars: []model.Var{x, y}}) })
	aimless := changed(endless(model.Integer), func(m *model.Model, _, _ model.Var) { m.Minimize(model.Const(0)) })
	falling := changed(cover(model.Integer, 4), func(m *model.Model, x, _ model.Var) { m.SetBounds(x, -inf, 4) })
	bent := func(m *model.Model, x, y model.Var) { m.MinimizeQuad(model.Mul(x, y).Times(-1)) }
	parabola := changed(endless(model.Integer), func(m *model.Model, x, y model.Var) {
		m.AddQuad("under", model.Square(x).PlusLinear(y.Times(-1)).LE(0))
	})
	freed := func(m *model.Model, x, y model.Var) {
		m.SetBounds(x, -inf, inf)
		m.SetBounds(y, -inf, inf)
	}
	idle := changed(cover(model.Integer, 4), func(m *model.Model, _, _ model.Var) { m.Continuous("idle", -inf, inf) })
	const unbounded, none = "unbounded +Inf -Inf", "unknown +Inf -Inf"
	runAll(t, map[string]weighing{
		"called optimal":        {m: open, claim: optimal(-1, 1, 0), want: unbounded + ", certified, ray"},
		"no time for a ray":     {m: open, stopped: true, claim: optimal(-1, 1, 0), want: "unknown -1 -Inf, interrupt"},
		"no time, and no point": {m: withSet, stopped: true, claim: said(driver.Infeasible), want: "infeasible +Inf +Inf"},
		"called infeasible":     {m: open, claim: said(driver.Infeasible), want: none + ", needs point", doubt: "gives no solution"},
		"with a point":          {m: open, claim: said(driver.Unbounded, 0, 0), want: unbounded + ", certified, ray"},
		"no ray":                {m: capped, claim: said(driver.Unbounded, 3, 2), want: "unknown -3 -Inf", doubt: "has no ray"},
		"open below":            {m: falling, claim: said(driver.Unbounded, 1, 1), want: "unknown 8 -Inf", doubt: "has no ray"},
		"bounded":               {m: cover(model.Integer, inf), claim: said(driver.Unbounded), want: none + ", needs point", doubt: "rule that out"},
		"bounded, with a point": {m: cover(model.Integer, 4), claim: said(driver.Unbounded, 1, 1), want: "unknown 8 -Inf", doubt: "rule that out"},
		"free, at no cost":      {m: idle, claim: said(driver.Unbounded, 1, 1, 0), want: "unknown 8 -Inf", doubt: "rule that out"},
		"curved and free":       {m: changed(changed(endless(model.Integer), bent), freed), settings: with(noLPs), claim: said(driver.Unbounded, 1, 1), want: unbounded},
		"no objective":          {m: aimless, claim: said(driver.Unbounded), want: "infeasible +Inf +Inf"},
		"lazy":                  {m: open, settings: with(lazy(true)), claim: said(driver.Unbounded), want: unbounded},
		"lazy and optimal":      {m: open, settings: with(lazy(true)), claim: optimal(-1, 1, 0), want: "optimal -1 -1"},
		"lazy and infeasible":   {m: open, settings: with(lazy(true)), claim: said(driver.Infeasible), want: "infeasible +Inf +Inf"},
		"curved row":            {m: parabola, claim: said(driver.Unbounded, 1, 1), want: unbounded},
		"curved, infeasible":    {m: parabola, claim: said(driver.Infeasible), want: "infeasible +Inf +Inf"},
		"curved and stopped":    {m: parabola, stopped: true, claim: said(driver.Unbounded, 1, 1), want: "unknown -1 -Inf", doubt: "has no ray"},
		"curved objective":      {m: changed(endless(model.Integer), bent), settings: with(noLPs), claim: said(driver.Unbounded, 1, 1), want: unbounded},
		"curved in a box":       {m: changed(cover(model.Integer, 4), bent), claim: said(driver.Unbounded, 1, 1), want: "unknown -1 -Inf", doubt: "rule that out"},
		"curved LP":             {m: changed(endless(model.Continuous), bent), settings: with(noLPs), claim: said(driver.Unbounded, 1, 1), want: unbounded},
		"curved LP in a box":    {m: changed(cover(model.Continuous, 4), bent), claim: said(driver.Unbounded, 1, 1), want: "unknown -1 -Inf", doubt: "no ray"},
	})
}

func TestClaimsAboutContinuousModels(t *testing.T) {
	m, tight := cover(model.Continuous, 4), cover(model.Continuous, 0.5)
	farkas := claim{Status: driver.Infeasible, Farkas: []float64{1}}
	// The least of x² + y² is 1.8 at (0.6, 1.2), where the dual is 1.2.
	bowl := changed(cover(model.Continuous, inf), func(m *model.Model, x, y model.Var) { m.MinimizeQuad(model.Square(x).Plus(model.Square(y))) })
	runAll(t, map[string]weighing{
		"true":            {m: m, settings: with(noLPs), claim: withDual(2.5, 0, 1.5), want: "optimal 7.5 7.5, certified, duals"},
		"without duals":   {m: m, claim: optimal(7.5, 0, 1.5), want: "optimal 7.5 7.5"},
		"wrong sign":      {m: m, claim: withDual(-2.5, 0, 1.5), want: "unknown 7.5 -Inf", doubt: "do not show"},
		"another vertex":  {m: m, claim: withDual(2.5, 3, 0), want: "unknown 9 -Inf", doubt: "do not show"},
		"refuted":         {m: m, known: point{0, 1.5}, claim: withDual(3, 3, 0), want: "unknown 7.5 -Inf", doubt: "excludes"},
		"off its row":     {m: m, claim: withDual(2.5, 0, 1.4999), want: "unknown +Inf 0", doubt: "row cover"},
		"stopped":         {m: m, stopped: true, claim: withDual(2.5, 0, 1.5), want: "optimal 7.5 7.5, duals"},
		"rough":           {m: cover(model.Continuous, inf), claim: withDual(2.500002, 0, 1.5), want: "optimal 7.5 7.5, certified, duals"},
		"rough, stopped":  {m: cover(model.Continuous, inf), stopped: true, claim: withDual(2.500002, 0, 1.5), want: "optimal 7.5 7.5, duals", doubt: "accurate"},
		"duals of a MILP": {m: cover(model.Integer, 4), claim: withDual(2.5, 1, 1), want: "unknown 8 0", doubt: "does not meet"},

		"infeasible":          {m: tight, settings: with(noLPs), claim: farkas, want: "infeasible +Inf +Inf, certified, farkas"},
		"infeasible, stopped": {m: tight, stopped: true, claim: farkas, want: "infeasible +Inf +Inf, farkas"},
		"ray found":           {m: tight, settings: with(noProver), claim: said(driver.Unbounded), want: "infeasible +Inf +Inf, certified, farkas"},
		"no evidence":         {m: tight, settings: with(noLPs), claim: said(driver.Unbounded), want: "unknown +Inf -Inf", doubt: "no evidence"},
		"no time":             {m: tight, stopped: true, claim: said(driver.Infeasible), want: "unknown +Inf -Inf", doubt: "no evidence"},
		"unbounded":           {m: endless(model.Continuous), claim: said(driver.Infeasible), want: "unbounded +Inf -Inf, certified, ray"},
		"feasible":            {m: m, known: point{3, 0}, claim: farkas, want: "unknown 9 -Inf", doubt: "has a solution"},
		"bounded":             {m: m, claim: said(driver.Unbounded, 3, 0), want: "unknown 9 -Inf", doubt: "no ray"},

		"convex":           {m: bowl, settings: with(knownConvex), claim: withDual(1.2, 0.6, 1.2), want: "optimal 1.8 1.8, certified, duals"},
		"convex, short":    {m: bowl, settings: with(knownConvex), claim: withDual(1.2, 1, 1), want: "unknown 2 -Inf", doubt: "do not show"},
		"convex unbounded": {m: bowl, settings: with(knownConvex), claim: said(driver.Unbounded, 1, 1), want: "unknown 2 -Inf", doubt: "no ray"},
		"perhaps local":    {m: bowl, claim: withDual(1.2, 0.6, 1.2), want: "unknown 1.8 -Inf", doubt: "local"},
	})
}

func TestAnInfeasibleClaimWithoutARayNeedsTheProver(t *testing.T) {
	j := newJudge(t, cover(model.Continuous, 4), noLPs)
	err := j.Weigh(t.Context(), said(driver.Infeasible))
	if err == nil || j.Certified {
		t.Errorf("got %s, %v", describe(j), err)
	}
}

func TestTheBoundOfAnLPIsItsValueExactly(t *testing.T) {
	m := changed(cover(model.Continuous, 4), func(m *model.Model, x, y model.Var) { m.Minimize(x.Times(0.3).PlusTerm(0.5, y)) })
	j := newJudge(t, m)
	err := j.Weigh(t.Context(), withDual(0.25, 0, 1.5))
	if err != nil || !j.Certified || j.Bound != 0.75 {
		t.Errorf("got %+v, %v", j.Answer, err)
	}
}

func TestWorkAddsUpAndOutlivesAClaim(t *testing.T) {
	j := newJudge(t, endless(model.Integer))
	_ = j.Weigh(t.Context(), claim{Status: driver.Unbounded, Nodes: 2, Iterations: 30})
	err := j.Weigh(t.Context(), claim{Status: driver.Unbounded, Point: point{0, 0}, Nodes: 3, Iterations: 40})
	if err != nil || j.NeedsPoint || j.Nodes != 5 || j.Iterations != 70 {
		t.Errorf("got %+v, %v", j.Answer, err)
	}
}
