package cli

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/milp/milp/cli/internal/fileproblem"
	"github.com/milp/milp/compare"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/internal/resulttext"
)

// problem is a formulations.Problem without its type parameters.
type problem struct {
	name, summary, examples, input string
	params                         []formulations.Param
	formulations, methods          []entry
	export                         string
	outputs, inputs                []string
	// optionalInput says that the description leaves open whether there is a path.
	hasPlot, optionalInput bool
	setups                 func(compare.Plan) ([]formulations.Options, error)
	resolve                func(formulations.Options) (formulations.Options, error)
	read                   func(ctx context.Context, path string, params formulations.Params) (instance, error)
}

type entry struct {
	name, summary, caveat string
	// needsSolver describes a method, and the rest a formulation.
	lazy, heuristic, ownObjective, needsSolver bool
}

func register[I, S any](p *formulations.Problem[I, S]) *problem {
	erased := &problem{
		name: p.Name, summary: p.Summary, examples: p.Examples, input: p.Input, params: p.Params, export: p.Export,
		outputs: slices.Sorted(maps.Keys(p.Outputs)), inputs: slices.Sorted(maps.Keys(p.Inputs)), hasPlot: p.Plot != nil, resolve: p.Resolve,
		setups: func(plan compare.Plan) ([]formulations.Options, error) { return compare.Setups(p, plan) },
	}
	if p.Input == "" && len(p.Params) == 0 {
		erased.input, erased.optionalInput = "[FILE]", true
	}
	for _, f := range p.Formulations {
		erased.formulations = append(erased.formulations, entry{
			name: f.Name, summary: f.Summary, caveat: f.Caveat, lazy: f.Lazy, heuristic: f.Heuristic, ownObjective: f.Objective != nil,
		})
	}
	if compact := erased.compact(); erased.export == "" && len(compact) > 0 {
		erased.export = compact[0]
	}
	for _, m := range p.Methods {
		erased.methods = append(erased.methods, entry{name: m.Name, summary: m.Summary, needsSolver: m.NeedsSolver})
	}
	erased.read = func(ctx context.Context, path string, given formulations.Params) (instance, error) {
		params := formulations.Params{}
		for _, param := range p.Params {
			params[param.Name] = param.Default
		}
		maps.Copy(params, given)
		in, name, err := p.Load(ctx, path, params)
		if err != nil && path == "" && erased.optionalInput {
			return nil, usagef("%s was given no file: %v", p.Name, err)
		}
		if err != nil {
			return nil, err
		}
		if p.Goal != nil {
			if _, err := p.Goal(in); err != nil {
				return nil, err
			}
		}
		return &typedInstance[I, S]{p, in, cmp.Or(name, defaultName(path, given)), params, given}, nil
	}
	return erased
}

func defaultName(path string, given formulations.Params) string {
	words := resulttext.Pairs("", given)
	if path != "" {
		words = slices.Insert(words, 0, filepath.Base(path))
	}
	return cmp.Or(strings.Join(words, " "), "default")
}

func (p *problem) isFile() bool { return p.name == fileproblem.Name }

func (p *problem) checkArguments(args []string) error {
	switch {
	case p.input == "" && len(args) > 0:
		return usagef("%s takes flags and no file, but was given %q", p.name, args[0])
	case len(args) > 1 || len(args) == 0 && p.input != "" && !p.optionalInput:
		return usagef("%s takes one %s, and was given %d", p.name, strings.Trim(p.input, "[]"), len(args))
	}
	return nil
}

// load reads the one instance that the arguments name.
func (p *problem) load(ctx context.Context, args []string, params formulations.Params) (in instance, err error) {
	if err := p.checkArguments(args); err != nil {
		return nil, err
	}
	read := func(path string) error {
		in, err = p.read(ctx, path, params)
		return err
	}
	if path := strings.Join(args, ""); path != dash || p.isFile() {
		err = read(path)
	} else {
		err = withStdinAsFile(read)
	}
	return in, err
}

func find(entries []entry, name string) entry {
	if i := slices.IndexFunc(entries, func(e entry) bool { return e.name == name }); i >= 0 {
		return entries[i]
	}
	return entry{}
}

func namesOf(entries []entry) (names []string) {
	for _, e := range entries {
		names = append(names, e.name)
	}
	return names
}

// examplesOf returns at least one example of a verb, without the command's name.
func (p *problem) examplesOf(verb string) (lines []string) {
	for line := range strings.Lines(p.examples) {
		if _, rest, _ := strings.Cut(strings.TrimSpace(line), " "); strings.HasPrefix(rest, verb+" ") {
			lines = append(lines, rest)
		}
	}
	if lines != nil {
		return lines
	}
	flags := map[string]string{"solve": "-o result.json", "export": "-o model.mps", "check": "--solution result.json", "verify": "--certificate proof.cert", "compare": "--out runs.jsonl", "inspect": "--plot pattern.png"}
	return []string{strings.Join(strings.Fields(verb+" "+p.name+" "+p.input+" "+flags[verb]), " ")}
}

func (p *problem) overview() string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s\n  formulations\n", strings.TrimSuffix(p.name+": "+p.summary, ": "))
	for i, f := range p.formulations {
		tags := "compact"
		if f.lazy {
			tags = "lazy"
		}
		if i == 0 {
			tags += ", default"
		}
		if f.name == p.export {
			tags += ", exported by default"
		}
		fmt.Fprintf(&b, "    %-17s %s\n", f.name, strings.TrimSpace(f.summary+" ("+tags+")"))
	}
	b.WriteString("  methods\n")
	for _, m := range append(slices.Clip(p.methods), entry{name: formulations.MethodMILP, summary: "a formulation on a backend"}) {
		if m.summary != "" {
			fmt.Fprintf(&b, "    %-17s %s\n", m.name, m.summary)
		}
	}
	return b.String()
}
