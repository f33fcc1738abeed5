package cli

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/compare"
	"github.com/milp/milp/formulations"
)

func (a *app) listCommand() *cobra.Command {
	var asJSON bool
	c := &cobra.Command{
		Use:     "list",
		Short:   "List the problems, formulations, methods, and the backends found",
		Example: a.examples("list", "list --json"),
		Args:    cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			if asJSON {
				return json.NewEncoder(a.stdout).Encode(a.catalogue())
			}
			for _, p := range a.problems {
				fmt.Fprintln(a.stdout, p.overview())
			}
			fmt.Fprintln(a.stdout, "backends")
			for _, s := range a.solvers {
				state, err := s.Version()
				if err != nil {
					state = "not found: " + strings.TrimPrefix(a.rename(err.Error()), backends.ErrUnavailable.Error()+": ")
				}
				fmt.Fprintf(a.stdout, "    %-17s %s\n", s.Name(), state)
			}
			return nil
		},
	}
	c.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return c
}

func (a *app) catalogue() map[string]any {
	listed, found := []map[string]any{}, []map[string]any{}
	for _, p := range a.problems {
		listed = append(listed, map[string]any{
			"name": p.name, "summary": p.summary, "formulations": namesOf(p.formulations), "compact": p.compact(),
			"methods": append(namesOf(p.methods), formulations.MethodMILP),
		})
	}
	for _, s := range a.solvers {
		version, err := s.Version()
		found = append(found, map[string]any{"name": s.Name(), "found": err == nil, "version": version})
	}
	return map[string]any{"schema": compare.Schema, "problems": listed, "backends": found}
}
