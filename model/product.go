package model

import (
	"fmt"
	"reflect"

	"github.com/milp/milp/internal/pages"
)

// Product returns every combination of one element from each set, as keys for a
// dense family. K is a struct with one exported field for each set, in order, and
// each set is a slice of its field's type. The last set varies fastest.
//
//	type Slot struct{ Product, Plant string; Week int }
//	slots := model.Product[Slot](m, products, plants, weeks)
//
// Sets that do not fit K, or that repeat an element, are
// the model's error, and give no keys.
func Product[K comparable](m *Model, sets ...any) []K {
	var key K
	axes, count, err := axesOf(reflect.ValueOf(&key).Elem(), sets)
	if err != nil {
		m.Fail(fmt.Errorf("the product of sets for %T: %w", key, err))
		return nil
	}
	keys := pages.Zeros[K](count)[:0]
	var fill func(axes []axis)
	fill = func(axes []axis) {
		for i := range axes[0].size {
			axes[0].choose(i)
			if len(axes) == 1 {
				keys = append(keys, key)
			} else {
				fill(axes[1:])
			}
		}
	}
	fill(axes)
	return keys
}

// OverProduct is [Over] with the keys of [Product], and is faster than the two apart.
func OverProduct[K comparable](m *Model, name string, kind Kind, lower, upper float64, sets ...any) *Family[K] {
	return newFamily(m, distinctKeySet(name, Product[K](m, sets...)), kind, lower, upper)
}

// axis is a field of a key, which choose sets to each of size values.
type axis struct {
	size   int
	choose func(i int)
}

// newAxis spares the commonest sets the cost of reflection for each key.
func newAxis(field, set reflect.Value) axis {
	if a, ok := typedAxis[int](field, set); ok {
		return a
	}
	if a, ok := typedAxis[string](field, set); ok {
		return a
	}
	return axis{set.Len(), func(i int) { field.Set(set.Index(i)) }}
}

func typedAxis[T any](field, set reflect.Value) (a axis, ok bool) {
	target, fieldFits := field.Addr().Interface().(*T)
	values, setFits := set.Interface().([]T)
	return axis{len(values), func(i int) { *target = values[i] }}, fieldFits && setFits
}

func axesOf(key reflect.Value, sets []any) (axes []axis, count int, err error) {
	if key.Kind() != reflect.Struct || key.NumField() != len(sets) || len(sets) == 0 {
		return nil, 0, fmt.Errorf("the key must be a struct with one field for each of the %d sets", len(sets))
	}
	count = 1
	for i, s := range sets {
		field, set := key.Type().Field(i), reflect.ValueOf(s)
		switch {
		case !field.IsExported():
			return nil, 0, fmt.Errorf("the field %s is not exported", field.Name)
		case set.Kind() != reflect.Slice || !set.Type().Elem().AssignableTo(field.Type):
			return nil, 0, fmt.Errorf("the set for %s is a %T, not a []%v", field.Name, s, field.Type)
		case float64(count)*float64(set.Len()) > maxCount:
			return nil, 0, fmt.Errorf("it has more than %d keys", maxCount)
		}
		if err := checkDistinct(set); err != nil {
			return nil, 0, fmt.Errorf("the set for %s: %w", field.Name, err)
		}
		axes = append(axes, newAxis(key.Field(i), set))
		count *= set.Len()
	}
	return axes, count, nil
}

func checkDistinct(set reflect.Value) error {
	seen := make(map[any]bool, set.Len())
	for _, element := range set.Seq2() {
		switch {
		case !element.Comparable():
			return fmt.Errorf("%w: %v cannot be compared", ErrKey, element)
		case seen[element.Interface()]:
			return fmt.Errorf("%w: %v is given twice", ErrKey, element)
		}
		seen[element.Interface()] = true
	}
	return nil
}
