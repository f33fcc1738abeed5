// Package process runs a solver's command so that nothing of it outlives the call.
package process

import (
	"context"
	"errors"
	"os/exec"
	"runtime"
	"time"
)

// Command is a program to run. It gets no shell, and an empty standard input.
type Command struct {
	Path string
	Args []string
	// Dir is the working folder. If it is empty, that is the caller's.
	Dir string
	// HasLimit says that the program knows of the context's deadline, and should end by itself.
	HasLimit bool
	// OnLine, if set, hears each line of standard output and standard error.
	OnLine func(line string)
}

// Ending is how a program ended.
type Ending struct {
	// Output is the end of what it printed.
	Output string
	// Failure is nil if its exit status was 0.
	Failure error
	// Interrupted says that it was asked to stop, and Killed that it then had to be made to.
	Interrupted, Killed bool
}

const (
	// overrun is how long after its own limit a program is interrupted.
	overrun = 1100 * time.Millisecond
	// patience is how long after the context's end a program is killed.
	patience = 1600 * time.Millisecond
	// drain is how long the program's children may keep its output open after it has ended.
	drain = 200 * time.Millisecond
)

// Run runs a command to its end, or until soon after ctx ends. It returns an error only
// if the program cannot be started.
func Run(ctx context.Context, c Command) (Ending, error) {
	output := &transcript{onLine: c.OnLine}
	cmd := exec.Command(c.Path, c.Args...)
	cmd.Dir = c.Dir
	cmd.Stdout, cmd.Stderr = output, output
	cmd.WaitDelay = drain
	cmd.SysProcAttr = ownGroup()

	// On Linux the program is killed when the thread that started it ends.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	if err := cmd.Start(); err != nil {
		return Ending{}, err
	}
	defer kill(cmd.Process)

	var failure error
	done := make(chan struct{})
	go func() {
		defer close(done)
		failure = cmd.Wait()
	}()
	ending := await(ctx, cmd, done, c.HasLimit)
	if !errors.Is(failure, exec.ErrWaitDelay) {
		ending.Failure = failure
	}
	ending.Output = output.finish()
	return ending, nil
}

// await returns once done is closed. After ctx has ended, it sees to that.
func await(ctx context.Context, cmd *exec.Cmd, done <-chan struct{}, hasLimit bool) (ending Ending) {
	select {
	case <-done:
		return ending
	case <-ctx.Done():
	}
	var wait time.Duration
	if hasLimit && errors.Is(ctx.Err(), context.DeadlineExceeded) {
		wait = overrun
	}
	toInterrupt, toKill := time.After(wait), time.After(patience)
	for {
		select {
		case <-done:
			return ending
		case <-toInterrupt:
			ending.Interrupted = true
			interrupt(cmd.Process)
		case <-toKill:
			ending.Killed = true
			kill(cmd.Process)
		}
	}
}
