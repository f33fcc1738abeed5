package textin

import (
	"context"
	"encoding/csv"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"
)

// ReadFile opens a file and hands it to a reader, with its path as its name.
func ReadFile[T any](ctx context.Context, path string, read func(context.Context, io.Reader, string) (*T, error)) (*T, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return read(ctx, f, path)
}

// spreadsheetError matches a first cell such as #REF!, which is no comment.
var spreadsheetError = regexp.MustCompile(`^#[A-Z/0#]+[!?]?[;,\t]`)

// Table is a header and rows of as many cells.
type Table struct {
	Header []Line
	Rows   [][]Line
}

// ReadTable reads a table as a spreadsheet saves it: with semicolons, commas or
// tabs, quoted or not. The header is the first line that has the given heading;
// only a title, without separators, may come before it.
func ReadTable(ctx context.Context, r io.Reader, name, heading string) (*Table, error) {
	lines, err := readLines(ctx, r, name, " ")
	if err != nil {
		return nil, err
	}
	t := &Table{}
	var separator rune
	for _, line := range lines {
		if strings.HasPrefix(line.Text, "#") && !spreadsheetError.MatchString(line.Text) {
			continue
		}
		if t.Header == nil {
			separator = slices.MaxFunc([]rune{';', ',', '\t', '|'}, func(a, b rune) int {
				return strings.Count(line.Text, string(a)) - strings.Count(line.Text, string(b))
			})
		}
		cells, err := line.cells(separator)
		switch {
		case err != nil:
			return nil, err
		case len(cells) == 0:
		case t.Header == nil && slices.ContainsFunc(cells, func(c Line) bool { return sameHeading(c.Text, heading) }):
			t.Header = cells
		case t.Header == nil && len(cells) > 1:
			return nil, line.Errorf("expected a header with the column %q, and found %s", heading, Quote(line.Text))
		case t.Header == nil:
		case len(cells) > len(t.Header) || cap(cells) < len(t.Header):
			return nil, line.Errorf("the row has %d values, and the header has %d", len(cells), len(t.Header))
		default:
			t.Rows = append(t.Rows, cells[:len(t.Header)])
		}
	}
	if t.Header == nil {
		return nil, lines[0].Errorf("expected a header with the column %q, and found %s", heading, Quote(lines[0].Text))
	}
	return t, nil
}

// cells leaves the empty ones at the end beyond its length, within its capacity.
func (l Line) cells(separator rune) ([]Line, error) {
	texts := strings.Split(l.Text, string(separator))
	if strings.Contains(l.Text, `"`) {
		r := csv.NewReader(strings.NewReader(l.Text))
		r.Comma, r.TrimLeadingSpace = separator, separator != '\t'
		var err error
		if texts, err = r.Read(); err != nil {
			return nil, l.Errorf("a quotation mark is out of place, or not closed")
		}
	}
	cells := make([]Line, len(texts))
	for i, text := range texts {
		cells[i] = Line{l.File, l.Number, strings.TrimSpace(text)}
	}
	for len(cells) > 0 && cells[len(cells)-1].Text == "" {
		cells = cells[:len(cells)-1]
	}
	return cells, nil
}

var headingNoise = strings.NewReplacer(" ", "", "_", "")

func sameHeading(a, b string) bool {
	return strings.EqualFold(headingNoise.Replace(a), headingNoise.Replace(b))
}

// Columns returns where the named columns are, whatever their case and spacing.
func (t *Table) Columns(names ...string) ([]int, error) {
	at := make([]int, len(names))
	for i, name := range names {
		at[i] = slices.IndexFunc(t.Header, func(c Line) bool { return sameHeading(c.Text, name) })
		if at[i] < 0 {
			return nil, t.Header[0].Errorf("the header has no column %s", Quote(name))
		}
	}
	return at, nil
}
