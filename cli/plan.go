package cli

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/milp/milp/compare"
	"github.com/milp/milp/formulations"
)

// plan returns this shard's runs, in an order that depends on the arguments alone.
func (f *compareFlags) plan(p *problem, args []string, params formulations.Params) ([]*compare.Run, error) {
	left, right, _ := strings.Cut(f.shard, "/")
	shard, _ := strconv.Atoi(left)
	shards, _ := strconv.Atoi(right)
	if shard < 1 || shard > shards {
		return nil, usagef("--shard is %q; give i/n with i from 1 to n", f.shard)
	}
	variants, err := f.variants(p)
	if err != nil {
		return nil, err
	}
	if len(args) == 0 && p.input != "" {
		return nil, usagef("name at least one %s", p.input)
	}
	if len(args) == 0 {
		args = []string{""}
	}
	if len(f.seeds) == 0 {
		f.seeds = []int{f.options.Seed}
	}
	var plan []*compare.Run
	planned := map[string]bool{}
	for _, arg := range args {
		input, own, err := p.instanceOf(arg, params)
		if err != nil {
			return nil, err
		}
		for _, o := range variants {
			for _, o.Seed = range f.seeds {
				resolved, err := p.resolve(o)
				if err != nil {
					return nil, err
				}
				run := runOf(input, own, o, resolved)
				if key := run.Key(p.name); !planned[key] {
					if len(planned)%shards == shard-1 {
						plan = append(plan, run)
					}
					planned[key] = true
				}
			}
		}
	}
	return plan, nil
}

// instanceOf reads an argument: a path, or parameters such as "N=15 min-occ=4".
func (p *problem) instanceOf(arg string, shared formulations.Params) (string, formulations.Params, error) {
	if p.input != "" {
		return arg, shared, nil
	}
	params := maps.Clone(shared)
	for field := range strings.FieldsSeq(arg) {
		name, value, ok := strings.Cut(field, "=")
		if !ok || !slices.ContainsFunc(p.params, func(param formulations.Param) bool { return param.Name == name }) {
			return "", nil, usagef("%q is not a parameter of %s, such as N=15", field, p.name)
		}
		params[name] = value
	}
	if len(params) == 0 {
		return "", nil, usagef("give an instance, as in --N 10")
	}
	return "", params, nil
}

func (f *compareFlags) variants(p *problem) ([]formulations.Options, error) {
	with := func(list []string, one string) []string {
		return slices.DeleteFunc(append(slices.Clone(list), one), func(name string) bool { return name == "" })
	}
	models, methods, backendNames := with(f.formulations, f.options.Formulation), with(f.methods, f.options.Method), with(f.backends, f.backend)
	if len(models)+len(methods) == 0 {
		models = namesOf(p.formulations)
	}
	usesBackend := func(method string) bool { return find(p.methods, method).needsSolver }
	if len(models) == 0 && (slices.Contains(methods, formulations.MethodMILP) || len(backendNames) > 0 && !slices.ContainsFunc(methods, usesBackend)) {
		models = []string{p.formulations[0].name}
	}
	if len(backendNames) == 0 {
		backendNames = solverNames()[:1]
	}
	var variants []formulations.Options
	add := func(method, formulation string, backendNames ...string) error {
		for _, name := range backendNames {
			solver, err := solverNamed(name)
			if err != nil {
				return err
			}
			o := f.options
			o.Method, o.Formulation, o.Solver = method, formulation, solver
			variants = append(variants, o)
		}
		return nil
	}
	for _, formulation := range models {
		if err := add(formulations.MethodMILP, formulation, backendNames...); err != nil {
			return nil, err
		}
	}
	for _, method := range methods {
		var err error
		if usesBackend(method) {
			err = add(method, "", backendNames...)
		} else if method != formulations.MethodMILP {
			err = add(method, "", "")
		}
		if err != nil {
			return nil, err
		}
	}
	return variants, nil
}
