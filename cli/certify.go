package cli

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/cli/internal/fileproblem"
	"github.com/milp/milp/cli/internal/progress"
	"github.com/milp/milp/compare"
	"github.com/milp/milp/internal/resulttext"
	"github.com/milp/milp/internal/tolerance"
	"github.com/milp/milp/model"
)

// certifyFlags are those with which check also judges whether a solution is optimal.
type certifyFlags struct {
	searchFlags
	certificate certificateFlag
}

func (f *certifyFlags) bind(c *cobra.Command, solvers []string) {
	flags := c.Flags()
	flags.BoolVar(&f.certify, "certify", false, "prove the solution optimal, or show a better one")
	f.certificate.bind(c)
	flags.StringVar(&f.backend, "backend", "", "the `solver` for --certify: "+strings.Join(solvers, ", "))
	flags.Var((*timeLimit)(&f.options.TimeLimit), "time-limit", "for --certify, such as 90, 90s or 2m (default none)")
	flags.Var(&f.gap, "gap", "for --certify, accept a solution within this `fraction` of the bound")
	flags.IntVar(&f.options.Threads, "threads", 0, "the `number` of threads for --certify (default all cores)")
	flags.BoolVarP(&f.quiet, "quiet", "q", false, "show no progress")
	complete(c, "backend", solvers)
}

func (f *certifyFlags) wanted() bool { return f.certify || f.certificate != "" }

func (f *certifyFlags) validate() error {
	o := f.options
	if !f.wanted() && (f.backend != "" || o.TimeLimit != 0 || o.Threads != 0 || f.gap.fraction != 0) {
		return usagef("--backend, --time-limit, --gap and --threads go with --certify")
	}
	return f.certificate.validate()
}

// certify solves on from a solution that has been checked. It shows that solution if it
// stands, and otherwise the better one, which is an error.
func (a *app) certify(ctx context.Context, r request, in instance, given *answer, f *checkFlags) error {
	o, err := a.searchOptions(&f.searchFlags)
	if err != nil {
		return err
	}
	o.Checking, o.KeepCertificate, o.Formulation = backends.CheckToCertificate, f.certificate != "", f.formulation
	resolved, err := r.problem.resolve(o)
	if err != nil {
		return err
	}
	r.run = compare.NewRun(o, resolved)
	r.run.Input, r.run.Params = strings.Join(r.args, ""), in.parameters()
	given, err = in.reevaluate(given, resolved.Formulation)
	if err != nil {
		return err
	}
	in, err = f.certificate.prepare(ctx, in, resolved.Formulation)
	if err != nil {
		return err
	}
	if isExact(in, given) {
		in = in.startingFrom(given)
	}
	s, err := a.search(ctx, r.problem, in, o, progress.New(a.stderr, f.quiet))
	if err != nil {
		return err
	}
	record := a.newRecord(r, in.name(), s.Summary)
	record.Given, record.Error = &given.objective, s.failure

	shown, refusal := judgeGiven(record, given, s.found)
	saving := a.saveCertificate(ctx, f.certificate, in, s)
	showing := a.show(record, shown, nil, f.json, f.output)
	return cmp.Or(refusal, saving, a.tellOfFailure(record, shown, showing))
}

// isExact reports whether a solution may set the cutoff. One from a model's solution file
// may have been let through for its rounded digits.
func isExact(in instance, given *answer) bool {
	file, isFile := in.(*typedInstance[*model.Model, fileproblem.Solution])
	return !isFile || given.solution.(fileproblem.Solution).CheckExactly(file.in) == nil
}

// judgeGiven returns the answer to show, and an error if the given solution is not optimal.
// Otherwise it makes the record one about that solution.
func judgeGiven(record *compare.Record, given, found *answer) (*answer, error) {
	sign := 1.0
	if record.Maximize {
		sign = -1
	}
	value, slack := sign*given.objective, tolerance.Slack(given.objective)
	bound := math.Inf(-1)
	if record.Bound != nil {
		bound = sign * *record.Bound
	}
	text := resulttext.Number(&given.objective)
	const roundedDigits = 10 // solvers print as few as six
	optimal := record.Status == backends.Optimal && tolerance.Target{Relative: record.Gap}.Met(value, bound)
	switch {
	case record.Status == backends.Unbounded:
		return nil, fmt.Errorf("the solution of %s is not optimal: the model is unbounded", text)
	case record.Status == backends.Infeasible || value < bound-roundedDigits*slack:
		return found, fmt.Errorf("no true solution reaches %s: the given one owes that to the tolerances of a solver", text)
	case !optimal && found != nil && sign*found.objective < value:
		record.Notes = append(record.Notes, "this solution is better than the given one, which has "+text)
		return found, fmt.Errorf("the solution of %s is not optimal: there is one of %s", text, resulttext.Number(&found.objective))
	case !optimal:
		record.Status, record.Proof = backends.Feasible, ""
	}
	record.Objective, record.FoundBy = &given.objective, ""
	record.Notes = append(record.Notes, given.notes...)
	return given, nil
}
