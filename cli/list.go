package cli

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/compare"
	"github.com/milp/milp/formulations"
)

func (a *app) listCommand() *cobra.Command {
	var asJSON bool
	c := &cobra.Command{
		Use:     "list",
		Short:   "List the problems, formulations, methods, and the backends found",
		Example: indent("milp list\nmilp list --json"),
		Args:    cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			if asJSON {
				return json.NewEncoder(a.stdout).Encode(catalogue())
			}
			for _, p := range problems() {
				fmt.Fprintln(a.stdout, p.overview())
			}
			fmt.Fprintln(a.stdout, "backends")
			for _, s := range solvers {
				state, err := s.Version()
				if err != nil {
					state = "not found: " + strings.TrimPrefix(err.Error(), backends.ErrUnavailable.Error()+": ")
				}
				fmt.Fprintf(a.stdout, "    %-17s %s\n", s.Name(), state)
			}
			return nil
		},
	}
	c.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return c
}

func catalogue() map[string]any {
	var listed, found []map[string]any
	for _, p := range problems() {
		listed = append(listed, map[string]any{
			"name": p.name, "summary": p.summary, "formulations": namesOf(p.formulations), "compact": p.compact(),
			"methods": append(namesOf(p.methods), formulations.MethodMILP),
		})
	}
	for _, s := range solvers {
		version, err := s.Version()
		found = append(found, map[string]any{"name": s.Name(), "found": err == nil, "version": version})
	}
	return map[string]any{"schema": compare.Schema, "problems": listed, "backends": found}
}

func (a *app) setupCommand() *cobra.Command {
	var folder string
	c := &cobra.Command{
		Use:   "setup",
		Short: "Install HiGHS for this user",
		Long: `Install HiGHS in your data folder. It is fetched with pip, as the package
highsbox, so your own index settings apply. If it is there already, nothing happens.`,
		Example: indent("milp setup\nmilp setup --dir ./lib"),
		Args:    cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) (err error) {
			var path string
			if folder == "" {
				path, err = highs.Install(c.Context())
			} else {
				path, err = highs.InstallIn(c.Context(), folder)
			}
			if err == nil {
				fmt.Fprintf(a.stdout, "HiGHS is ready: %s\n", path)
			}
			return err
		},
	}
	c.Flags().StringVar(&folder, "dir", "", "install in this `folder` instead, such as lib beside the executable")
	return c
}
