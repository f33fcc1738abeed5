package backendtest

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/model"
)

// marketSplit has points that are easy to find, and an optimum that no solver
// proves in minutes. Its bound stays near 0.
func marketSplit() *model.Model {
	rng := rand.New(rand.NewPCG(6, 1))
	m := model.New("market split")
	x, miss := m.Binaries("x", 60), m.Vars2("miss", model.Continuous, 0, model.Inf, 2, 7)
	for i := range 7 {
		weights, total := make([]int, len(x)), 0
		for j := range weights {
			weights[j] = rng.IntN(100)
			total += weights[j]
		}
		m.Add("split", model.Dot(weights, x).Plus(miss[0][i]).Minus(miss[1][i]).EQ(float64(total/2)), i)
	}
	// Solvers rewrite variables without a lower bound, and must undo that in callbacks.
	free, below := m.Continuous("free", -model.Inf, model.Inf), m.Continuous("below", -model.Inf, 5)
	m.Add("free", free.Plus(x[0]).EQ(-2))
	m.Add("below", model.EQ(below, free))
	m.Minimize(model.Sum(slices.Concat(miss...)...))
	return m
}

func stopping(s suite) {
	m := marketSplit()
	if r := s.solve(m, backends.TimeLimit(200*time.Millisecond)); r.Stop != backends.StopTimeLimit || r.Status == backends.Optimal {
		s.Errorf("at the time limit: %s, %s", r.Status, r.Stop)
	}
	session := backends.Open(s.solver, m)
	defer session.Close()
	for range 2 {
		ctx, cancel := context.WithCancel(s.Context())
		if s.able.Batch {
			time.AfterFunc(200*time.Millisecond, cancel)
		}
		r, err := session.Solve(ctx, backends.OnSolution(func(model.Point) { cancel() }))
		cancel()
		if err != nil {
			s.Fatal(err)
		}
		hasPoint := r.Status == backends.Feasible && m.Check(r.Point, 2e-6) == nil
		tooSoon := s.able.Batch && r.Status == backends.Unknown
		if r.Stop != backends.StopInterrupt || !hasPoint && !tooSoon || r.Bound > 1e-6 {
			s.Errorf("cancelled at the first point: %s, %s, bound %v", r.Status, r.Stop, r.Bound)
		}
		r, err = session.Solve(ctx)
		if err != nil || r.Status != backends.Unknown || r.Stop != backends.StopInterrupt {
			s.Errorf("cancelled beforehand: %+v, %v", r, err)
		}
	}
	if r, err := session.Solve(s.Context(), backends.Relax()); err != nil || r.Status != backends.Optimal {
		s.Errorf("the session does not work after being stopped: %+v, %v", r, err)
	}
}

func start(s suite) {
	m := knapsack()
	s.expect(m, s.solve(m, backends.Start(model.Point{1, 0, 0, 0, 0})), knapsackOptimum, true)
	r := s.solve(m, backends.Start(model.Point{1, 1, 1, 1, 1}))
	s.expect(m, r, knapsackOptimum, true)
	if !strings.Contains(strings.Join(r.Warnings, ""), "capacity") {
		s.Errorf("an infeasible start gave the warnings %q", r.Warnings)
	}
	stopped, cancel := context.WithCancel(s.Context())
	cancel()
	if r, err := backends.Solve(stopped, s.solver, m, backends.Start(model.Point{1, 0, 0, 0, 0})); err != nil || r.Status != backends.Feasible || r.Objective != 104 {
		s.Errorf("a stopped solve did not return its start: %+v, %v", r, err)
	}
	if r, err := backends.Solve(stopped, s.solver, m, backends.Start(model.Point{1, 1, 1, 1, 1})); err != nil || r.HasSolution() {
		s.Errorf("an infeasible start came back as the answer: %+v, %v", r, err)
	}
}

func options(s suite) {
	m := knapsack()
	for _, threads := range []int{1, 2, 1} {
		s.expect(m, s.solve(m, backends.Threads(threads), backends.Seed(threads), backends.Tolerance(1e-8)), knapsackOptimum, true)
	}
	if r := s.solve(m, backends.Gap(0.5)); r.Status != backends.Optimal || r.Bound < knapsackOptimum-1e-6 || r.Bound > 1.5*r.Objective {
		s.Errorf("with a gap: %s %v, bound %v", r.Status, r.Objective, r.Bound)
	}
	for _, bad := range []backends.Option{backends.Native("no_such_option", 1), backends.Gap(-1), backends.Threads(-1), backends.TimeLimit(-1)} {
		if _, err := backends.Solve(s.Context(), s.solver, m, bad); !errors.Is(err, backends.ErrOption) {
			s.Errorf("%+v gave %v", backends.Collect(bad), err)
		}
	}
}

func listening(s suite) {
	m := marketSplit()
	if s.able.Batch {
		m = knapsack()
	}
	ctx, cancel := context.WithCancel(s.Context())
	defer cancel()
	lines, nodes := 0, int64(0)
	_, err := backends.Solve(ctx, s.solver, m, backends.OnLog(func(string) { lines++ }), backends.OnProgress(func(p backends.Progress) {
		nodes = p.Nodes
		if nodes > 10 {
			cancel()
		}
	}))
	if err != nil || lines == 0 || nodes <= 10 && !s.able.Batch {
		s.Errorf("%d log lines, %d nodes, error %v", lines, nodes, err)
	}
	defer func() {
		if got := recover(); got != "from a callback" {
			s.Errorf("a panic in a callback came out as %v", got)
		}
	}()
	s.solve(m, backends.OnSolution(func(model.Point) { panic("from a callback") }))
}

func concurrent(s suite) {
	m := knapsack()
	var wg sync.WaitGroup
	for range 4 {
		wg.Go(func() {
			for range 10 {
				if r, err := backends.Solve(s.Context(), s.solver, m); err != nil || r.Objective != knapsackOptimum {
					s.Errorf("%+v, %v", r, err)
				}
			}
		})
	}
	wg.Wait()
}
