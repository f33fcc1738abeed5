package main

import (
	"fmt"
	"go/types"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// breaks describes each feature of a release that is gone or has changed.
func breaks(release, today []*types.Package) (changes []string) {
	before, after := features(release), features(today)
	oldAliases, newAliases := aliases(release), aliases(today)
	for _, name := range slices.Sorted(maps.Keys(before)) {
		was := canonical(canonical(before[name], oldAliases), newAliases)
		is, kept := after[name]
		is = canonical(is, newAliases)
		switch {
		case !kept:
			changes = append(changes, name+" is gone")
		case is != was:
			changes = append(changes, fmt.Sprintf("%s was %s, and is %s", name, was, is))
		}
	}
	return changes
}

// aliases maps the full name of each alias to the type that it stands for.
func aliases(packages []*types.Package) map[string]string {
	targets := map[string]string{}
	for _, p := range packages {
		for _, name := range p.Scope().Names() {
			declared, isType := p.Scope().Lookup(name).(*types.TypeName)
			if isType && declared.IsAlias() {
				targets[p.Path()+"."+name] = types.Unalias(declared.Type()).String()
			}
		}
	}
	return targets
}

var (
	fullName      = regexp.MustCompile(`\w[\w./-]*\.\w+`)
	parameterName = regexp.MustCompile(`(\(|, )\w+ `)
)

// canonical spells a type without aliases and without the names of parameters.
func canonical(text string, aliases map[string]string) string {
	text = fullName.ReplaceAllStringFunc(text, func(name string) string {
		if target, isAlias := aliases[name]; isAlias {
			return target
		}
		return name
	})
	text = strings.NewReplacer("chan ", "chan\u00a0", "interface{}", "any").Replace(text)
	return parameterName.ReplaceAllString(text, "$1")
}
