package cli

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/milp/milp/compare"
	"github.com/milp/milp/formulations"
)

// plan returns the runs of all shards, in an order that depends on the arguments alone.
func (a *app) plan(ctx context.Context, p *problem, args []string, params formulations.Params, f *compareFlags) ([]*compare.Run, error) {
	setups, err := a.setups(p, f)
	if err != nil {
		return nil, err
	}
	if len(args) == 0 && p.input != "" && !p.optionalInput {
		return nil, usagef("name at least one %s", p.input)
	}
	if slices.Contains(args, dash) {
		return nil, usagef("each run reads its instance anew, so it cannot be standard input")
	}
	if len(args) == 0 {
		args = []string{""}
	}
	sameInstance := f.instance
	if f.sameInstance {
		sameInstance = cmp.Or(f.instance, strings.Join(slices.Compact(slices.Sorted(slices.Values(args))), " + "))
	}
	var plan []*compare.Run
	planned := map[string]bool{}
	for _, arg := range args {
		input, own, err := p.instanceOf(ctx, arg, params)
		if err != nil {
			return nil, err
		}
		for _, o := range setups {
			resolved, _ := p.resolve(o) // setups has done so
			run := compare.NewRun(o, resolved)
			run.Input, run.Params, run.SameInstance = input, own, sameInstance
			if key := run.Key(p.name); !planned[key] {
				plan = append(plan, run)
				planned[key] = true
			}
		}
	}
	return plan, nil
}

func (a *app) setups(p *problem, f *compareFlags) (_ []formulations.Options, err error) {
	plan := compare.Plan{Formulations: f.formulations, Methods: f.methods, Seeds: f.seeds}
	if plan.Options, err = a.searchOptions(&f.searchFlags); err != nil {
		return nil, err
	}
	if plan.OptionSets, err = optionSets(f.native); err != nil {
		return nil, err
	}
	for _, name := range f.backends {
		solver, err := a.solverNamed(name)
		if err != nil {
			return nil, err
		}
		if solver != nil {
			plan.Solvers = append(plan.Solvers, solver)
		}
	}
	return p.setups(plan)
}

// instanceOf reads an argument: a path, or parameters such as "N=15 min-occ=4".
func (p *problem) instanceOf(ctx context.Context, arg string, shared formulations.Params) (string, formulations.Params, error) {
	if p.input != "" {
		return arg, shared, nil
	}
	params := maps.Clone(shared)
	for field := range strings.FieldsSeq(arg) {
		name, value, ok := strings.Cut(field, "=")
		if !ok || !slices.ContainsFunc(p.params, func(param formulations.Param) bool { return param.Name == name }) {
			return "", nil, usagef("%q is not a parameter of %s, such as %s=%s", field, p.name, p.params[0].Name, cmp.Or(p.params[0].Default, "15"))
		}
		params[name] = value
	}
	if len(params) == 0 {
		// The defaults are an instance only if the problem says so.
		if _, err := p.read(ctx, "", params); err != nil {
			return "", nil, err
		}
	}
	return "", params, nil
}
