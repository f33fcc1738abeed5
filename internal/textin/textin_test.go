package textin_test

import (
	"bytes"
	"compress/gzip"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/milp/milp/internal/textin"
)

func gzipped(r io.Reader) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = io.Copy(w, r)
	_ = w.Close()
	return b.String()
}

func TestEveryWayOfSavingGivesTheSameLines(t *testing.T) {
	const clean = "café 1\n\n# note\n2\t3 # more\n"
	encode := func(e encoding.Encoding) string { s, _ := e.NewEncoder().String(clean); return s }
	want := []textin.Line{{File: "f", Number: 1, Text: "café 1"}, {File: "f", Number: 4, Text: "2\t3"}}
	for name, text := range map[string]string{
		"BOM": "\ufeff" + clean, "Windows-1252": encode(charmap.Windows1252), "gzip": gzipped(strings.NewReader(clean)),
		"UTF-16LE": encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)), "bare UTF-16BE": encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"CRLF": strings.ReplaceAll(clean, "\n", "\r\n"), "CR": strings.ReplaceAll(clean, "\n", "\r"), "CRCRLF": strings.ReplaceAll(clean, "\n", "\r\r\n"),
		"no-break space": strings.ReplaceAll(clean, " ", "\u00a0"), "DOS end": clean + "\x1a",
	} {
		got, err := textin.ReadLines(t.Context(), iotest.OneByteReader(strings.NewReader(text)), "f", "#")
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", name, err, diff)
		}
	}
}

func TestWhatIsNotTextIsRefused(t *testing.T) {
	packed := gzipped(strings.NewReader(strings.Repeat("some text\n", 100)))
	for want, text := range map[string]string{
		"f:2: this is not a text file": "line\nPK\x03\x04\x00\x00",
		"cut short":                    packed[:len(packed)-9],
		"expands more than":            gzipped(strings.NewReader(strings.Repeat(" ", 40<<20))),
		"f: the file is empty":         " \n\n",
	} {
		if _, err := textin.ReadLines(t.Context(), strings.NewReader(text), "f"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestDecimalCommasOnlyWhereTheyCannotBeMistaken(t *testing.T) {
	for text, want := range map[string]float64{"1,5": 1.5, "0,125": 0.125, "-12,3456": -12.3456, "1D2": 100, "+7": 7} {
		if got, err := (textin.Line{Text: text}).Float("x"); err != nil || got != want {
			t.Errorf("%s: got %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"1,234", "1,2,3", "1.234,5", "NaN", "inf", "0x10", "1_000", "1e999", "", "-"} {
		if got, err := (textin.Line{Text: text}).Float("x"); err == nil {
			t.Errorf("%s was read as %v", text, got)
		}
	}
}
