// Package jsonobject writes what encoding/json cannot: numbers that may not be finite, and
// a struct that embeds a type with a MarshalJSON of its own.
package jsonobject

import (
	"bytes"
	"encoding/json"
	"math"
)

// Number is written as null if it is NaN or infinite.
type Number float64

// MarshalJSON implements [json.Marshaler].
func (n Number) MarshalJSON() ([]byte, error) {
	if math.IsNaN(float64(n)) || math.IsInf(float64(n), 0) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n))
}

// Numbers converts a slice, and keeps nil apart from empty.
func Numbers(values []float64) []Number {
	if values == nil {
		return nil
	}
	numbers := make([]Number, len(values))
	for k, x := range values {
		numbers[k] = Number(x)
	}
	return numbers
}

// Join returns one object with the members of several. A nil pointer has none.
func Join(objects ...any) ([]byte, error) {
	var members [][]byte
	for _, object := range objects {
		text, err := json.Marshal(object)
		if err != nil {
			return nil, err
		}
		if text[0] == '{' && len(text) > len("{}") {
			members = append(members, text[1:len(text)-1])
		}
	}
	return []byte("{" + string(bytes.Join(members, []byte(","))) + "}"), nil
}
