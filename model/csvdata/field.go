package csvdata

import (
	"encoding"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"time"

	"github.com/milp/milp/internal/textin"
)

// field is where the cells of one column go.
type field struct {
	heading string
	target  reflect.Value
}

// fieldsOf returns the fields of the targets, headed by columns if there are any.
func fieldsOf(columns []string, targets ...reflect.Value) (fields []field, err error) {
	for _, target := range targets {
		if fields, err = appendFields(fields, field{target: target}); err != nil {
			return nil, err
		}
	}
	if len(fields) == 0 || len(columns) > 0 && len(columns) != len(fields) {
		return nil, fmt.Errorf("%d columns are named, and the key and the value have %d fields", len(columns), len(fields))
	}
	for i := range fields {
		if len(columns) > 0 {
			fields[i].heading = columns[i]
		}
		if fields[i].heading == "" {
			return nil, errors.New("name the columns, since the key or the value is not a struct")
		}
	}
	return fields, nil
}

func appendFields(fields []field, f field) (_ []field, err error) {
	v := f.target
	switch {
	case !v.CanSet():
		return nil, fmt.Errorf("the field %s is not exported", f.heading)
	case f.readsItself(), f.isNumber(), v.Kind() == reflect.String, v.Kind() == reflect.Bool:
		return append(fields, f), nil
	case v.Kind() != reflect.Struct:
		return nil, fmt.Errorf("a cell cannot hold a %v", v.Type())
	}
	for i := range v.NumField() {
		if fields, err = appendFields(fields, field{v.Type().Field(i).Name, v.Field(i)}); err != nil {
			return nil, err
		}
	}
	return fields, nil
}

func (f field) readsItself() bool {
	switch f.target.Addr().Interface().(type) {
	case encoding.TextUnmarshaler, *time.Duration:
		return true
	}
	return false
}

func (f field) isNumber() bool {
	return !f.readsItself() && (f.target.CanInt() || f.target.CanUint() || f.target.CanFloat())
}

// set reads a cell into the field.
func (f field) set(cell textin.Line, style numberStyle) (err error) {
	if cell.Text == "" {
		return cell.Errorf("%s is empty", f.heading)
	}
	switch target := f.target.Addr().Interface().(type) {
	case *time.Time:
		*target, err = parseTime(cell.Text)
	case *time.Duration:
		*target, err = time.ParseDuration(cell.Text)
	case encoding.TextUnmarshaler:
		err = target.UnmarshalText([]byte(cell.Text))
	default:
		if f.isNumber() {
			return f.setNumber(cell, style)
		}
		err = f.setWord(cell.Text)
	}
	if err != nil {
		return cell.Errorf("%s is %s: %w", f.heading, textin.Quote(cell.Text), err)
	}
	return nil
}

// setWord reads a string or a bool.
func (f field) setWord(text string) error {
	if f.target.Kind() == reflect.String {
		// An apostrophe that only keeps a spreadsheet from seeing a formula is no part of the text.
		if bare := strings.TrimPrefix(text, "'"); textin.Inert(bare) == text {
			text = bare
		}
		f.target.SetString(text)
		return nil
	}
	switch strings.ToLower(text) {
	case "true", "yes", "1":
		f.target.SetBool(true)
	case "false", "no", "0":
		f.target.SetBool(false)
	default:
		return errors.New("write true or false, yes or no, or 1 or 0")
	}
	return nil
}

// parseTime takes only forms with the year first, since 01/02/2030 has two readings.
// A time without a zone is in UTC.
func parseTime(text string) (time.Time, error) {
	text = strings.Replace(strings.ReplaceAll(text, "/", "-"), " ", "T", 1)
	for _, layout := range []string{"2006-1-2", "2006-1-2T15:04", "2006-1-2T15:04:05", time.RFC3339} {
		if t, err := time.Parse(layout, text); err == nil {
			// Equal times must be equal keys, and each parsed zone is a new pointer.
			return t.UTC(), nil
		}
	}
	return time.Time{}, errors.New("write a date with the year first, as in 2030-01-31 or 2030-01-31 08:30")
}
