package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/cli/internal/guard"
	"github.com/milp/milp/compare"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/figure"
)

// conclude ends a solve as its child did, or with what the child left behind.
func (a *app) conclude(ctx context.Context, r request, o *guard.Outcome, f *solveFlags) error {
	if o.Exit != nil {
		_, _ = a.stdout.Write(o.Stdout) // which keeps its error
		return ended(*o.Exit)
	}
	if f.verbose {
		fmt.Fprint(a.stderr, o.Death.Dump)
	}
	record, found, err := a.rescue(ctx, r, o)
	if err != nil {
		return err
	}
	return a.tellOfFailure(record, found, a.show(record, found, nil, f.json, f.output))
}

// tellOfFailure follows a result that a crash has cut short. It takes the error from showing
// that, and returns the command's.
func (a *app) tellOfFailure(record *compare.Record, found *answer, err error) error {
	switch {
	case record.Error == "":
	case found != nil:
		fmt.Fprintf(a.stderr, "%s: %s; this is the best answer until then\n", a.name, record.Error)
	case errors.Is(err, errNoSolution):
		return errors.New(record.Error + ", with no solution yet")
	}
	return err
}

// rescue makes a result of what a child had told when it died.
func (a *app) rescue(ctx context.Context, r request, o *guard.Outcome) (*compare.Record, *answer, error) {
	if o.Instance == nil && ctx.Err() != nil {
		return nil, nil, ctx.Err()
	}
	if o.Instance == nil {
		return nil, nil, errors.New("reading the instance " + o.Death.What)
	}
	var record *compare.Record
	if o.Solved != nil {
		record = a.newRecord(r, *o.Instance, *o.Solved)
		record.Notes = append(record.Notes, "the work that follows the search "+o.Death.What)
	} else {
		record = a.newRecord(r, *o.Instance, unfinished(r, o))
		what := fmt.Sprintf("the search %s after %.1f s", o.Death.What, o.Seconds)
		if o.Death.Cause == guard.Crashed || o.Death.Cause == guard.OutOfMemory {
			record.Error = what
		} else {
			record.Notes = append(record.Notes, what)
		}
	}
	if record.Objective == nil {
		return record, nil, nil
	}
	found, err := a.recheck(context.WithoutCancel(ctx), r, o, record.Formulation)
	if err != nil {
		// The evaluator accepted this solution in the child; only the wording is lost.
		record.Notes = append(record.Notes, "the solution can be given only as JSON: "+err.Error())
		found = &answer{
			objective: *record.Objective, solution: o.Solution, text: string(o.Solution) + "\n",
			plot:  func() (figure.Figure, error) { return figure.Figure{}, err },
			write: func(string, io.Writer) error { return err },
		}
	}
	record.Objective = &found.objective
	return record, found, nil
}

// unfinished never claims a proof, even if the bound has met the solution: the
// search had not finished checking it.
func unfinished(r request, o *guard.Outcome) formulations.Summary {
	s := formulations.Summary{
		Method: r.run.Method, Formulation: r.run.Formulation, Backend: r.run.Backend, Status: backends.Unknown,
		Maximize: o.Maximize, Seconds: math.Round(o.Seconds*1e4) / 1e4, Trace: o.Trace,
		Stop: map[guard.Cause]backends.Stop{
			guard.Crashed: compare.StopCrash, guard.OutOfMemory: compare.StopMemoryLimit,
			guard.Overran: backends.StopTimeLimit, guard.DeafToInterrupt: backends.StopInterrupt,
		}[o.Death.Cause],
	}
	if n := len(o.Trace); n > 0 {
		s.Bound = o.Trace[n-1].Bound
		if o.Solution != nil {
			s.Status, s.Objective, s.FoundBy = backends.Feasible, o.Trace[n-1].Objective, o.FoundBy
		}
	}
	if s.Method == "auto" {
		s.Method = cmp.Or(s.FoundBy, s.Method)
	}
	if caveat := find(r.problem.formulations, s.Formulation).caveat; caveat != "" {
		s.Notes = []string{caveat}
	}
	return s
}

// recheck reads the instance again, and has the evaluator judge the solution here.
func (a *app) recheck(ctx context.Context, r request, o *guard.Outcome, formulation string) (found *answer, err error) {
	if info, err := os.Stat(r.run.Input); r.run.Input == dash || err == nil && !info.Mode().IsRegular() && !info.IsDir() {
		return nil, errors.New("the input is a stream, and cannot be read a second time")
	}
	a.rereading = true
	defer func() { a.rereading = false }()
	err = withoutPanic(func() error {
		in, err := r.problem.load(ctx, r.args, r.run.Params)
		if err == nil {
			found, err = in.checkJSON(o.Solution, formulation)
		}
		return err
	})
	return found, err
}

// withoutPanic keeps a fault in a problem's own code from costing the answer.
func withoutPanic(do func() error) (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("panic: %v", r)
		}
	}()
	return do()
}
