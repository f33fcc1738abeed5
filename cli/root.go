// Package cli is the milp command.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/milp/milp/cli/internal/fileproblem"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/model/modelfile"
)

// The exit statuses.
const (
	exitSolution   = 0
	exitError      = 1
	exitUsage      = 2
	exitNoSolution = 3
)

// errNoSolution ends a command that has printed a result without a solution.
var errNoSolution = errors.New("no solution")

// version is set by the linker in release builds.
var version string

type app struct {
	stdout, stderr io.Writer
	// started says that the command line parsed, so that an error is not cobra's.
	started bool
}

// Main runs the command and returns its exit status.
func Main(args []string, stdout, stderr io.Writer) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second Ctrl-C kills

	a := &app{stdout: stdout, stderr: stderr}
	root := a.rootCommand()
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	command, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return exitSolution
	case errors.Is(err, errNoSolution):
		return exitNoSolution
	case errors.Is(err, formulations.ErrUsage) || !a.started:
		message := strings.ReplaceAll(err.Error(), formulations.ErrUsage.Error()+": ", "")
		fmt.Fprintf(stderr, "milp: %s\nSee \"%s --help\".\n", strings.TrimSpace(message), command.CommandPath())
		return exitUsage
	case errors.Is(err, context.Canceled):
		err = errors.New("interrupted")
	}
	fmt.Fprintf(stderr, "milp: %v\n", err)
	return exitError
}

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "milp",
		Short: "Solve, export and compare mixed-integer programs",
		Long: `Solve, export and compare mixed-integer programs: your own MPS and LP files, and
five problems from the literature.

Exit status: 0 with a solution, 1 for an error, 2 for wrong usage, 3 for no solution.`,
		Example: indent(`milp setup
milp solve tire --N 15 --backend highs
milp solve model.mps.gz --time-limit 2m
milp list`),
		Version:          buildVersion(),
		SilenceErrors:    true,
		SilenceUsage:     true,
		PersistentPreRun: func(*cobra.Command, []string) { a.started = true },
	}
	root.AddCommand(a.solveCommand(), a.exportCommand(), a.convertCommand(), a.compareCommand(),
		a.reportCommand(), a.checkCommand(), a.listCommand(), a.setupCommand())
	return root
}

func buildVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

func usagef(format string, args ...any) error {
	return fmt.Errorf("%w: %s", formulations.ErrUsage, fmt.Sprintf(format, args...))
}

func indent(text string) string { return "  " + strings.ReplaceAll(text, "\n", "\n  ") }

func (a *app) warn(messages ...string) {
	for _, message := range messages {
		fmt.Fprintln(a.stderr, "warning:", message)
	}
}

// action is a command's work on one problem.
type action func(ctx context.Context, p *problem, args []string, params formulations.Params) error

// forEachProblem gives a command a subcommand for each problem, and makes the
// command itself act on model files. bind adds the flags, and returns the action.
func (a *app) forEachProblem(verb *cobra.Command, bind func(*cobra.Command, *problem) action) *cobra.Command {
	onFiles := register(fileproblem.Problem(a.warn))
	fileAction := bind(verb, onFiles)
	verb.Args = cobra.ArbitraryArgs
	// Unknown flags are most often those of a misspelt problem.
	verb.SetFlagErrorFunc(func(c *cobra.Command, err error) error {
		if args := c.Flags().Args(); c == verb && len(args) > 0 && !modelfile.Recognizes(args[0]) {
			return unknownTarget(args[0])
		}
		return err
	})
	verb.ValidArgsFunction = cobra.FixedCompletions(nil, cobra.ShellCompDirectiveDefault)
	verb.RunE = func(c *cobra.Command, args []string) error {
		if len(args) == 0 {
			return usagef("name a problem (%s) or a model file", strings.Join(problemNames(), ", "))
		}
		if !modelfile.Recognizes(args[0]) {
			return unknownTarget(args[0])
		}
		return fileAction(c.Context(), onFiles, args, nil)
	}
	for _, p := range problems() {
		sub := &cobra.Command{Use: strings.TrimSpace(p.name + " " + p.input), Short: p.summary, Long: p.overview(), Example: p.examplesOf(verb.Name())}
		values := map[string]*string{}
		for _, param := range p.params {
			if !param.CheckOnly || verb.Name() == "check" {
				values[param.Name] = sub.Flags().String(param.Name, param.Default, param.Usage)
			}
		}
		sub.Flags().SortFlags = false
		act := bind(sub, p)
		sub.RunE = func(c *cobra.Command, args []string) error {
			given := formulations.Params{}
			for name, value := range values {
				if c.Flags().Changed(name) {
					given[name] = *value
				}
			}
			return act(c.Context(), p, args, given)
		}
		verb.AddCommand(sub)
	}
	return verb
}

func unknownTarget(name string) error {
	return usagef("%q is neither a problem (%s) nor a model file (.mps, .lp, .mps.gz, .lp.gz)", name, strings.Join(problemNames(), ", "))
}
