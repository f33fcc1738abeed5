package textin_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/dsnet/compress/bzip2"

	"github.com/milp/milp/internal/textin"
)

func TestBzip2HasTheLimitsOfGzip(t *testing.T) {
	var packed bytes.Buffer
	w, _ := bzip2.NewWriter(&packed, nil)
	if _, err := w.Write([]byte(strings.Repeat("a", 1<<20) + "\n")); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	for want, data := range map[string][]byte{
		"":                    packed.Bytes(),
		"bzip2 data is cut":   packed.Bytes()[:packed.Len()-5],
		"more than 250 times": bytes.Repeat(packed.Bytes(), 20),
	} {
		lines, err := textin.ReadLines(t.Context(), bytes.NewReader(data), "t")
		if want == "" && (err != nil || len(lines[0].Text) != 1<<20) || want != "" && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if lines, err := textin.ReadLines(t.Context(), strings.NewReader("BZh1 is a name"), "t"); err != nil || len(lines) != 1 {
		t.Error(err)
	}
}
