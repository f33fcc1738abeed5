package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/cli/internal/progress"
	"github.com/milp/milp/compare"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/internal/resulttext"
)

const methodCheck = "check"

type checkFlags struct {
	certifyFlags
	solution, formulation string
	output                outputFlags
}

func (a *app) checkCommand() *cobra.Command {
	return a.forEachProblem(&cobra.Command{
		Use:   "check FILE",
		Short: "Check a solution, and print it in the problem's own terms",
		Long: `Check a solution with the problem's plain evaluator. It may be a result saved with
--json, a file that -o wrote, or the solution file of another solver for an exported
model: HiGHS, SCIP, CBC, python-mip, GLPK, lp_solve, CPLEX or Gurobi.
With --certify, it is proved optimal, or else a better one is shown.
The exit status is 1 if the solution is rejected, or if there is a better one.`,
		Example: a.examplesWith("check", 3, "check model.mps --solution out.sol", "check model.mps --solution out.sol --certify"),
	}, func(c *cobra.Command, p *problem) action {
		var f checkFlags
		c.Flags().StringVar(&f.solution, "solution", "", "the `file` with the solution, or - for standard input")
		c.Flags().StringVar(&f.formulation, "formulation", "", "the `name` of the formulation that a solver's file is for (default "+p.export+")")
		c.Flags().BoolVar(&f.json, "json", false, "print JSON")
		complete(c, "formulation", p.compact())
		f.output.bind(c, p)
		f.bind(c, a.solverNames())
		return func(ctx context.Context, p *problem, args []string, params formulations.Params) error {
			if err := cmp.Or(f.output.validate(p), f.validate(), oneStdin(append(slices.Clip(args), f.solution)...)); err != nil {
				return err
			}
			work := func() error { return a.checkAndShow(ctx, request{problem: p, args: args}, params, &f) }
			if f.wanted() {
				return a.guardedInView(ctx, "the proof", progress.New(a.stderr, f.quiet), work)
			}
			return work()
		}
	})
}

func (a *app) checkAndShow(ctx context.Context, r request, params formulations.Params, f *checkFlags) error {
	p, asked := r.problem, f.formulation
	in, found, err := a.check(ctx, p, r.args, params, f)
	if err != nil {
		return err
	}
	if f.wanted() {
		f.formulation = cmp.Or(f.formulation, asked)
		return a.certify(ctx, r, in, found, f)
	}
	maximize, err := in.maximizes(ctx)
	if err != nil {
		return err
	}
	record := &compare.Record{Schema: compare.Schema, Problem: p.name, Instance: in.name(), Summary: formulations.Summary{
		Method: methodCheck, Formulation: f.formulation, Status: backends.Feasible, Stop: backends.StopDone,
		Objective: &found.objective, Maximize: maximize, Notes: found.notes,
	}}
	if own := find(p.formulations, f.formulation); own.ownObjective {
		record.ObjectiveName, record.Notes = own.name, append(record.Notes, own.caveat)
	}
	return a.show(record, found, nil, f.json, f.output)
}

// check sets f.formulation to the one whose objective it reports.
func (a *app) check(ctx context.Context, p *problem, args []string, params formulations.Params, f *checkFlags) (instance, *answer, error) {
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
	d, err := readDocument(ctx, f.solution)
	if err != nil {
		return nil, nil, err
	}
	if d.isJSON() {
		return checkResult(ctx, p, args, params, f, d)
	}
	in, err := p.load(ctx, args, params)
	if err != nil {
		return nil, nil, err
	}
	if found, err := checkOutput(ctx, p, in, d, f.solution); found != nil || err != nil {
		f.formulation = ""
		return in, found, err
	}
	f.formulation = cmp.Or(f.formulation, p.export)
	if err := p.requireCompact(f.formulation); err != nil {
		return nil, nil, err
	}
	built, err := in.build(ctx, f.formulation)
	if err != nil {
		return nil, nil, err
	}
	s, err := a.readPoint(ctx, d, built.model)
	if err != nil {
		return nil, nil, err
	}
	remark, err := s.Check(built.model)
	if err != nil {
		return nil, nil, inFile(d.name, err)
	}
	found, err := built.check(s.Rounded(built.model))
	if err == nil && remark != "" {
		found.notes = []string{remark}
	}
	return in, found, inFile(d.name, err)
}

// checkOutput checks a file in one of the problem's own formats, and returns nil for
// any other. Standard input has no extension, so each format is tried on it.
func checkOutput(ctx context.Context, p *problem, in instance, d *document, path string) (*answer, error) {
	kind := unpackedExtension(path)
	for _, own := range p.inputs {
		if own != kind && path != dash {
			continue
		}
		check, err := in.readOutput(ctx, own, d.reader(), d.name)
		if err == nil {
			found, err := check()
			return found, inFile(d.name, err)
		}
		if path != dash {
			return nil, err
		}
	}
	if kind != ".sol" && slices.Contains(p.outputs, kind) {
		return nil, fmt.Errorf("%s: %s writes %s files, but does not read them; check a result in JSON", path, p.name, kind)
	}
	return nil, nil
}

func inFile(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", path, err)
}

// resultIn reads a saved result that has a solution, or a bare solution object.
func resultIn(d *document, problem string) (*compare.Record, error) {
	record := &compare.Record{}
	text, err := resulttext.Decode(d.lines, record)
	if err != nil {
		return nil, err
	}
	if record.Problem != "" && record.Problem != problem {
		return nil, fmt.Errorf("%s is a result for %s, not %s", d.name, record.Problem, problem)
	}
	if record.Solution == nil && record.Status == "" {
		record.Solution = json.RawMessage(text)
	}
	if record.Solution == nil || string(record.Solution) == "null" {
		return nil, inFile(d.name, errors.New("the result holds no solution"))
	}
	return record, nil
}

// checkResult checks a result. The parameters of the saved run apply unless flags replace them.
func checkResult(ctx context.Context, p *problem, args []string, params formulations.Params, f *checkFlags, d *document) (instance, *answer, error) {
	record, err := resultIn(d, p.name)
	if err != nil {
		return nil, nil, err
	}
	if record.Run != nil && record.Run.Relax {
		return nil, nil, fmt.Errorf("%s is a result of --relax: it is about the LP relaxation, and holds no solution of the model", d.name)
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
	return in, found, inFile(d.name, err)
}
