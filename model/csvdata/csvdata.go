// Package csvdata reads the keys and parameters of a model from CSV files.
//
//	type Lane struct{ Plant, Store string }
//	lanes, cost, err := csvdata.ReadFile[Lane, float64](ctx, "lanes.csv", "plant", "store", "cost")
//
// A file may be as a spreadsheet saves it: with commas, semicolons or tabs, with a
// title above the header, with decimal commas, in UTF-8, UTF-16 or Windows-1252, and
// gzipped. Headings match whatever their case and spacing, and other columns are
// ignored. What is ambiguous is an error that gives the line and the value.
package csvdata

import (
	"context"
	"fmt"
	"io"
	"os"
	"reflect"

	"github.com/milp/milp/internal/textin"
	"github.com/milp/milp/model"
)

// Read returns the key of each row, in the file's order, and the value of each key.
// Errors call the stream name.
//
// K and V are each a single value or a struct of exported ones. A value is a string,
// a number, a bool, a [time.Duration], a [time.Time] in ISO 8601 form, or a type with
// an UnmarshalText method. For a set without parameters, V is struct{}.
//
// The columns are the headings for the fields of K and then those of V. If there are
// none, the fields' own names serve. An empty cell is an error, and a key that comes
// twice is one that wraps [model.ErrKey].
func Read[K comparable, V any](ctx context.Context, r io.Reader, name string, columns ...string) ([]K, map[K]V, error) {
	var key K
	var value V
	fields, err := fieldsOf(columns, reflect.ValueOf(&key).Elem(), reflect.ValueOf(&value).Elem())
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", name, err)
	}
	headings := make([]string, len(fields))
	for i, f := range fields {
		headings[i] = f.heading
	}
	records, err := textin.ReadRecords(ctx, r, name, headings)
	if err != nil {
		return nil, nil, err
	}
	style := styleOf(fields, records)
	keys := make([]K, 0, len(records))
	values := make(map[K]V, len(records))
	firstLine := make(map[K]int, len(records))
	for _, record := range records {
		key, value = *new(K), *new(V)
		for i, f := range fields {
			if err := f.set(record[i], style); err != nil {
				return nil, nil, err
			}
		}
		if line, repeated := firstLine[key]; repeated {
			return nil, nil, record[0].Errorf("%w: %v is on line %d too", model.ErrKey, key, line)
		}
		keys = append(keys, key)
		values[key] = value
		firstLine[key] = record[0].Number
	}
	return keys, values, nil
}

// ReadFile is like [Read], for the file at path.
func ReadFile[K comparable, V any](ctx context.Context, path string, columns ...string) ([]K, map[K]V, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, nil, err
	}
	defer f.Close()
	return Read[K, V](ctx, f, path, columns...)
}
