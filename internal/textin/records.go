package textin

import (
	"context"
	"io"
	"slices"
	"strings"
)

// ReadRecords returns, for each row of a table, its cells in the named columns.
//
// The table is as a spreadsheet saves it: with commas, semicolons, tabs or bars,
// quoted or not. The header is the first line that has all the columns, whatever
// their case and spacing. Lines before it, empty rows and comments are skipped.
func ReadRecords(ctx context.Context, r io.Reader, name string, columns []string) ([][]Line, error) {
	lines, err := readLines(ctx, r, name, " ")
	if err != nil {
		return nil, err
	}
	h, err := findHeader(lines, columns)
	if err != nil {
		return nil, err
	}
	var records [][]Line
	for _, line := range lines[h.position+1:] {
		isComment := strings.HasPrefix(line.Text, "#")
		cells, err := line.cells(h.separator)
		switch {
		case isComment && (err != nil || cap(cells) < len(h.cells)):
			continue
		case isComment:
			return nil, line.Errorf("%s could be a comment or a row; delete it, or put its first value in quotes", Quote(line.Text))
		case err != nil:
			return nil, err
		case len(cells) == 0:
			continue
		case len(cells) > len(h.cells) || cap(cells) < len(h.cells):
			return nil, line.Errorf("the row has %d values, and the header has %d", len(cells), len(h.cells))
		case slices.EqualFunc(cells, h.cells, func(a, b Line) bool { return a.Text == b.Text }):
			continue // joining two files repeats the header
		}
		record := make([]Line, len(columns))
		for i, at := range h.columns {
			record[i] = cells[:len(h.cells)][at]
		}
		records = append(records, record)
	}
	return records, nil
}

// header is the line that names a table's columns.
type header struct {
	position  int
	separator rune
	cells     []Line
	// columns holds the positions of the wanted columns that it has.
	columns []int
	lacks   []string
}

// findHeader looks among the first lines. If none will do, the error is about the
// one that has the most of the columns.
func findHeader(lines []Line, columns []string) (header, error) {
	const mostTitleLines = 50
	best := header{lacks: columns}
	for position, line := range lines[:min(len(lines), mostTitleLines)] {
		for _, separator := range ",;\t|" {
			h := header{position: position, separator: separator}
			h.cells, _ = line.cells(separator) // a title may have a stray quotation mark
			if err := h.locate(columns); err != nil {
				return h, err
			}
			if len(h.lacks) == 0 {
				return h, nil
			}
			if len(h.lacks) < len(best.lacks) {
				best = h
			}
		}
	}
	line := lines[best.position]
	return best, line.Errorf("expected a header with the column %q, and found %s", best.lacks[0], Quote(line.Text))
}

func (h *header) locate(columns []string) error {
	for _, column := range columns {
		matches := func(cell Line) bool { return sameHeading(cell.Text, column) }
		switch at := slices.IndexFunc(h.cells, matches); {
		case at < 0:
			h.lacks = append(h.lacks, column)
		case slices.ContainsFunc(h.cells[at+1:], matches):
			return h.cells[at].Errorf("the header has the column %q twice", column)
		default:
			h.columns = append(h.columns, at)
		}
	}
	return nil
}
