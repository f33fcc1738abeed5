package lp_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/milp/milp/model"
	"github.com/milp/milp/model/lp"
)

// The cases write | for a line end.
var accepted = map[string]string{
	"Minimize 3 a + 1 subject to a >= 2 bounds a <= 9 general a end": "minimize 3 a + 1|subject to|  r0: a >= 2|where|  0 <= a <= 9, integer",
	"max st c: x <= 2 d: x >= 1 binary x end":                        "d: x >= 1|where|  x binary",
	"min 2 st + 3 bin|general bin st|end":                            "st >= 0, integer|  bin >= 0, integer",
	"min 3*x - 2 * y|st|4* x >= 1|end":                               "minimize 3 x - 2 y|subject to|  r0: 4 x >= 1",
	"min x + y + z(1,2)|general|x,y , z(1,2);|end":                   "x >= 0, integer|  y >= 0, integer|  z(1,2) >= 0, integer",
	"Maximize| obj: 3x + 2 y - 1|Subject To| c: x + y <= 4|End":      "maximize 3 x + 2 y - 1|subject to|  c: x + y <= 4",
	`\ note|MIN x \ more|s.t.|x + 2 x - y + y >= 1|END|`:             "r0: 3 x >= 1",
	"min|st|c: 2 + x - 5 =< 4|end":                                   "c: x <= 7",
	"min|st|c: -1 <= x + y <= 2|d: 3 >= x|end":                       "c: -1 <= x + y <= 2|  d: x <= 3",
	"min|st|c: x|+ y|>=|-2|-x = 0|end":                               "c: x + y >= -2|  r1: -x = 0",
	"min|st|c: 0 >= 1|- x <= 0|end":                                  "c: 0 >= 1|  r1: -x <= 0",
	"min 1e2x + 2e + 1.5E-1 inflow + x[1,-2]|end":                    "100 x + 2 e + 0.15 inflow + x[1,-2]",
	"min x|bounds|-infinity <= x <= +Inf|end":                        "x free",
	"min x|bounds|x <= -1|end":                                       "0 <= x <= -1",
	"min x + y + z|bounds|x free|1 <= y|z = 2|generals|y|end":        "x free|  y >= 1, integer|  z = 2",
	"min x + y|bounds|x <= 0|binary x y|end":                         "x = 0, integer|  y binary",
	"min x|bounds|2 <= x <= 5|semi-continuous|x|end":                 "2 <= x <= 5, or 0",
	"min x + y|sos|s: S1:: y:1 x:2|S2:: x : 1 y : 2|end":             "s: SOS1(y, x)|  sos1: SOS2(x, y)",
	"min x|such that|c: b = 1 -> x + y >= 2|bin|b|end":               "c: b = 1 -> x + y >= 2",
	"min x|st|end: x >= 1|bounds|max <= 3|end":                       "end: x >= 1|where|  x >= 0|  0 <= max <= 3",
	`\* name *\|Minimize|OBJ: x|Subject To|_C1: x >= 1|Bounds|End|`:  "_C1: x >= 1",
}

var refused = map[string]string{
	"":                                "t.lp: expected Minimize or Maximize, but the file ends",
	"Dear reader,|":                   `t.lp:1: expected Minimize or Maximize, and found "Dear"`,
	"max: 3x + 2y;|":                  "t.lp:1: this looks like lp_solve's own format",
	"min x|st|x >= 1|":                "t.lp:3: expected End",
	"min x|st|[ x ^ 2 ] <= 1|end":     `t.lp:3: "[" belongs to a quadratic term`,
	"min [ x ^ 2 ]|end":               "t.lp:2: the quadratic part of the objective must end in ] / 2",
	"min [ x ^ 3 ] / 2|end":           "t.lp:1: each term within [ ]",
	"min [ x ] / 2|end":               "t.lp:1: each term within [ ]",
	"min x + y|bounds|x,y <= 1|end":   `t.lp:3: "x,y" is a list`,
	"min a: x|b: y|end":               `t.lp:2: "b" starts a second objective`,
	"min x|General Constraints|end":   "t.lp:2: section General Constraints is not supported",
	"min x|st|x * y >= 1|end":         `t.lp:3: "*" belongs to a quadratic term`,
	"min x|st|x >= 1 + y|y <= 2|end":  "t.lp:3: expected the row to end",
	"min x|st|x >= y|end":             "t.lp:3: expected a number",
	"min x|st|x y >= 1|end":           "t.lp:3: expected +, -, <=, >= or =",
	"min 1,5 x|end":                   "t.lp:1: expected a number or a variable",
	"min x|st|1 <= x >= 0|end":        "t.lp:3: the two relations",
	"min x|st|c: inf x >= 1|end":      "t.lp:3: row c",
	"min x|st|c: x = 1 -> x >= 1|end": "t.lp:3: indicator c: x is not binary",
	"min x|max x|end":                 "t.lp:2: a second objective",
	"min x|end|x >= 1":                "t.lp:3: expected nothing after End",
}

