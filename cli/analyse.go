package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/cli/internal/fileproblem"
	"github.com/milp/milp/compare"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/solfile"
)

// fileFlags are those of solve that only a model file has.
type fileFlags struct {
	explain, relax, sensitivity bool
	repair, start               string
}

var repairChoices = []string{"rows", "bounds", "all"}

func (f *fileFlags) bind(c *cobra.Command) {
	flags := c.Flags()
	flags.StringVar(&f.start, "start", "", "start from the solution or result in this `file`, which may leave variables out")
	flags.BoolVar(&f.relax, "relax", false, "solve the LP relaxation, and not the model itself")
	flags.BoolVar(&f.sensitivity, "sensitivity", false, "report an LP's duals, and the ranges of its costs and right-hand sides")
	flags.BoolVar(&f.explain, "explain", false, "if the model is infeasible, list rows and bounds that conflict")
	flags.StringVar(&f.repair, "repair", "", "if the model is infeasible, find the least violation of its rows; bounds or all chooses `what` may give way")
	flags.Lookup("repair").NoOptDefVal = repairChoices[0]
	complete(c, "repair", repairChoices)
}

// joinRepairChoice turns "--repair all" into "--repair=all". The flag may also stand
// alone, so the parser would take the choice for a file, which it cannot be.
func joinRepairChoice(args []string) []string {
	i := slices.Index(args, "--repair")
	if i < 0 || i+1 == len(args) || !slices.Contains(repairChoices, args[i+1]) {
		return args
	}
	return slices.Concat(args[:i], []string{"--repair=" + args[i+1]}, args[i+2:])
}

func (f *fileFlags) validate(args []string) error {
	if f.repair != "" && !slices.Contains(repairChoices, f.repair) {
		return usagef("--repair is %q; give --repair, --repair=bounds or --repair=all", f.repair)
	}
	return oneStdin(append(slices.Clip(args), f.start)...)
}

// fileProblem returns the problem of model files, as the flags shape it.
func (a *app) fileProblem(f *fileFlags) *problem {
	prepare := func(ctx context.Context, m *model.Model) (map[string][]backends.Option, error) {
		switch arrays := m.Arrays(); {
		case f.sensitivity && len(arrays.Quadratic) > 0:
			return nil, usagef("--sensitivity needs a linear objective, and this one is quadratic")
		case f.sensitivity && (len(arrays.Sets)+len(arrays.Indicators) > 0 || slices.ContainsFunc(arrays.Kind, func(k model.Kind) bool { return k != model.Continuous })):
			return nil, usagef("--sensitivity needs a linear program, and this model has integers or other discrete choices; add --relax for the report on its LP relaxation")
		case f.start == "" || a.rereading:
			return nil, nil
		}
		start, err := a.readStart(ctx, f.start, m)
		tuning := map[string][]backends.Option{}
		for _, name := range a.solverNames() {
			tuning[name] = []backends.Option{start} // for each, since a race hands options on by its members' names
		}
		return tuning, err
	}
	return register(fileproblem.Problem(fileproblem.Options{Reader: &a.files, Relax: f.relax, Prepare: prepare}))
}

// analyse adds to a model file's record what the flags ask for. It returns the
// solution to show, and a repaired point if there is one.
func (a *app) analyse(ctx context.Context, f *fileFlags, record *compare.Record, in instance, found *answer, o formulations.Options) (_, repaired *answer, err error) {
	built, err := in.build(context.WithoutCancel(ctx), o.Formulation)
	if err != nil {
		return nil, nil, err
	}
	if f.explain && record.Status == backends.Infeasible {
		a.explain(ctx, record, built.model, o)
	}
	switch {
	case f.repair != "" && record.Status == backends.Infeasible:
		repaired, err = repair(ctx, record, built.model, f.repair, o)
	case f.repair != "":
		record.Notes = append(record.Notes, "nothing is repaired, as the model was not found infeasible")
	}
	switch {
	case f.sensitivity && record.Status == backends.Optimal:
		found = cmp.Or(a.sensitivity(ctx, record, built, o), found)
	case f.sensitivity:
		record.Notes = append(record.Notes, "there is no sensitivity report without an optimum")
	}
	return found, repaired, err
}

