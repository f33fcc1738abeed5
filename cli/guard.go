package cli

import (
	"context"
	"errors"
	"os"

	"github.com/milp/milp/cli/internal/guard"
	"github.com/milp/milp/cli/internal/progress"
)

// guarded does work that holds a whole model in a second process. Go cannot recover
// from running out of memory, so only another process can turn that into an error.
// The task, such as "the export", is the subject of that error.
func (a *app) guarded(ctx context.Context, task string, work func() error) error {
	return a.guardedInView(ctx, task, progress.New(a.stderr, true), work)
}

// guardedInView is guarded, with a display for the progress of a search.
func (a *app) guardedInView(ctx context.Context, task string, display *progress.Display, work func() error) error {
	if a.parent != nil || os.Getenv(oneProcessVariable) != "" {
		return work()
	}
	outcome, err := guard.Run(ctx, guard.Job{Args: a.args, Stderr: display, Stray: display, Display: display})
	switch {
	case err != nil:
		return work() // no process can be started here
	case outcome.Exit != nil:
		_, _ = a.stdout.Write(outcome.Stdout) // which keeps its error
		return ended(*outcome.Exit)
	case ctx.Err() != nil:
		return ctx.Err()
	}
	return errors.New(task + " " + outcome.Death.What)
}
