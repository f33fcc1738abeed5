// Package cli makes a command of any problems:
//
//	func main() { cli.Main("sites", cli.Problem(ufl.Problem())) }
//
// The command has solve, export, check, verify, compare, report, convert, inspect, list
// and setup, for those problems and for MPS and LP files.
package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"time"

	"golang.org/x/term"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/worker"
	"github.com/milp/milp/cli/internal/fileproblem"
	"github.com/milp/milp/cli/internal/guard"
	"github.com/milp/milp/formulations"
)

// The exit statuses.
const (
	exitSolution   = 0
	exitError      = 1
	exitUsage      = 2
	exitNoSolution = 3
)

// Option adds something to the command.
type Option func(*app)

// Problem adds a problem. If its description is wrong, the command says so as it starts.
func Problem[I, S any](p *formulations.Problem[I, S]) Option {
	return func(a *app) {
		switch err := p.Validate(); {
		case err != nil:
			a.faults = append(a.faults, err)
		case p.Name == fileproblem.Name || p.Name == "help":
			a.faults = append(a.faults, fmt.Errorf("no problem can be named %q", p.Name))
		case slices.Contains(a.problemNames(), p.Name):
			a.faults = append(a.faults, fmt.Errorf("two problems are named %q", p.Name))
		default:
			a.problems = append(a.problems, register(p))
		}
	}
}

// Solver adds a backend of your own to those that come with this module.
func Solver(s backends.Solver) Option {
	return func(a *app) {
		if err := a.addSolver(s); err != nil {
			a.faults = append(a.faults, err)
		}
	}
}

// Main runs the command of that name on the program's arguments, and exits.
//
// A solve, and its solver, run in further copies of the program, so that no crash can
// take the best answer with it. What main does before it calls Main is therefore
// done again there, and must give the same problems and solvers.
func Main(name string, options ...Option) {
	a := &app{name: name, args: os.Args[1:], stdout: &output{w: os.Stdout}, stderr: os.Stderr, solvers: builtInSolvers()}
	for _, apply := range options {
		apply(a)
	}
	worker.Serve(a.ownSolvers...)
	ctx, interrupt := context.WithCancel(context.Background())
	a.parent = guard.Attach(interrupt)
	if a.parent != nil {
		a.stdout.w, a.stderr = a.parent.Streams()
	}
	a.handleSignals(interrupt)
	end := a.execute(ctx)
	if a.parent != nil {
		a.parent.Exit(end)
	} else if end.Message != "" {
		fmt.Fprintf(a.stderr, "%s: %s\n", a.name, end.Message)
	}
	os.Exit(end.Status)
}

type app struct {
	name     string
	args     []string
	problems []*problem
	solvers  []solver
	// ownSolvers are those that the program has added.
	ownSolvers []backends.Solver
	// faults are those of the program that called Main.
	faults []error

	stdout *output
	stderr io.Writer
	// parent is nil unless another copy of the program supervises this one.
	parent *guard.Reporter
	// started says that the command line parsed, so that an error is not cobra's.
	started bool
	// files reads model files, with the data files that the flags name.
	files fileproblem.Reader
	// rereading silences the warnings that an instance has given once.
	rereading bool
}

// echoTime is how long after a signal another counts as the same one. The program timeout
// sends one to its command, and then one to that command's whole process group.
const echoTime = time.Second

// handleSignals interrupts the work at the first signal. A later one kills.
func (a *app) handleSignals(interrupt func()) {
	// With this, writing to a closed pipe is an error rather than the end.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	stops := make(chan os.Signal, 1)
	signal.Notify(stops, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) {
		signal.Notify(stops, syscall.SIGHUP)
	}
	go func() {
		first := <-stops
		interrupt()
		if first != syscall.SIGHUP {
			time.Sleep(echoTime)
			signal.Stop(stops)
		}
	}()
}

// ended is an error that has its status and message already.
type ended guard.Exit

func (e ended) Error() string { return e.Message }

// errNoSolution ends a command that has printed a result without a solution.
var errNoSolution = ended{Status: exitNoSolution}

func (a *app) execute(ctx context.Context) guard.Exit {
	root := a.rootCommand()
	if err := errors.Join(a.faults...); err != nil {
		return guard.Exit{Status: exitError, Message: err.Error()}
	}
	root.SetArgs(joinRepairChoice(withAMPLVerb(a.args)))
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	command, err := root.ExecuteContextC(ctx)
	end := guard.Exit{Status: exitError}
	switch known, isKnown := errors.AsType[ended](err); {
	case err == nil:
		end.Status = exitSolution
	case isKnown:
		end = guard.Exit(known)
	case errors.Is(err, formulations.ErrUsage) || errors.Is(err, backends.ErrOption) || !a.started:
		message := strings.ReplaceAll(err.Error(), formulations.ErrUsage.Error()+": ", "")
		end = guard.Exit{Status: exitUsage, Message: fmt.Sprintf("%s\nSee \"%s --help\".", strings.TrimSpace(message), command.CommandPath())}
	case errors.Is(err, context.Canceled):
		end.Message = "interrupted"
	default:
		end.Message = a.rename(err.Error())
	}
	if err := a.stdout.failure(); err != nil {
		return guard.Exit{Status: exitError, Message: strings.TrimSpace(err.Error() + "\n" + end.Message)}
	}
	return end
}

// rename makes a backend's advice name this command.
func (a *app) rename(message string) string {
	return strings.ReplaceAll(message, `"milp setup`, `"`+a.name+" setup")
}

func (a *app) warn(messages ...string) {
	for _, message := range messages {
		if !a.rereading {
			fmt.Fprintln(a.stderr, "warning:", message)
		}
	}
}

// output is standard output. It keeps its first error for the end of the command,
// so that no write needs checking, and none keeps a file from being saved.
type output struct {
	w   io.Writer
	err error
}

func (o *output) Write(data []byte) (int, error) {
	if o.err == nil {
		_, o.err = o.w.Write(data)
	}
	return len(data), nil
}

// width returns the columns of the terminal, or no limit for a file or a pipe.
func (o *output) width() int {
	if file, ok := o.w.(*os.File); ok {
		if columns, _, err := term.GetSize(int(file.Fd())); err == nil && columns > 0 {
			return columns
		}
	}
	return math.MaxInt
}

// failure does not count a reader that has left, as head does.
func (o *output) failure() error {
	if o.err == nil || errors.Is(o.err, syscall.EPIPE) {
		return nil
	}
	return fmt.Errorf("writing to standard output: %w", cmp.Or(errors.Unwrap(o.err), o.err))
}
