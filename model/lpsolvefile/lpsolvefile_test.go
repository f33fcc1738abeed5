package lpsolvefile_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/milp/milp/model/lpsolvefile"
)

// The cases write | for a line end.
var accepted = map[string]struct{ want, warning string }{
	"/* a|b */ MAX : 3x + 2 * y + 3 + 4; // c|c1: x + y < 4;": {"maximize 3 x + 2 y + 7|subject to|  c1: x + y <= 4", ""},
	"/* Objective function */|min: 3x;":                       {"minimize 3 x", ""},
	"/* Objective function */|min: +5A +2 1B;|7: +5A >= 1;":   {"minimize 5A + 2 1B|subject to|  7: 5A >= 1", "start with digits"},
	"3x + 2y;":                               {"maximize 3 x + 2 y", "neither min: nor max:"},
	"min: 3x 2y;":                            {"minimize 3 x + 2 y", "no sign before"},
	"min: 2 e1 + 3e1x - - y;":                {"minimize 2 e1 + 30 x + y", ""},
	"min: ; c: 2 x + 3 >= y + 8 - 2 x;":      {"c: 4 x - y >= 5", ""},
	"min: ; 3 >= x + y;":                     {"R1: x + y <= 3", ""},
	"min: ; c: 5 >= x + y + 1 >= 2;":         {"c: 1 <= x + y <= 4", ""},
	"min: ; c: x + y <= 9; c: >= 2;":         {"c: 2 <= x + y <= 9", ""},
	"min: ; c: x >= 1; x + x <= 9;":          {"c: x >= 1|  R2: 2 x <= 9|where|  x >= 0", ""},
	"min: ; -3 <= -2 r <= 8; 2 w = 4;":       {"-4 <= r <= 1.5|  w = 2", ""},
	"min: ; 1 <= 2 x + 3; y >= -Inf;":        {"x >= -1|  y free", ""},
	"min: x; x >= -1e30; x <= -2;":           {"|  x <= -2", ""},
	"min: x; x <= -2;":                       {"0 <= x <= -2", "keeps the lower bound 0"},
	"min: x; x >= 2; x >= 1;":                {"x >= 1", "replaces a tighter"},
	"min: x + y + z;|int x y; bin z;":        {"y >= 0, integer|  z binary", ""},
	"min: x; x <= 7;|bin x;":                 {"x binary", "replaces the bounds"},
	"min: x;|int nope;":                      {"x >= 0", "left out"},
	"min: x + y; 2 <= x <= 5;|sec x;free y;": {"2 <= x <= 5, or 0|  y free", ""},
	"min: int + x[1,2];|int >= 2;":           {"int >= 2|  x[1,2] >= 0", ""},
	"min: x + y;|sos2|a: x:9,y:5;|b: x y;":   {"a: SOS2(y, x)|  b: SOS2(x, y)", ""},
	"min: x + y;|SOS|x:2,y:1 <= 1:3;":        {"SOS1: SOS1(y, x)", ""},
}

var refused = map[string]string{
	"":                                 "t.lp: expected a semicolon, but the file ends",
	"c: x >= 1;":                       "t.lp:1: the objective comes first",
	"min: x|x + y >= 1;":               "t.lp:2: the objective has a relation",
	"min: x;|a: x >= 1|b: x <= 2;":     `t.lp:3: expected a semicolon, and found the label "b"`,
	"min: x;|x >= 1|y <= 2;":           "t.lp:3: a range has its variables between two numbers",
	"min: x;|/* open|x >= 1;":          "t.lp:2: this comment is never closed",
	"min: 1 000 x;":                    `t.lp:1: the number "000" follows another`,
	"min: 1,5 x;":                      `t.lp:1: expected a semicolon, and found ","`,
	"min: x * y;":                      "t.lp:1: a variable is multiplied",
	"min: x;|c: <= 1;":                 `t.lp:2: "c" has no terms`,
	"min: x;|c: x <= 1; c: <= 2;":      `t.lp:2: row "c" has that side already`,
	"min: x;|0 x >= 1;":                "t.lp:2: the bound on x has the coefficient 0",
	"min: x;|x >= 1e30;":               "t.lp:2: variable x",
	"min: x + y;|sos|s: x:1,y:2 <= 3;": "t.lp:3: the type of set s",
	"min: x + y;|sos|s: x:1,y:2;":      "t.lp:3: set s has no type",
}

func lines(text string) string { return strings.ReplaceAll(text, "|", "\n") }

func TestRead(t *testing.T) {
	for text, c := range accepted {
		var warnings string
		m, err := lpsolvefile.Read(t.Context(), strings.NewReader(lines(text)), lpsolvefile.ReadOptions{Warn: func(w string) { warnings += w }})
		if err != nil || !strings.Contains(m.String(), lines(c.want)) || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%q: %v, %q\n%v", text, err, warnings, m)
		}
	}
}

func TestErrorsGiveLineAndCause(t *testing.T) {
	for text, want := range refused {
		if _, err := lpsolvefile.Read(t.Context(), strings.NewReader(lines(text)), lpsolvefile.ReadOptions{File: "t.lp"}); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

// Whatever is accepted must also write, and read back.
func FuzzRead(f *testing.F) {
	for text := range accepted {
		f.Add([]byte(lines(text)))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := lpsolvefile.Read(t.Context(), bytes.NewReader(data), lpsolvefile.ReadOptions{Warn: func(string) {}})
		if err != nil {
			return
		}
		var b bytes.Buffer
		if err := lpsolvefile.Write(t.Context(), &b, m, lpsolvefile.WriteOptions{}); err != nil {
			t.Fatal(err)
		}
		if back, err := lpsolvefile.Read(t.Context(), bytes.NewReader(b.Bytes()), lpsolvefile.ReadOptions{}); err != nil || back.NumVars() < m.NumVars() || back.NumNonzeros() < m.NumNonzeros() {
			t.Fatalf("%v\n%s", err, &b)
		}
	})
}
