package cli

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/backends/lpsolve"
	"github.com/milp/milp/backends/scip"
)

// solver is a backend, with its installers if setup can fetch it.
type solver struct {
	backends.Solver
	title     string
	install   func(context.Context) (string, error)
	installIn func(ctx context.Context, folder string) (string, error)
}

// builtInSolvers starts with the default.
func builtInSolvers() []solver {
	return []solver{
		{highs.New(), "HiGHS", highs.Install, highs.InstallIn},
		{scip.New(), "SCIP", scip.Install, scip.InstallIn},
		{Solver: lpsolve.New()},
		{Solver: backends.Race(highs.New(), scip.New(), lpsolve.New())},
	}
}

func (a *app) solverNames() (names []string) {
	for _, s := range a.solvers {
		names = append(names, s.Name())
	}
	return names
}

// solverNamed returns nil for the empty name.
func (a *app) solverNamed(name string) (backends.Solver, error) {
	if name == "" {
		return nil, nil
	}
	for _, s := range a.solvers {
		if s.Name() == name {
			return s.Solver, nil
		}
	}
	return nil, usagef("there is no backend %q; there are %s", name, strings.Join(a.solverNames(), ", "))
}

func (a *app) setupCommand() *cobra.Command {
	var folder string
	var names []string
	installable := map[string]solver{}
	for _, s := range a.solvers {
		if s.install != nil {
			names, installable[s.Name()] = append(names, s.Name()), s
		}
	}
	c := &cobra.Command{
		Use:   "setup [" + strings.Join(names, "|") + "]",
		Short: "Install a solver for this user; " + a.solvers[0].title + " by default",
		Long: `Install a solver in your data folder. It is fetched with pip, so your own index
settings apply. If it is there already, nothing happens.`,
		Example:   a.examples("setup", "setup "+names[len(names)-1]+" --dir ./lib"),
		Args:      cobra.MaximumNArgs(1),
		ValidArgs: names,
		RunE: func(c *cobra.Command, args []string) (err error) {
			name := append(args, names[0])[0]
			s, ok := installable[name]
			if !ok {
				return usagef("setup installs %s, and not %q", strings.Join(names, " or "), name)
			}
			var path string
			if folder == "" {
				path, err = s.install(c.Context())
			} else {
				path, err = s.installIn(c.Context(), folder)
			}
			if err == nil {
				fmt.Fprintf(a.stdout, "%s is ready: %s\n", s.title, path)
			}
			return err
		},
	}
	c.Flags().StringVar(&folder, "dir", "", "install in this `folder` instead, such as lib beside the executable")
	return c
}
