package verify_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/verify"
	"github.com/milp/milp/model"
)

// charged has a flow of 2 to 9, which costs 1 a unit and needs a binary that costs 10.
func charged() *model.Model {
	m := model.New("charged")
	flow, open := m.Continuous("flow", 0, 9), m.Binary("open")
	m.Add("demand", flow.GE(2))
	m.Add("link", flow.PlusTerm(-1e8, open).LE(0))
	m.Minimize(flow.PlusTerm(10, open))
	return m
}

func TestAPointIsMadeExactOrRefused(t *testing.T) {
	squared := changed(charged(), func(m *model.Model, x, _ model.Var) { m.MinimizeQuad(model.Square(x)) })
	for name, c := range map[string]struct {
		m         *model.Model
		settings  []setting
		raw, want point
	}{
		"exact":                   {charged(), nil, point{5, 1}, point{5, 1}},
		"rounding is cheap":       {charged(), nil, point{5, 1 - 1e-7}, point{5, 1}},
		"rounding is dear":        {charged(), nil, point{5, 1 - 3e-7}, point{2, 1}},
		"a hair inside":           {charged(), nil, point{2.000001, 1}, point{2, 1}},
		"a hair outside":          {charged(), nil, point{1.999999, 1}, point{2, 1}},
		"far outside":             {charged(), nil, point{1, 1}, point{2, 1}},
		"a leak":                  {charged(), nil, point{2, 2e-8}, nil},
		"no LP":                   {charged(), with(noLPs), point{1.999999, 1}, point{1.999999, 1}},
		"the separator agrees":    {charged(), with(lazy(true)), point{1, 1}, point{2, 1}},
		"the separator objects":   {charged(), with(lazy(false)), point{1, 1}, nil},
		"quadratic":               {squared, nil, point{2.000001, 1}, point{2.000001, 1}},
		"an LP's is not polished": {cover(model.Continuous, 4), nil, point{1, 0.5}, nil},
	} {
		j := newJudge(t, c.m, c.settings...)
		got, err := j.Offer(t.Context(), c.raw)
		if !slices.Equal(got, c.want) || !slices.Equal(j.Point, c.want) || (err == nil) != (c.want != nil) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestAPointMustFitTheUsersModelAndItsExpansion(t *testing.T) {
	user := changed(cover(model.Integer, 4), func(m *model.Model, x, _ model.Var) { m.Add("user's", x.LE(2)) })
	reference := changed(cover(model.Integer, 4), func(m *model.Model, _, y model.Var) { m.Add("added", y.LE(2)) })
	j := newJudge(t, reference, func(q *verify.Question) { q.User = user })
	for name, p := range map[string]point{"user's": {3, 3}, "added": {1, 3}} {
		if _, err := j.Offer(t.Context(), p); err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("%v: got %v", p, err)
		}
	}
}

func TestTheBestSolutionHeardIsKept(t *testing.T) {
	j := newJudge(t, cover(model.Integer, 4))
	if j.Hear(point{0, 1}) != nil || !math.IsInf(j.Heard(), 1) {
		t.Error("a point that is no solution was heard")
	}
	for _, p := range []point{{3, 0}, {1, 1.0000001}, {0, 2}} {
		if j.Hear(p) == nil {
			t.Errorf("%v was not heard", p)
		}
	}
	if j.Heard() != 8 || j.Point != nil {
		t.Errorf("heard %v, and kept %v", j.Heard(), j.Point)
	}
	err := j.Weigh(t.Context(), optimal(9, 3, 0))
	if got := describe(j); err == nil || got != "unknown 8 -Inf" || j.Heard() != 8 {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestABetterSolutionOverturnsAClaim(t *testing.T) {
	j := newJudge(t, cover(model.Integer, 4))
	if err := j.Weigh(t.Context(), optimal(10, 0, 2)); err != nil {
		t.Fatal(err)
	}
	_ = j.Weigh(t.Context(), claim{Status: driver.Unknown, Point: point{4, 0}, Bound: 3})
	if got := describe(j); got != "optimal 10 10, done" {
		t.Errorf("after a worse solution and bound: %s", got)
	}
	_, _ = j.Offer(t.Context(), point{3, 0})
	if got := describe(j); got != "unknown 9 -Inf" {
		t.Errorf("after a better solution: %s", got)
	}
}

func TestWhatWasHeardDoesNotReplaceAnEqualSolution(t *testing.T) {
	j := newJudge(t, cover(model.Continuous, 4))
	j.Hear(point{0, 1.4999999})
	err := j.Weigh(t.Context(), optimal(7.5, 0, 1.5))
	if err != nil || j.Value != 7.5 || j.Heard() != 7.5 {
		t.Errorf("got %+v, %v, having heard %v", j.Answer, err, j.Heard())
	}
}
