package textin

import (
	"context"
	"io"
	"math"
	"regexp"
	"strings"
)

const (
	maxDocumentBytes = 128 << 20
	maxDocumentLines = 2_000_000
)

// Line is a line that holds something, trimmed and without its comment.
type Line struct {
	File   string
	Number int
	Text   string
}

// ReadLines reads a whole instance file. A comment runs from any of the markers
// to the end of its line.
func ReadLines(ctx context.Context, r io.Reader, name string, comments ...string) ([]Line, error) {
	return readLines(ctx, r, name, " \t", comments...)
}

func readLines(ctx context.Context, r io.Reader, name, blanks string, comments ...string) ([]Line, error) {
	var lines []Line
	s, size := NewScanner(ctx, r, name), 0
	for s.Scan() {
		size += len(s.Bytes()) + 1
		if size > maxDocumentBytes || s.Line() > maxDocumentLines {
			return nil, s.Errorf("the file is past the limit of %d MiB or %d lines", maxDocumentBytes>>20, maxDocumentLines)
		}
		text := string(s.Bytes())
		for _, marker := range comments {
			text, _, _ = strings.Cut(text, marker)
		}
		if strings.TrimSpace(text) != "" {
			lines = append(lines, Line{name, s.Line(), strings.Trim(text, blanks)})
		}
	}
	if s.Err() == nil && len(lines) == 0 {
		return nil, Errorf(name, 0, "the file is empty")
	}
	return lines, s.Err()
}

// Errorf returns an error placed at the line.
func (l Line) Errorf(format string, args ...any) error {
	return Errorf(l.File, l.Number, format, args...)
}

// Fields splits the line at white space, into pieces that keep its place.
func (l Line) Fields() []Line {
	var fields []Line
	for text := range strings.FieldsSeq(l.Text) {
		fields = append(fields, Line{l.File, l.Number, text})
	}
	return fields
}

var (
	decimalComma = regexp.MustCompile(`^[+-]?\d+,\d+([eE][+-]?\d+)?$`)
	thousands    = regexp.MustCompile(`^[+-]?[1-9]\d{0,2},\d{3}$`)
)

// Float reads the text as a number, which errors call what. A decimal comma is
// taken unless it could separate thousands.
func (l Line) Float(what string) (float64, error) {
	if x, ok := ParseNumber([]byte(l.Text)); ok {
		return x, nil
	}
	if thousands.MatchString(l.Text) {
		return 0, l.Errorf("%s is %s, whose comma could mark decimals or thousands; write a point, or nothing", what, Quote(l.Text))
	}
	if decimalComma.MatchString(l.Text) {
		if x, ok := ParseNumber([]byte(strings.Replace(l.Text, ",", ".", 1))); ok {
			return x, nil
		}
	}
	return 0, l.Errorf("%s is %s, which is not a number", what, Quote(l.Text))
}

// Int reads the text as a whole number from least to most.
func (l Line) Int(what string, least, most int) (int, error) {
	x, err := l.Float(what)
	if err != nil {
		return 0, err
	}
	if x != math.Trunc(x) || x < float64(least) || x > float64(most) {
		return 0, l.Errorf("%s is %s; it must be a whole number from %d to %d", what, Quote(l.Text), least, most)
	}
	return int(x), nil
}

// UsesDecimalCommas reports whether some field can only be a number with a
// decimal comma, and none has a point. The file's other commas then mean the same.
func UsesDecimalCommas(fields []Line) bool {
	found := false
	for _, f := range fields {
		if strings.Contains(f.Text, ".") {
			return false
		}
		found = found || strings.Contains(f.Text, ",") && decimalComma.MatchString(f.Text) && !thousands.MatchString(f.Text)
	}
	return found
}
