package formulations

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"
)

// Validate returns all that is wrong with the description itself, one fault on a
// line, or nil.
func (p *Problem[I, S]) Validate() error {
	if p == nil {
		return errors.New("the problem is nil")
	}
	var f faults
	f.name("the problem", p.Name, map[string]bool{})
	f.add(p.Load == nil, "it has no Load")
	f.add(p.Evaluate == nil, "it has no Evaluate")
	f.add(len(p.Formulations) == 0, "it has no formulation")
	seen := map[string]bool{}
	for _, formulation := range p.Formulations {
		f.name("a formulation", formulation.Name, seen)
		f.add(formulation.Build == nil, "the formulation %q has no Build", formulation.Name)
		f.add((formulation.Pieces == nil) != (formulation.BuildPiece == nil),
			"the formulation %q needs both Pieces and BuildPiece, or neither", formulation.Name)
	}
	if p.Export != "" {
		exported, err := p.Formulation(p.Export)
		f.add(err != nil, "Export is %q, which is none of its formulations", p.Export)
		f.add(err == nil && exported.Lazy, "Export is %q, which is lazy", p.Export)
	}
	seen = map[string]bool{}
	for i, m := range p.Methods {
		f.name("a method", m.Name, seen)
		f.add(m.Search == nil, "the method %q has no Search", m.Name)
		f.add(m.Name == MethodMILP || m.Name == "check", "the method name %q is reserved", m.Name)
		f.add(m.Name == "auto" && i > 0, "the method auto must come first")
	}
	seen = map[string]bool{}
	for _, param := range p.Params {
		f.name("a parameter", param.Name, seen)
	}
	for _, extension := range slices.Sorted(maps.Keys(p.Outputs)) {
		f.add(strings.LastIndex(extension, ".") != 0 || extension != strings.ToLower(extension),
			"the output %q must be a lower-case extension, such as \".csv\"", extension)
		f.add(extension == ".json", "the output \".json\" is reserved for the whole result")
		f.add(p.Outputs[extension] == nil, "the output %q has no function", extension)
	}
	if f == nil {
		return nil
	}
	return fmt.Errorf("the description of the problem %q is wrong:\n  %s", p.Name, strings.Join(f, "\n  "))
}

type faults []string

func (f *faults) add(wrong bool, format string, args ...any) {
	if wrong {
		*f = append(*f, fmt.Sprintf(format, args...))
	}
}

// name requires a word that can stand on a command line, alone and in a list.
func (f *faults) name(owner, name string, seen map[string]bool) {
	breaks := func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) || r == ',' || r == '=' }
	f.add(name == "", "%s has no Name", owner)
	f.add(strings.HasPrefix(name, "-") || strings.ContainsFunc(name, breaks),
		"%s is named %q; a name is one word, with no comma, \"=\" or leading \"-\"", owner, name)
	f.add(name != "" && seen[name], "%s repeats the name %q", owner, name)
	seen[name] = true
}

// fits says why solving the program would say nothing about the goal.
func (p *Program[S]) fits(goal Goal) error {
	direction := map[bool]string{false: "minimises", true: "maximises"}
	switch maximize := p.Model.Arrays().Maximize; {
	case p.Decode == nil:
		return errors.New("has no Decode")
	case maximize != goal.Maximize && len(p.Model.Objective().Terms()) > 0:
		return fmt.Errorf("%s, but the problem's Goal %s", direction[maximize], direction[goal.Maximize])
	}
	return nil
}
