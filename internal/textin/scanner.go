// Package textin reads text as people and their programs save it: plain, gzip
// or bzip2, in UTF-8, UTF-16 or Windows-1252, with any line ends. Every file reader
// is built on it, and reports errors as file:line: cause.
package textin

import (
	"bufio"
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

const (
	maxLineBytes = 256 << 20
)

// Scanner yields a text's lines as UTF-8, without their line ends.
type Scanner struct {
	name     string
	lines    *bufio.Scanner
	splitter splitter
	text     []byte
	line     int
	err      error
}

// NewScanner reads from r, which errors call name.
func NewScanner(ctx context.Context, r io.Reader, name string) *Scanner {
	s := &Scanner{name: name}
	text, err := decoded(&countingReader{ctx: ctx, r: r})
	if err != nil {
		s.err = Errorf(name, 0, "%w", err)
		return s
	}
	s.lines = bufio.NewScanner(text)
	s.lines.Buffer(make([]byte, 64<<10), maxLineBytes)
	s.lines.Split(s.splitter.split)
	return s
}

// splitter ends lines at LF, CR, CRLF, or the CRCRLF of a twice-converted file.
type splitter struct {
	// plain says that the last line held only printable ASCII and tabs.
	plain bool
	// scanned is how much of an unfinished line has been looked at already.
	scanned int
}

// printable returns how many bytes at the start of data can be seen to be printable
// ASCII by looking at eight at a time.
func printable(data []byte) (n int) {
	const ones = 0x0101010101010101
	for ; n+8 <= len(data); n += 8 {
		word := binary.LittleEndian.Uint64(data[n:])
		if others := ((word - ' '*ones) | (word + ones) | word) & (0x80 * ones); others != 0 {
			return n + bits.TrailingZeros64(others)/8
		}
	}
	return n
}

func (s *splitter) split(data []byte, atEOF bool) (int, []byte, error) {
	from := s.scanned
	s.plain, s.scanned = s.plain || from == 0, 0
	for i := from; i < len(data); i++ {
		i += printable(data[i:])
		if i == len(data) {
			break
		}
		c := data[i]
		if c-' ' < 0x7f-' ' || c == '\t' {
			continue
		}
		switch c {
		case '\n':
			return i + 1, data[:i], nil
		case '\r':
			rest := data[i+1:]
			switch {
			case len(rest) > 0 && rest[0] == '\n':
				return i + 2, data[:i], nil
			case len(rest) < 2 && !atEOF:
				s.scanned = i
				return 0, nil, nil
			case bytes.HasPrefix(rest, []byte("\r\n")):
				return i + 3, data[:i], nil
			}
			return i + 1, data[:i], nil
		case 0:
			return 0, nil, errors.New("this is not a text file: it holds a zero byte")
		}
		s.plain = false
	}
	if atEOF && len(data) > 0 {
		return len(data), data, nil
	}
	s.scanned = len(data)
	return 0, nil, nil
}

// Scan moves to the next line. It returns false at the end, or on an error.
func (s *Scanner) Scan() bool {
	if s.err != nil {
		return false
	}
	more := s.lines.Scan()
	if err := s.lines.Err(); err != nil {
		if errors.Is(err, bufio.ErrTooLong) {
			err = fmt.Errorf("a line is longer than the limit of %d MiB", maxLineBytes>>20)
		}
		s.err = Errorf(s.name, s.line+1, "%w", err)
		return false
	}
	if !more {
		return false
	}
	s.line++
	s.text = s.lines.Bytes()
	if !s.splitter.plain {
		s.text = normalized(s.text)
	}
	return true
}

// normalized undoes what editors and spreadsheets do to plain characters.
func normalized(line []byte) []byte {
	if !utf8.Valid(line) {
		if converted, err := charmap.Windows1252.NewDecoder().Bytes(line); err == nil {
			line = converted
		}
	}
	return bytes.Map(func(r rune) rune {
		switch r {
		case '\ufeff', '\u200b', '\x1a':
			return -1
		case '\u00a0', '\u202f', '\u2009', '\f', '\v':
			return ' '
		case '\u2212':
			return '-'
		}
		return r
	}, line)
}

// Bytes returns the current line. It is valid until the next Scan.
func (s *Scanner) Bytes() []byte { return s.text }

// Line returns the current line's number, from 1.
func (s *Scanner) Line() int { return s.line }

// Err returns the error that stopped Scan, if any.
func (s *Scanner) Err() error { return s.err }

// Errorf returns an error placed at the current line.
func (s *Scanner) Errorf(format string, args ...any) error {
	return Errorf(s.name, s.line, format, args...)
}

// Errorf returns an error placed in a file, and at a line unless that is 0.
func Errorf(file string, line int, format string, args ...any) error {
	if file == "" {
		file = "input"
	}
	if line > 0 {
		file = fmt.Sprintf("%s:%d", file, line)
	}
	return fmt.Errorf("%s: %w", file, fmt.Errorf(format, args...))
}

// Quote shows a piece of input in a message, shortened if it is long.
func Quote[T ~string | ~[]byte](text T) string {
	const most = 40
	if len(text) > most {
		return fmt.Sprintf("%q...", string(text[:most]))
	}
	return fmt.Sprintf("%q", string(text))
}
