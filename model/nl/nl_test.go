package nl_test

import (
	"strings"
	"testing"

	"github.com/milp/milp/model"
	"github.com/milp/milp/model/nl"
)

// file writes | for a line end. Of its variables, v1 is a nonlinear integer, v4 a
// binary and v5 a linear integer, and V6 is a shared expression.
const file = "g3 1 1 0 # problem|6 2 1 1 0|1 1|0 0|2 2 2|0 0 0 1|1 1 1 0 0|3 2|0 0|1 0 0 0 0|" +
	"S0 2 sosno|2 -1|3 -1|S4 2 ref|2 7.5|3 2|" +
	"V6 1 0|2 3|o2|v0|v1|" +
	"C0|o54|3|v6|o3|o5|o1|v0|n1|n2|n2|o16|n0.5|C1|n0|O0 1|o0|v6|n3|" +
	"x1|0 1|r|1 9|0 1 8|b|0 0 4|3|1 9|4 2|3|2 0|k5|1|1|1|1|2|" +
	"J0 1|0 1|J1 2|4 1|5 -1|G0 2|4 2|5 1|"

func read(t *testing.T, text string) (*nl.Problem, error) {
	return nl.Read(t.Context(), strings.NewReader(strings.ReplaceAll(text, "|", "\n")), "f.nl")
}

func TestEverySegmentIsRead(t *testing.T) {
	const want = `maximize v0*v1 + 3 v2 + 2 v4 + v5 + 3
subject to
  c1: 1 <= v4 - v5 <= 8
  c0: 0.5 v0^2 + v0*v1 + 3 v2 <= 9
  sos-1: SOS2(v3, v2)
where
  0 <= v0 <= 4
  v1 free, integer
  v2 <= 9
  v3 = 2
  v4 binary
  v5 >= 0, integer
`
	p, err := read(t, file)
	if err != nil {
		t.Fatal(err)
	}
	if got := p.Model.String(); got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestAFileThatIsCutAtAnyLineIsRefused(t *testing.T) {
	lines := strings.SplitAfter(strings.TrimSuffix(file, "|"), "|")
	for n := range lines {
		if _, err := read(t, strings.Join(lines[:n], "")); err == nil {
			t.Errorf("the first %d lines were taken for a model", n)
		}
	}
}

func TestErrorsGiveLineAndCause(t *testing.T) {
	for _, c := range [][3]string{
		{"g3", "b3", "f.nl:1: this .nl file is binary"},
		{"6 2 1 1 0", "2000000000 2 1 1 0", "f.nl:2: expected a whole number below"},
		{"1 1 1 0 0", "1 1 3 0 0", "do not add up"},
		{"o16", "o44", "f.nl:33: the operator o44 is not supported"},
		{"n2|n2", "n3|n2", "it has the power 3"},
		{"o2|v0|v1", "o2|v0|v6", "f.nl:21: there is no variable 6"},
		{"r|1 9", "r|5 1 2", "complementarity"},
		{"J1 2", "J0 2", "a second J0 segment"},
		{"5 -1", "5 x", `"x" is not a number`},
	} {
		if _, err := read(t, strings.Replace(file, c[0], c[1], 1)); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s: got %v, want %s", c[1], err, c[2])
		}
	}
}

func TestASolutionHasOnlyTheFilesVariables(t *testing.T) {
	p, err := read(t, "g3 1 1 0|1 1 1 0 0|1 0|0 0|1 0 0|0 0 0 1|0 0 0 0 0|0 0|0 0|0 0 0 0 0|C0|o15|v0|O0 0|n0|r|1 2|b|3|")
	if err != nil || p.Model.NumVars() != 2 {
		t.Fatal(err)
	}
	var text strings.Builder
	solution := nl.Solution{Code: nl.Limit, Message: "out of\n\ntime", Point: model.Point{-1.5, 1.5}, Dual: func(model.Row) float64 { return 7 }}
	err = p.WriteSolution(&text, solution)
	if got := strings.ReplaceAll(text.String(), "\n", "|"); err != nil || got != "out of time||Options|3|1|1|0|1|1|1|1|7|-1.5|objno 0 400|" {
		t.Errorf("got %s, %v", got, err)
	}
}
