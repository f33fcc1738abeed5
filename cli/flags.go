package cli

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/formulations"
)

// timeLimit is a flag that takes seconds, or a duration such as 2m.
type timeLimit time.Duration

func (t *timeLimit) Type() string { return "time" }

func (t *timeLimit) String() string {
	if *t == 0 {
		return ""
	}
	return time.Duration(*t).String()
}

func (t *timeLimit) Set(text string) error {
	d, err := time.ParseDuration(text)
	if seconds, numberErr := strconv.ParseFloat(text, 64); numberErr == nil && !math.IsNaN(seconds) {
		const century = 3e9
		d, err = time.Duration(min(max(seconds, 0), century)*float64(time.Second)), nil
	}
	if err != nil || d <= 0 {
		return errors.New("give a time above 0, such as 90, 90s or 2m")
	}
	*t = timeLimit(d)
	return nil
}

// gap is a flag that takes a fraction, or a percentage such as 5%.
type gap struct {
	fraction  float64
	inPercent bool
}

func (g *gap) Type() string { return "gap" }

func (g *gap) String() string { return fmt.Sprint(g.fraction) }

func (g *gap) Set(text string) error {
	number, inPercent := strings.CutSuffix(text, "%")
	if inPercent {
		number = strings.TrimSpace(number) + "e-2" // dividing would round 0.07% to another number than 0.0007
	}
	fraction, err := strconv.ParseFloat(number, 64)
	if err != nil {
		return errors.New("give a fraction or a percentage, such as 0.05 or 5%")
	}
	*g = gap{fraction, inPercent}
	return nil
}

// searchFlags are shared by solve and compare.
type searchFlags struct {
	options                     formulations.Options
	gap                         gap
	backend, command            string
	native                      []string
	certify, confirm, noConfirm bool
	json, quiet, verbose        bool
}

func (a *app) searchOptions(f *searchFlags) (o formulations.Options, err error) {
	o = f.options
	o.Gap = f.gap.fraction
	// A second process has the same flags, and leaves the warning to the first.
	if o.Gap >= 1 && !f.gap.inPercent && a.parent == nil {
		a.warn(fmt.Sprintf("--gap %[1]g means %[2]g %%; for %[1]g %% write --gap %[1]g%%", o.Gap, 100*o.Gap))
	}
	switch {
	case f.confirm && f.noConfirm:
		return o, usagef("give --confirm or --no-confirm, and not both")
	case f.certify && (f.confirm || f.noConfirm):
		return o, usagef("--certify goes with neither --confirm nor --no-confirm")
	case f.certify:
		o.Checking = backends.CheckToCertificate
	case f.confirm:
		o.Checking = backends.CheckFully
	case f.noConfirm:
		o.Checking = backends.CheckNever
	}
	o.Solver, err = a.solverOf(f.backend, f.command)
	return o, err
}

func splitOption(text string) (name, value string, err error) {
	name, value, ok := strings.Cut(text, "=")
	if !ok || name == "" {
		return "", "", usagef("--option %q: give NAME=VALUE, such as presolve=off", text)
	}
	return name, value, nil
}

func oneOptionSet(given []string) (map[string]any, error) {
	set := map[string]any{}
	for _, text := range given {
		name, value, err := splitOption(text)
		if err != nil {
			return nil, err
		}
		set[name] = value
	}
	return set, nil
}

// optionSets returns every combination of the values given for each name. The
// value "default" leaves an option unset.
func optionSets(given []string) (sets []map[string]any, err error) {
	var names []string
	values := map[string][]string{}
	for _, text := range given {
		name, list, err := splitOption(text)
		if err != nil {
			return nil, err
		}
		if values[name] == nil {
			names, sets = append(names, name), []map[string]any{{}}
		}
		values[name] = append(values[name], strings.Split(list, ",")...)
	}
	for _, name := range names {
		var wider []map[string]any
		for _, set := range sets {
			for _, value := range values[name] {
				wider = append(wider, maps.Clone(set))
				if value != "default" {
					wider[len(wider)-1][name] = value
				}
			}
		}
		sets = wider
	}
	return sets, nil
}

func (s *searchFlags) bind(c *cobra.Command, p *problem, solvers []string) {
	f, o := c.Flags(), &s.options
	f.StringVar(&s.backend, "backend", "", "the `solver`: "+strings.Join(solvers, ", ")+" (means --method milp)")
	if !slices.ContainsFunc(p.params, func(param formulations.Param) bool { return param.Name == "command" }) {
		f.StringVar(&s.command, "command", "", "a solver's command `line`, with {model}, {solution} and {seconds} in it (means --backend command)")
	}
	f.StringVar(&o.Formulation, "formulation", "", "the `name` of a formulation (means --method milp)")
	f.StringVar(&o.Method, "method", "", "the `name` of a method (default auto)")
	f.Var((*timeLimit)(&o.TimeLimit), "time-limit", "such as 90, 90s or 2m (default none for milp, and 60s for other methods)")
	f.Var(&s.gap, "gap", "accept as optimal a solution within this `fraction` of the bound, such as 0.05 or 5%")
	f.IntVar(&o.Threads, "threads", 0, "the `number` of threads for our own searches, the prover, CP-SAT, a race, or a model solved in pieces; other solvers' tree searches use one (default all cores)")
	f.IntVar(&o.Seed, "seed", 0, "the `number` that seeds random choices")
	f.BoolVar(&o.NoStart, "no-start", false, "give an exact method no heuristic start or cutoff")
	f.BoolVar(&s.certify, "certify", false, "run the prover to its end, and claim only what its certificate shows (means --method milp)")
	f.BoolVar(&s.confirm, "confirm", false, "check a solver's claim by a second search, on a different path")
	f.BoolVar(&s.noConfirm, "no-confirm", false, "run no prover: take the solver's word")
	f.BoolVar(&s.json, "json", false, "print JSON")
	f.BoolVarP(&s.quiet, "quiet", "q", false, "show no progress")
	f.BoolVarP(&s.verbose, "verbose", "v", false, "show the solver's log")
	complete(c, "backend", solvers)
	complete(c, "formulation", namesOf(p.formulations))
	complete(c, "method", append(namesOf(p.methods), formulations.MethodMILP))
}

func complete(c *cobra.Command, flag string, values []string) {
	// This fails only for a flag that does not exist.
	_ = c.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp))
}
