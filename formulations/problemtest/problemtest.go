// Package problemtest tests a problem's formulations and methods against brute
// force and against each other. [Check] does it all; the rest are its parts.
package problemtest

import (
	"bytes"
	"context"
	"io"
	"math"
	"os"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/formulations"
)

// Solve solves an instance, and checks that the result agrees with the evaluator.
// The time limit only ends a test that would otherwise hang.
func Solve[I, S any](t testing.TB, p *formulations.Problem[I, S], in I, o formulations.Options) *formulations.Result[S] {
	t.Helper()
	if o.TimeLimit == 0 {
		o.TimeLimit = hangLimit
	}
	r, err := p.Solve(t.Context(), in, o)
	if err != nil {
		t.Fatalf("%s: %v\n%+v", label(o), err, in)
	}
	if r.Solution != nil {
		if _, err := p.Evaluate(in, *r.Solution); err != nil {
			t.Fatalf("%s: %v\n%+v", label(o), err, in)
		}
	}
	return r
}

func label(o formulations.Options) string {
	text := o.Method + o.Formulation
	if o.Solver != nil {
		text += " on " + o.Solver.Name()
	}
	if o.NoStart {
		text += " with no start"
	}
	return text
}

// Proves checks that a way of solving proves the optimum. An infinite one means
// that the instance is infeasible.
func Proves[I, S any](t testing.TB, p *formulations.Problem[I, S], in I, o formulations.Options, optimum float64) {
	t.Helper()
	r := Solve(t, p, in, o)
	if math.IsInf(optimum, 0) && r.Status == backends.Infeasible {
		return
	}
	if r.Status != backends.Optimal || !near(*r.Objective, optimum, 2e-6) || !near(*r.Bound, optimum, 3e-6) {
		t.Fatalf("%s: got %s %+v with trace %v, want %v\n%+v", label(o), r.Status, r.Solution, values(r.Trace), optimum, in)
	}
}

// near allows for the rounding of large sums too.
func near(a, b, tolerance float64) bool {
	return a == b || math.Abs(a-b) <= tolerance+1e-11*min(math.Abs(a), math.Abs(b))
}

func values(trace []formulations.Progress) (list []float64) {
	for _, p := range trace {
		for _, x := range []*float64{p.Objective, p.Bound} {
			list = append(list, math.NaN())
			if x != nil {
				list[len(list)-1] = *x
			}
		}
	}
	return list
}

// Reaches checks that a heuristic gets to a target, and stops it there.
func Reaches[I, S any](t testing.TB, p *formulations.Problem[I, S], in I, o formulations.Options, target float64) *formulations.Result[S] {
	t.Helper()
	goal, err := p.GoalOf(t.Context(), in)
	if err != nil {
		t.Fatal(err)
	}
	met := func(x *float64) bool {
		return x != nil && (goal.Maximize && *x >= target || !goal.Maximize && *x <= target)
	}
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	o.OnProgress = func(now formulations.Progress) {
		if met(now.Objective) {
			stop()
		}
	}
	r, err := p.Solve(ctx, in, o)
	if err != nil || !met(r.Objective) {
		t.Fatalf("%s did not reach %v: %v, %+v\n%+v", label(o), target, err, r, in)
	}
	return r
}

// Fuzz fuzzes a reader from sample files. What it accepts must be a valid instance.
func Fuzz[I interface{ Validate() error }](f *testing.F, read func(context.Context, io.Reader, string) (I, error), samples ...string) {
	for _, path := range samples {
		data, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if in, err := read(t.Context(), bytes.NewReader(data), "fuzz"); err == nil {
			if err := in.Validate(); err != nil {
				t.Fatal(err)
			}
		}
	})
}
