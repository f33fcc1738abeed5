package cli

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"github.com/milp/milp/cli/internal/fileproblem"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/model/modelfile"
)

// version is set by the linker in release builds.
var version string

func (a *app) rootCommand() *cobra.Command {
	long := "Solve, export and compare mixed-integer programs: your own MPS and LP files"
	for i, p := range a.problems {
		if i == 0 {
			long += ", and\n"
		}
		long += strings.TrimRight(fmt.Sprintf("\n  %-10s %s", p.name, p.summary), " ")
	}
	a.files.Warn = a.warn
	root := &cobra.Command{
		Use:              a.name,
		Short:            "Solve, export and compare mixed-integer programs",
		Long:             long + "\n\nExit status: 0 with a solution, 1 for an error, 2 for wrong usage, 3 for no solution.",
		Example:          a.examples("setup") + "\n" + a.examplesWith("solve", 1, "solve model.mps.gz --time-limit 2m", "list"),
		Version:          buildVersion(),
		SilenceErrors:    true,
		SilenceUsage:     true,
		PersistentPreRun: func(*cobra.Command, []string) { a.started = true },
	}
	root.AddCommand(a.solveCommand(), a.exportCommand(), a.convertCommand(), a.compareCommand(),
		a.reportCommand(), a.checkCommand(), a.verifyCommand(), a.inspectCommand(), a.listCommand(), a.setupCommand(), a.amplCommand())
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

// examples puts the command's name before each line.
func (a *app) examples(lines ...string) string {
	return indent(a.name + " " + strings.Join(lines, "\n"+a.name+" "))
}

// examplesWith starts with an example of the verb for each of the first n problems.
func (a *app) examplesWith(verb string, n int, lines ...string) string {
	var first []string
	for _, p := range a.problems[:min(n, len(a.problems))] {
		first = append(first, p.examplesOf(verb)[0])
	}
	return a.examples(append(first, lines...)...)
}

// action is a command's work on one problem.
type action func(ctx context.Context, p *problem, args []string, params formulations.Params) error

// binder adds a command's flags for one problem, and returns its action.
type binder func(*cobra.Command, *problem) action

// forEachProblem gives a command a subcommand for each problem, and makes the
// command itself act on model files.
func (a *app) forEachProblem(verb *cobra.Command, bind binder) *cobra.Command {
	onFiles := register(fileproblem.Problem(fileproblem.Options{Reader: &a.files}))
	fileAction := bind(verb, onFiles)
	a.bindData(verb)
	verb.Args = cobra.ArbitraryArgs
	// Unknown flags are most often those of a misspelt problem.
	verb.SetFlagErrorFunc(func(c *cobra.Command, err error) error {
		if args := c.Flags().Args(); c == verb && len(args) > 0 && !isModelFile(args[0]) {
			return a.unknownTarget(args[0])
		}
		return err
	})
	verb.ValidArgsFunction = cobra.FixedCompletions(nil, cobra.ShellCompDirectiveDefault)
	verb.RunE = func(c *cobra.Command, args []string) error {
		if len(args) == 0 {
			return usagef("name a problem (%s) or a model file", a.problemList())
		}
		if !isModelFile(args[0]) {
			return a.unknownTarget(args[0])
		}
		return fileAction(c.Context(), onFiles, args, nil)
	}
	for _, p := range a.problems {
		verb.AddCommand(a.problemCommand(verb.Name(), p, bind))
	}
	return verb
}

func (a *app) bindData(c *cobra.Command) {
	c.Flags().StringArrayVar(&a.files.Data, "data", nil, "a data `file` for a MathProg model; may be repeated")
}

func (a *app) problemCommand(verb string, p *problem, bind binder) *cobra.Command {
	c := &cobra.Command{Use: strings.TrimSpace(p.name + " " + p.input), Short: p.summary, Long: p.overview(), Example: a.examples(p.examplesOf(verb)...)}
	act := bind(c, p)
	// The problem's own flags come first in the help.
	shared, values := c.Flags(), map[string]*string{}
	c.ResetFlags()
	shared.SortFlags, c.Flags().SortFlags = false, false
	for _, param := range p.params {
		switch {
		case param.CheckOnly && verb != "check":
		case isTaken(shared.Lookup(param.Name) != nil, verb, param.Name):
			if len(a.faults) == 0 {
				a.faults = append(a.faults, fmt.Errorf("the parameter %q of the problem %q needs another name: --%[1]s is a flag of %[3]s", param.Name, p.name, verb))
			}
		default:
			values[param.Name] = c.Flags().String(param.Name, param.Default, param.Usage)
		}
	}
	c.Flags().AddFlagSet(shared)
	c.RunE = func(c *cobra.Command, args []string) error {
		given := formulations.Params{}
		for name, value := range values {
			if c.Flags().Changed(name) {
				given[name] = *value
			}
		}
		return act(c.Context(), p, args, given)
	}
	return c
}

// isTaken reports whether a parameter cannot have a name, which a flag of the verb may have.
// A parameter hides a flag that is newer than the first release.
func isTaken(isFlag bool, verb, name string) bool {
	isNewer := verb == methodVerify || name == "certify" || name == "certificate"
	return name == "help" || isFlag && !isNewer
}

func (a *app) problemNames() (names []string) {
	for _, p := range a.problems {
		names = append(names, p.name)
	}
	return names
}

func (a *app) problemList() string {
	return cmp.Or(strings.Join(a.problemNames(), ", "), "this command has none")
}

func (a *app) unknownTarget(name string) error {
	if _, err := os.Stat(name); err == nil {
		return usagef("%q is neither a problem (%s) nor a model file: %v", name, a.problemList(), modelfile.CheckName(name))
	}
	return usagef("%q is neither a problem (%s) nor a model file (.mps, .lp, .mof.json, .mod or .nl, perhaps with .gz or .bz2, or - for standard input)", name, a.problemList())
}