// solverOptions are those of a further solve, which gets the time limit anew.
func solverOptions(o formulations.Options) []backends.Option {
	options := []backends.Option{backends.TimeLimit(o.TimeLimit), backends.Gap(o.Gap)}
	for name, value := range o.Native {
		options = append(options, backends.For(o.Solver.Name(), backends.Native(name, value)))
	}
	if o.Checking == backends.CheckNever {
		options = append(options, backends.NoConfirm())
	}
	return options
}

// retract takes back the claim of infeasibility, since a later search has met a solution.
func retract(record *compare.Record, solver backends.Solver, sought string) {
	record.Status, record.Proof, record.Bound, record.ProvedBy, record.Conflict = backends.Unknown, "", nil, "", nil
	record.Notes = append(record.Notes, fmt.Sprintf("%s found no solution, but met one in the search for a %s; "+
		"the model is numerically delicate, so try --certify or another backend", solver.Name(), sought))
}

func (a *app) explain(ctx context.Context, record *compare.Record, m *model.Model, o formulations.Options) {
	var err error
	record.Conflict, err = backends.FindConflict(ctx, o.Solver, m, backends.TimeLimit(o.TimeLimit))
	if errors.Is(err, backends.ErrFeasible) {
		retract(record, o.Solver, "conflict")
	} else if err != nil {
		a.warn("no explanation: " + err.Error())
	}
}

// sensitivity solves the LP again for its basis. It returns that solve's point, since
// the report is about it, and an LP may have several optima.
func (a *app) sensitivity(ctx context.Context, record *compare.Record, built *program, o formulations.Options) (found *answer) {
	res, err := backends.Solve(ctx, o.Solver, built.model, solverOptions(o)...)
	if err == nil && res.Status != backends.Optimal {
		err = fmt.Errorf("the solve for the basis ended as %s", res.Status)
	}
	if err == nil {
		found, err = built.check(res.Point)
	}
	if err == nil {
		record.Sensitivity, err = res.Sensitivity(ctx)
	}
	if err != nil {
		record.Notes = append(record.Notes, "there is no sensitivity report: "+err.Error())
		return nil
	}
	record.Objective = &found.objective
	return found
}

func repair(ctx context.Context, record *compare.Record, m *model.Model, what string, o formulations.Options) (*answer, error) {
	penalties := backends.Penalties{Rows: map[model.Row]float64{}, Bounds: map[model.Var]float64{}}
	for i := 0; what != "bounds" && i < m.NumRows(); i++ {
		penalties.Rows[m.Row(i)] = 1
	}
	switches := map[model.Var]bool{}
	for _, c := range m.Indicators() {
		switches[c.If] = true
	}
	for j := 0; what != "rows" && j < m.NumVars(); j++ {
		// An indicator's variable must stay binary.
		if v := m.Var(j); !m.Kind(v).IsSemi() && !switches[v] {
			penalties.Bounds[v] = 1
		}
	}
	r, err := backends.Repair(ctx, o.Solver, m, penalties, solverOptions(o)...)
	if err != nil {
		return nil, fmt.Errorf("the model is infeasible, and the repair failed: %w", err)
	}
	if r.HasSolution() && r.Total == 0 {
		retract(record, o.Solver, "repair")
		return nil, nil
	}
	record.Repair, record.Notes = (&compare.Repair{Status: r.Status}), append(record.Notes, r.Warnings...)
	if !r.HasSolution() {
		return nil, nil
	}
	record.Repair = &compare.Repair{Status: r.Status, Total: &r.Total, Violations: r.Violations, Objective: &r.Objective, Values: fileproblem.Values(m, r.Point)}
	return &answer{text: fileproblem.List(m, r.Point), write: func(_ string, w io.Writer) error {
		_, err := io.WriteString(w, "# A repaired point: the model itself is infeasible\n")
		return cmp.Or(err, solfile.Write(context.WithoutCancel(ctx), w, m, r.Point))
	}}, nil
}
