package model

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"
)

var (
	stringerType = reflect.TypeFor[fmt.Stringer]()
	timeType     = reflect.TypeFor[time.Time]()
	varType      = reflect.TypeFor[Var]()
	rowType      = reflect.TypeFor[Row]()
)

// appendKeyed appends a name such as ship[Lyon,Nice].
func appendKeyed(dst []byte, name string, key reflect.Value) []byte {
	dst = append(append(dst, name...), '[')
	first := true
	eachPart(key, func(part reflect.Value) {
		if !first {
			dst = append(dst, ',')
		}
		dst = appendPart(dst, part)
		first = false
	})
	return append(dst, ']')
}

func isStringer(v reflect.Value) bool { return v.CanInterface() && v.Type().Implements(stringerType) }

// readable lets times and handles be read from unexported fields. Their own fields
// hold addresses and serial numbers, which differ from run to run.
func readable(v reflect.Value) reflect.Value {
	if v.Kind() != reflect.Struct || v.CanInterface() || !v.CanAddr() {
		return v
	}
	if t := v.Type(); t == timeType || t == varType || t == rowType {
		return reflect.NewAt(t, v.Addr().UnsafePointer()).Elem()
	}
	return v
}

// eachPart visits the fields of a struct and the elements of an array. A value
// with a String method is one part.
func eachPart(v reflect.Value, visit func(part reflect.Value)) {
	v = readable(v)
	switch {
	case v.Kind() == reflect.Struct && !isStringer(v):
		for i := range v.NumField() {
			eachPart(v.Field(i), visit)
		}
	case v.Kind() == reflect.Array && !isStringer(v):
		for i := range v.Len() {
			eachPart(v.Index(i), visit)
		}
	default:
		visit(v)
	}
}

// partPaths returns, for each part that [eachPart] visits, the fields and array
// positions that lead to it.
func partPaths(v reflect.Value, path []string) (paths [][]string) {
	path = slices.Clip(path)
	v = readable(v)
	switch {
	case v.Kind() == reflect.Struct && !isStringer(v):
		for i := range v.NumField() {
			paths = append(paths, partPaths(v.Field(i), append(path, v.Type().Field(i).Name))...)
		}
	case v.Kind() == reflect.Array && !isStringer(v):
		for i := range v.Len() {
			paths = append(paths, partPaths(v.Index(i), append(path, strconv.Itoa(i)))...)
		}
	default:
		paths = [][]string{path}
	}
	return paths
}

// partHeadings returns a distinct heading for each part of a key: its field's name,
// or its whole path if that name is another part's too.
func partHeadings(key reflect.Value) []string {
	paths := partPaths(key, nil)
	uses := map[string]int{}
	for i, path := range paths {
		if len(path) == 0 || isPosition(path[0]) {
			paths[i] = append([]string{"key"}, path...)
		}
		uses[paths[i][len(paths[i])-1]]++
	}
	headings := make([]string, len(paths))
	for i, path := range paths {
		headings[i] = path[len(path)-1]
		if uses[headings[i]] > 1 || isPosition(headings[i]) {
			headings[i] = strings.Join(path, "_")
		}
	}
	return headings
}

func isPosition(step string) bool { return step[0] >= '0' && step[0] <= '9' }

func appendPart(dst []byte, v reflect.Value) []byte {
	switch {
	case v.Type() == timeType && v.CanInterface():
		// Round drops the reading of the monotonic clock.
		return fmt.Append(dst, v.Interface().(time.Time).Round(0))
	case isStringer(v):
	case v.Kind() == reflect.String:
		return append(dst, v.String()...)
	case v.CanInt():
		return strconv.AppendInt(dst, v.Int(), 10)
	case v.Kind() == reflect.Pointer && !v.IsNil() && v.Elem().Kind() != reflect.Pointer && v.Elem().Kind() != reflect.Struct:
		// fmt shows what a pointer to a struct holds, and for any other only the address.
		return appendPart(dst, v.Elem())
	}
	return fmt.Append(dst, v)
}

// modelsOf returns the models of the variables and rows among the keys. Whoever
// holds them can name the keys, whenever the garbage collector runs.
func modelsOf[K any](keys []K) (models []*Model) {
	mayHaveHandles := false
	eachPart(reflect.ValueOf(new(K)).Elem(), func(part reflect.Value) {
		mayHaveHandles = mayHaveHandles || part.Type() == varType || part.Type() == rowType || part.Kind() == reflect.Interface
	})
	if !mayHaveHandles {
		return nil
	}
	for i := range keys {
		eachPart(reflect.ValueOf(&keys[i]).Elem(), func(part reflect.Value) {
			if part.Kind() == reflect.Interface {
				part = part.Elem()
			}
			if !part.IsValid() || part.Type() != varType && part.Type() != rowType {
				return
			}
			if m := modelOf(part.Field(0).Uint()); !slices.Contains(models, m) {
				models = append(models, m)
			}
		})
	}
	return models
}
