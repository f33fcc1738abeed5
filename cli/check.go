package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/compare"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/internal/resulttext"
	"github.com/milp/milp/internal/textin"
	"github.com/milp/milp/model/solfile"
)

const methodCheck = "check"

type checkFlags struct {
	solution, formulation string
	json                  bool
	output                outputFlags
}

func (a *app) checkCommand() *cobra.Command {
	return a.forEachProblem(&cobra.Command{
		Use:   "check FILE",
		Short: "Check a solution, and print it in the problem's own terms",
		Long: `Check a solution with the problem's plain evaluator. It may be a result saved with
--json, or the solution file that HiGHS, CBC or Gurobi wrote for an exported model.
The exit status is 1 if the solution is rejected.`,
		Example: a.examplesWith("check", 3, "check model.mps --solution out.sol"),
	}, func(c *cobra.Command, p *problem) action {
		var f checkFlags
		c.Flags().StringVar(&f.solution, "solution", "", "the `file` with the solution")
		c.Flags().StringVar(&f.formulation, "formulation", "", "the `name` of the formulation that a solver's file is for (default "+p.export+")")
		c.Flags().BoolVar(&f.json, "json", false, "print JSON")
		c.Flags().BoolP("quiet", "q", false, "show no progress")
		complete(c, "formulation", p.compact())
		f.output.bind(c, p)
		return func(ctx context.Context, p *problem, args []string, params formulations.Params) error {
			if err := f.output.validate(p); err != nil {
				return err
			}
			in, found, err := check(ctx, p, args, params, &f)
			if err != nil {
				return err
			}
			maximize, err := in.maximizes(ctx)
			if err != nil {
				return err
			}
			record := &compare.Record{Schema: compare.Schema, Problem: p.name, Instance: in.name(), Summary: formulations.Summary{
				Method: methodCheck, Formulation: f.formulation, Status: backends.Feasible, Stop: backends.StopDone,
				Objective: &found.objective, Maximize: maximize,
			}}
			if own := find(p.formulations, f.formulation); own.ownObjective {
				record.ObjectiveName, record.Notes = own.name, []string{own.caveat}
			}
			return a.show(record, found, f.json, f.output)
		}
	})
}

// check sets f.formulation to the one whose objective it reports.
func check(ctx context.Context, p *problem, args []string, params formulations.Params, f *checkFlags) (instance, *answer, error) {
	if f.solution == "" {
		in, err := p.load(ctx, args, params)
		if err != nil {
			return nil, nil, err
		}
		f.formulation = ""
		found, err := in.checkGiven()
		if found == nil && err == nil {
			err = usagef("give --solution and a file")
		}
		return in, found, err
	}
	file, err := os.Open(f.solution)
	if err != nil {
		return nil, nil, err
	}
	defer file.Close()
	lines, err := textin.ReadLines(ctx, file, f.solution)
	if err != nil {
		return nil, nil, err
	}
	if strings.HasPrefix(lines[0].Text, "{") {
		return checkResult(ctx, p, args, params, f, lines)
	}
	f.formulation = cmp.Or(f.formulation, p.export)
	if err := p.requireCompact(f.formulation); err != nil {
		return nil, nil, err
	}
	in, err := p.load(ctx, args, params)
	if err != nil {
		return nil, nil, err
	}
	built, err := in.build(ctx, f.formulation)
	if err != nil {
		return nil, nil, err
	}
	point, err := solfile.Parse(lines, built.model)
	if err != nil {
		return nil, nil, err
	}
	found, err := built.check(point)
	return in, found, inFile(f.solution, err)
}

func inFile(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", path, err)
}

// checkResult checks a saved result, or a bare solution object. The parameters of
// the saved run apply unless flags replace them.
func checkResult(ctx context.Context, p *problem, args []string, params formulations.Params, f *checkFlags, lines []textin.Line) (instance, *answer, error) {
	var record compare.Record
	text, err := resulttext.Decode(lines, &record)
	if err != nil {
		return nil, nil, err
	}
	if record.Problem != "" && record.Problem != p.name {
		return nil, nil, fmt.Errorf("%s is a result for %s, not %s", f.solution, record.Problem, p.name)
	}
	if record.Solution == nil && record.Status == "" {
		record.Solution = json.RawMessage(text)
	}
	if record.Solution == nil || string(record.Solution) == "null" {
		return nil, nil, inFile(f.solution, errors.New("the result holds no solution"))
	}
	merged := formulations.Params{}
	if record.Run != nil {
		maps.Copy(merged, record.Run.Params)
	}
	maps.Copy(merged, params)
	in, err := p.load(ctx, args, merged)
	if err != nil {
		return nil, nil, err
	}
	f.formulation = cmp.Or(f.formulation, record.Formulation)
	found, err := in.checkJSON(record.Solution, f.formulation)
	if claim := record.Objective; err == nil && claim != nil {
		// A claim may be rounded, but no whole number stands for another.
		whole := found.objective == math.Trunc(found.objective)
		if off := math.Abs(*claim - found.objective); off > 1e-6*max(1, math.Abs(found.objective)) || whole && off >= 0.5 {
			err = fmt.Errorf("the result claims the objective %v, but its solution has %v", *claim, found.objective)
		}
	}
	return in, found, inFile(f.solution, err)
}
