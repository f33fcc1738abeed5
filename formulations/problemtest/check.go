package problemtest

import (
	"cmp"
	"encoding/json"
	"fmt"
	"iter"
	"math"
	"os"
	"testing"
	"time"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/formulations"
)

// Suite says what [Check] runs.
type Suite[I, S any] struct {
	// Instances must be small enough to prove.
	Instances []I
	// Candidates, if set, yields every solution that could be best, valid or not.
	// Without it the formulations are only held against each other.
	Candidates func(I) iter.Seq[S]
	// Solvers is HiGHS by default. One that is missing skips the test, or fails it
	// if the variable CI is true.
	Solvers []backends.Solver
	// MethodLimit is the time that each dedicated method gets, 100 ms by default.
	MethodLimit time.Duration
}

// Check validates the description, and then, for each instance, that:
//   - each formulation proves the same optimum on each solver, with no start to hide
//     a wrong model, and that brute force finds that optimum too;
//   - no method, and no heuristic formulation, claims anything against that optimum;
//   - each solution has the same objective once written as JSON and read back.
//
// A formulation with an objective of its own need only give valid solutions.
func Check[I, S any](t testing.TB, p *formulations.Problem[I, S], suite Suite[I, S]) {
	t.Helper()
	if err := p.Validate(); err != nil {
		t.Fatal(err)
	}
	if len(suite.Instances) == 0 {
		t.Fatal("the suite has no instances")
	}
	if len(suite.Solvers) == 0 {
		suite.Solvers = []backends.Solver{highs.New()}
	}
	for _, solver := range suite.Solvers {
		if _, err := solver.Version(); err != nil && os.Getenv("CI") == "true" {
			t.Fatal(err)
		} else if err != nil {
			t.Skip(err)
		}
	}
	for i, in := range suite.Instances {
		c := checker[I, S]{p: p, in: in, sign: signOf(t, p, in)}
		if suite.Candidates != nil {
			optimum := c.sign * BruteForce(t, p, in, suite.Candidates(in))
			c.claims = []claim{{who: "brute force", reached: optimum, floor: optimum}}
		}
		if err := c.runAll(t, suite); err != nil {
			t.Errorf("instance %d: %v\n%+v", i, err, in)
		}
	}
}

// claim holds the value of a solution and a bound, times the sign of the goal.
type claim struct {
	who            string
	reached, floor float64
}

type checker[I, S any] struct {
	p      *formulations.Problem[I, S]
	in     I
	sign   float64
	claims []claim
}

func (c *checker[I, S]) runAll(t testing.TB, suite Suite[I, S]) error {
	for _, f := range c.p.Formulations {
		for _, solver := range suite.Solvers {
			o := formulations.Options{Formulation: f.Name, Solver: solver, NoStart: true, TimeLimit: hangLimit}
			if f.Heuristic {
				o.NoStart, o.TimeLimit = false, cmp.Or(suite.MethodLimit, methodLimit)
			}
			if err := c.run(t, o, !f.Heuristic, f.Objective != nil); err != nil {
				return err
			}
		}
	}
	for _, m := range c.p.Methods {
		o := formulations.Options{Method: m.Name, TimeLimit: cmp.Or(suite.MethodLimit, methodLimit)}
		if m.NeedsSolver && m.Name != "auto" {
			o.Solver = suite.Solvers[0]
		}
		if err := c.run(t, o, false, false); err != nil {
			return err
		}
	}
	return nil
}

const (
	methodLimit = 100 * time.Millisecond
	// hangLimit only ends a test that would otherwise hang.
	hangLimit = 2 * time.Minute
)

func (c *checker[I, S]) run(t testing.TB, o formulations.Options, exact, ownObjective bool) error {
	r, err := c.p.Solve(t.Context(), c.in, o)
	if err == nil && r.Solution != nil {
		err = c.roundTrip(*r.Solution)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", label(o), err)
	}
	now := claim{who: label(o), reached: math.Inf(1), floor: math.Inf(-1)}
	if r.Objective != nil {
		now.reached = c.sign * *r.Objective
	}
	if r.Bound != nil {
		now.floor = c.sign * *r.Bound
	}
	switch {
	case r.Status == backends.Infeasible:
		now.floor = math.Inf(1)
	case r.Status == backends.Unbounded:
		now.reached = math.Inf(-1)
	case exact && r.Status != backends.Optimal && r.Stop == backends.StopDone:
		return fmt.Errorf("%s ends %s, with the bound %v and a best solution of %v: the model allows too much, or Decode or Evaluate does not match it",
			now.who, r.Status, c.sign*now.floor, c.sign*now.reached)
	case exact && r.Status != backends.Optimal:
		return fmt.Errorf("%s proved nothing in %v", now.who, o.TimeLimit)
	}
	if ownObjective {
		return nil
	}
	for _, earlier := range c.claims {
		if err := cmp.Or(c.refute(now, earlier), c.refute(earlier, now)); err != nil {
			return err
		}
	}
	c.claims = append(c.claims, now)
	return nil
}

// refute reports a solution of b that a has ruled out.
func (c *checker[I, S]) refute(a, b claim) error {
	switch {
	case b.reached >= a.floor || near(b.reached, a.floor, 3e-6):
		return nil
	case math.IsInf(a.floor, 1):
		return fmt.Errorf("%s finds no solution, but %s has one of %v", a.who, b.who, c.sign*b.reached)
	}
	return fmt.Errorf("%s finds nothing better than %v, but %s has a solution of %v", a.who, c.sign*a.floor, b.who, c.sign*b.reached)
}

func (c *checker[I, S]) roundTrip(s S) error {
	want, err := c.p.Evaluate(c.in, s)
	if err != nil {
		return err
	}
	var back S
	text, err := json.Marshal(s)
	if err == nil {
		err = json.Unmarshal(text, &back)
	}
	if err != nil {
		return fmt.Errorf("the solution does not go through JSON: %w", err)
	}
	if got, err := c.p.Evaluate(c.in, back); err != nil || !near(got, want, 1e-9) {
		return fmt.Errorf("the solution of %v is another once read back from its JSON, %s; are its fields exported?", want, text)
	}
	return nil
}