func lines(text string) string { return strings.ReplaceAll(text, "|", "\n") }

func TestRead(t *testing.T) {
	for text, want := range accepted {
		if m, err := lp.Read(t.Context(), strings.NewReader(lines(text)), lp.ReadOptions{}); err != nil || !strings.Contains(m.String(), lines(want)) {
			t.Errorf("%q: %v\n%v", text, err, m)
		}
	}
}

func TestErrorsGiveLineAndCause(t *testing.T) {
	for text, want := range refused {
		if _, err := lp.Read(t.Context(), strings.NewReader(lines(text)), lp.ReadOptions{File: "t.lp"}); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestQuadraticTermsAreHalved(t *testing.T) {
	for _, text := range []string{"min x + [ 4 x ^ 2 + 6 x * y ] / 2|end", "min -[-4x^2 - 2 y*x|- 4*x*y]/2 + x|end", "min x + [4 x * x]/ 2 + [6 x * y] /2 end"} {
		m, err := lp.Read(t.Context(), strings.NewReader(lines(text)), lp.ReadOptions{})
		if err != nil || m.Arrays().Objective(model.Point{10, 1}) != 240 {
			t.Errorf("%q: %v\n%v", text, err, m)
		}
	}
}

func TestLongLinesAreReadAndNotWritten(t *testing.T) {
	var text strings.Builder
	text.WriteString("min\nst\n")
	const count = 30_000
	for j := range count {
		fmt.Fprintf(&text, " - 1.2345678901234567e-100 %s%d", strings.Repeat("x", j%200+1), j)
	}
	m, err := lp.Read(t.Context(), strings.NewReader(text.String()+" >= 1\nend"), lp.ReadOptions{})
	if err != nil || m.NumNonzeros() != count {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := lp.Write(t.Context(), &out, m, lp.WriteOptions{}); err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(out.String()) {
		if len(line) > 255 {
			t.Fatalf("a line has %d characters", len(line))
		}
	}
}

func TestWriteKeepsAnEmptyRowAndAClosedBinary(t *testing.T) {
	m := model.New("kept")
	m.SetBounds(m.Binary("x"), 0, 0)
	m.Add("never", model.Const(0).GE(1))
	var b strings.Builder
	if err := lp.Write(t.Context(), &b, m, lp.WriteOptions{}); err != nil || !strings.Contains(b.String(), "never: + 0 x >= 1\nBounds\n 0 <= x <= 0\nGenerals") {
		t.Errorf("%v\n%s", err, &b)
	}
}

// Whatever is accepted must also write, and read back.
func FuzzRead(f *testing.F) {
	f.Add([]byte("min x + [ 4 x ^ 2 + 6 x * y ] / 2 end"))
	for text := range accepted {
		f.Add([]byte(lines(text)))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := lp.Read(t.Context(), bytes.NewReader(data), lp.ReadOptions{Warn: func(string) {}})
		if err != nil {
			return
		}
		var b bytes.Buffer
		if err := lp.Write(t.Context(), &b, m, lp.WriteOptions{}); err != nil {
			t.Fatal(err)
		}
		if back, err := lp.Read(t.Context(), bytes.NewReader(b.Bytes()), lp.ReadOptions{}); err != nil || back.NumVars() != m.NumVars() {
			t.Fatalf("%v\n%s", err, &b)
		}
	})
}
