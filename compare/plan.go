package compare

import (
	"maps"
	"slices"
	"strings"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/formulations"
)

// Plan says what to vary. The zero Plan runs every formulation once, on HiGHS.
type Plan struct {
	// With neither Formulations nor Methods, every formulation runs.
	Formulations, Methods []string
	Solvers               []backends.Solver
	// OptionSets each hold a solver's own options, and a nil one its defaults. A
	// name such as "highs:presolve" is for that backend alone.
	OptionSets []map[string]any
	Seeds      []int
	// Options apply to every run: the time limit, gap, threads and so on. A method,
	// formulation or solver there joins its list above.
	Options formulations.Options

	// Log, if set, gets each run as it ends. Runs that it has are not done again.
	Log *Log
	// OnRun hears of each run as it ends.
	OnRun func(*Record)
}

// Setups returns the options of each run that a plan asks for on one instance, in
// an order that depends on the plan alone, and with none twice.
func Setups[I, S any](p *formulations.Problem[I, S], plan Plan) ([]formulations.Options, error) {
	seeds, sets := plan.Seeds, plan.OptionSets
	if len(seeds) == 0 {
		seeds = []int{plan.Options.Seed}
	}
	if len(sets) == 0 {
		sets = []map[string]any{nil}
	}
	var setups []formulations.Options
	planned := map[string]bool{}
	for _, o := range ways(p, plan) {
		for _, set := range sets {
			o.Native = optionsFor(o.Solver, plan.Options.Native, set)
			for _, o.Seed = range seeds {
				resolved, err := p.Resolve(o)
				if err != nil {
					return nil, err
				}
				if key := NewRun(o, resolved).Key(p.Name); !planned[key] {
					planned[key], setups = true, append(setups, o)
				}
			}
		}
	}
	return setups, nil
}

// ways returns each formulation and method, on each solver if it takes one.
func ways[I, S any](p *formulations.Problem[I, S], plan Plan) (all []formulations.Options) {
	models, methods := with(plan.Formulations, plan.Options.Formulation), with(plan.Methods, plan.Options.Method)
	solvers := slices.Clone(plan.Solvers)
	if plan.Options.Solver != nil {
		solvers = append(solvers, plan.Options.Solver)
	}
	usesSolver := func(name string) bool {
		return slices.ContainsFunc(p.Methods, func(m formulations.Method[I, S]) bool { return m.Name == name && m.NeedsSolver })
	}
	if len(models)+len(methods) == 0 {
		for _, f := range p.Formulations {
			models = append(models, f.Name)
		}
	}
	forASolver := len(solvers)+len(plan.OptionSets)+len(plan.Options.Native) > 0
	if len(models) == 0 && (slices.Contains(methods, formulations.MethodMILP) || forASolver && !slices.ContainsFunc(methods, usesSolver)) {
		models = []string{""} // the default
	}
	if len(solvers) == 0 {
		solvers = []backends.Solver{highs.New()}
	}
	add := func(method, formulation string, solvers ...backends.Solver) {
		for _, solver := range solvers {
			o := plan.Options
			o.Method, o.Formulation, o.Solver = method, formulation, solver
			all = append(all, o)
		}
	}
	for _, formulation := range models {
		add(formulations.MethodMILP, formulation, solvers...)
	}
	for _, method := range methods {
		if usesSolver(method) {
			add(method, "", solvers...)
		} else if method != formulations.MethodMILP {
			add(method, "", nil)
		}
	}
	return all
}

func with(list []string, one string) []string {
	return slices.DeleteFunc(append(slices.Clone(list), one), func(name string) bool { return name == "" })
}

// optionsFor merges sets of options, without those for other backends.
func optionsFor(solver backends.Solver, sets ...map[string]any) map[string]any {
	if solver == nil {
		return nil
	}
	merged := map[string]any{}
	for _, set := range sets {
		own := map[string]any{}
		for name, value := range set {
			if backend, rest, prefixed := strings.Cut(name, ":"); !prefixed {
				merged[name] = value
			} else if backend == solver.Name() {
				own[rest] = value
			}
		}
		maps.Copy(merged, own)
	}
	return merged
}
