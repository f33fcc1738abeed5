package main

import (
	"fmt"
	"go/types"
	"slices"
	"strings"
)

// featureSet maps each thing that a program may rely on to its type or value.
type featureSet map[string]string

func features(packages []*types.Package) featureSet {
	set := featureSet{}
	for _, p := range packages {
		if p.Name() == "main" || slices.Contains(strings.Split(p.Path(), "/"), "internal") {
			continue
		}
		for _, name := range p.Scope().Names() {
			if object := p.Scope().Lookup(name); object.Exported() {
				set.addObject(p.Path()+"."+name, object)
			}
		}
	}
	return set
}

func (s featureSet) addObject(name string, object types.Object) {
	switch object := object.(type) {
	case *types.Const:
		s[name] = fmt.Sprintf("const %v = %s", object.Type(), object.Val().ExactString())
	case *types.Var:
		s[name] = "var " + object.Type().String()
	case *types.Func:
		s[name] = object.Type().String()
	case *types.TypeName:
		s.addType(name, types.Unalias(object.Type()))
	}
}

func (s featureSet) addType(name string, t types.Type) {
	// With its type parameters, and so that an alias cannot come to mean another type.
	s[name] = "type " + t.String()
	if types.Comparable(t) {
		s[name+" as an operand of =="] = "allowed"
	}
	s.addMethods(name+".", t)
	s.addMethods(name+" (by pointer).", types.NewPointer(t))
	switch underlying := t.Underlying().(type) {
	case *types.Struct:
		s[name+"'s kind"] = "struct"
		s.addFields(name, t, underlying, map[*types.Struct]bool{})
	case *types.Interface:
		s[name+"'s kind"] = "interface"
		s.addDemands(name, underlying)
	default:
		s[name+"'s kind"] = underlying.String()
	}
}

func (s featureSet) addMethods(prefix string, t types.Type) {
	for method := range types.NewMethodSet(t).Methods() {
		if method.Obj().Exported() {
			s[prefix+method.Obj().Name()] = method.Obj().Type().String()
		}
	}
}

// addFields adds the fields of part, which is t's own struct or one embedded in it.
func (s featureSet) addFields(name string, t types.Type, part *types.Struct, seen map[*types.Struct]bool) {
	isOwn := len(seen) == 0
	seen[part] = true
	for field := range part.Fields() {
		selected, _, _ := types.LookupFieldOrMethod(t, true, nil, field.Name())
		if field.Exported() && selected == field {
			s[name+"."+field.Name()] = "field " + field.Type().String()
		}
		if field.Exported() && isOwn {
			s[name+"{"+field.Name()+": …}"] = "allowed"
		}
		inner := field.Type().Underlying()
		if pointer, isPointer := inner.(*types.Pointer); isPointer {
			inner = pointer.Elem().Underlying()
		}
		embedded, isStruct := inner.(*types.Struct)
		if field.Embedded() && isStruct && !seen[embedded] {
			s.addFields(name, t, embedded, seen)
		}
	}
}

// addDemands records what a program's own type needs in order to implement an
// interface, unless an unexported method rules that out.
func (s featureSet) addDemands(name string, t *types.Interface) {
	var methods []string
	for method := range t.Methods() {
		if !method.Exported() {
			return
		}
		methods = append(methods, method.Name())
	}
	s[name+"'s set of methods"] = strings.Join(methods, " ")
}
