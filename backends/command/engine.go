package command

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/milp/milp/backends/command/internal/process"
	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/backends/internal/detached"
	"github.com/milp/milp/model"
)

// engine writes the model afresh for every run.
type engine struct {
	program program
	path    string
	a       model.Arrays
}

func (e *engine) Abilities() driver.Abilities {
	return driver.Abilities{Batch: true, SecondPath: e.isKnown()}
}

// isKnown reports whether we, and not the user, wrote the command line.
func (e *engine) isKnown() bool {
	_, users := e.program.(template)
	return !users
}

func (*engine) Assistant() driver.Solver { return highs.New() }

func (e *engine) Load(a model.Arrays) error { return e.Update(a) }

func (e *engine) AddRows(a model.Arrays, _ int) error { return e.Update(a) }

func (e *engine) Update(a model.Arrays) error {
	e.a = detached.Copy(a)
	return nil
}

func (*engine) Close() {}

func (e *engine) Run(ctx context.Context, o driver.Options) (driver.Outcome, error) {
	j, err := newJob(ctx, &e.a, o)
	if err != nil {
		return stopped(), err
	}
	defer os.RemoveAll(j.folder)

	args, err := e.program.arguments(j)
	if err != nil {
		return stopped(), err
	}
	err = j.writeModel(ctx)
	if ctx.Err() != nil {
		return stopped(), nil
	}
	if err != nil {
		return stopped(), err
	}
	command := process.Command{Path: e.path, Args: args, HasLimit: j.hasLimit, OnLine: o.OnLog}
	if e.isKnown() {
		command.Dir = j.folder // a user's line may name files in the working folder
	}
	j.Ending, err = process.Run(ctx, command)
	if err != nil {
		return stopped(), fmt.Errorf("starting the command: %w", err)
	}
	out, err := e.conclude(ctx, j)
	out.Ignored = append(out.Ignored, e.program.ignored(o)...)
	if err == nil && out.Point != nil && o.OnSolution != nil && j.isInteger {
		o.OnSolution(slices.Clone(out.Point))
	}
	return out, err
}

// conclude returns the claim of a run that has ended, well or badly.
func (e *engine) conclude(ctx context.Context, j *job) (driver.Outcome, error) {
	if j.Killed {
		option := "of stopping early"
		if j.isOverdue() {
			option = "time limit"
		}
		out := stopped()
		out.Ignored = []string{option + ": " + filepath.Base(e.path) + " did not stop, and was killed"}
		return out, nil
	}
	out, err := e.program.read(context.WithoutCancel(ctx), j)
	switch {
	case j.Interrupted && err != nil:
		return stopped(), nil
	case j.Failure != nil && !j.Interrupted && (err != nil || out.Stop != driver.StopTimeLimit):
		// Some solvers count reaching their time limit as a failure.
		return stopped(), e.failure(j, fmt.Errorf("ended with %w", j.Failure))
	case err != nil:
		return stopped(), e.failure(j, err)
	case out.Status == driver.Infeasible && (ctx.Err() != nil || j.isOverdue()):
		// CBC says so of a model whose preprocessing was cut short.
		out = stopped()
		out.Stop = driver.StopTimeLimit
	}
	return out, nil
}

// failure words an error for the user. A known solver may do better with other settings.
func (e *engine) failure(j *job, cause error) error {
	err := fmt.Errorf("%s %w%s", filepath.Base(e.path), cause, lastWords(j.Output))
	if e.isKnown() {
		return fmt.Errorf("%w: %w", driver.ErrNumerical, err)
	}
	return err
}

// lastWords returns the end of a program's output, to follow an error.
func lastWords(output string) string {
	const shown = 5
	lines := strings.FieldsFunc(output, func(r rune) bool { return r == '\n' })
	if len(lines) == 0 {
		return ""
	}
	text := "; its last words were:"
	for _, line := range lines[max(len(lines)-shown, 0):] {
		text += fmt.Sprintf("\n  %.200s", line)
	}
	return text
}

// stopped returns the claim of a run that has found out nothing.
func stopped() driver.Outcome { return driver.Outcome{Status: driver.Unknown, Bound: -model.Inf} }
