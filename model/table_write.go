package model

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/milp/milp/internal/textin"
)

// String returns aligned columns: one for each field of the key, and the number.
func (t Table[K]) String() string {
	var b strings.Builder
	w := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, strings.Join(t.headings(), "\t"))
	layout := t.timeLayout()
	for key, value := range t.All() {
		for _, part := range partsOf(key) {
			fmt.Fprint(w, cellText(part, layout), "\t")
		}
		fmt.Fprintln(w, strconv.FormatFloat(value+0, 'g', 10, 64))
	}
	_ = w.Flush() // a Builder cannot fail
	return b.String()
}

// WriteCSV writes the columns of [Table.String], with the numbers in full. Times are
// in the form of RFC 3339, or plain dates if all are midnight in UTC. Text that a
// spreadsheet would run as a formula gets a leading apostrophe.
func (t Table[K]) WriteCSV(w io.Writer) error {
	out := csv.NewWriter(w)
	if err := out.Write(t.headings()); err != nil {
		return err
	}
	layout := t.timeLayout()
	for key, value := range t.All() {
		var record []string
		for _, part := range partsOf(key) {
			text := cellText(part, layout)
			if !isJSONScalar(part) {
				text = textin.Inert(text)
			}
			record = append(record, text)
		}
		if err := out.Write(append(record, strconv.FormatFloat(value+0, 'g', -1, 64))); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

// MarshalJSON returns an array with an object for each key, whose members are the
// columns of [Table.WriteCSV]. A number that the solve did not produce is null.
func (t Table[K]) MarshalJSON() ([]byte, error) {
	headings, layout := t.headings(), t.timeLayout()
	var objects []string
	for key, value := range t.All() {
		var members []string
		for i, part := range append(partsOf(key), reflect.ValueOf(value+0)) {
			members = append(members, quoteJSON(headings[i])+":"+cellJSON(part, layout))
		}
		objects = append(objects, "{"+strings.Join(members, ",")+"}")
	}
	return []byte("[" + strings.Join(objects, ",") + "]"), nil
}

func (t Table[K]) headings() []string {
	headings := partHeadings(reflect.ValueOf(new(K)).Elem())
	last := t.heading
	for slices.Contains(headings, last) {
		last += "_value"
	}
	return append(headings, last)
}

// timeLayout returns one layout for all the times in the keys, as pandas wants.
func (t Table[K]) timeLayout() string {
	for key := range t.All() {
		for _, part := range partsOf(key) {
			moment, isTime := timeIn(part)
			_, offset := moment.Zone()
			if isTime && (offset != 0 || !moment.Truncate(24*time.Hour).Equal(moment)) {
				return time.RFC3339Nano
			}
		}
	}
	return time.DateOnly
}

func partsOf[K any](key K) (parts []reflect.Value) {
	eachPart(reflect.ValueOf(&key).Elem(), func(part reflect.Value) {
		if part.Kind() == reflect.Interface && !part.IsNil() {
			part = part.Elem()
		}
		parts = append(parts, part)
	})
	return parts
}

func timeIn(part reflect.Value) (time.Time, bool) {
	if !part.CanInterface() {
		return time.Time{}, false
	}
	return reflect.TypeAssert[time.Time](part)
}

func cellText(part reflect.Value, timeLayout string) string {
	if moment, isTime := timeIn(part); isTime {
		return moment.Format(timeLayout)
	}
	return string(appendPart(nil, part))
}

// isJSONScalar reports whether a part prints as a number or a truth value.
func isJSONScalar(part reflect.Value) bool {
	return !isStringer(part) && (part.CanInt() || part.CanUint() || part.CanFloat() || part.Kind() == reflect.Bool)
}

func cellJSON(part reflect.Value, timeLayout string) string {
	switch {
	case !isJSONScalar(part):
		return quoteJSON(cellText(part, timeLayout))
	case part.CanFloat() && !finite(part.Float()):
		return "null"
	}
	return cellText(part, timeLayout)
}

func quoteJSON(text string) string {
	quoted, _ := json.Marshal(text) // a string cannot fail
	return string(quoted)
}
