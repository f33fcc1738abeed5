package tsptw

import (
	"math"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/milp/milp/formulations"
)

func TestFilesWithCommentsAndHeadingsAreSolved(t *testing.T) {
	for _, name := range []string{"comment", "heading"} {
		in, err := ReadFile(t.Context(), "testdata/tsptw-"+name+".txt")
		if err != nil {
			t.Fatal(err)
		}
		r, err := Solve(t.Context(), in, formulations.Options{Method: "dp"})
		if err != nil || math.Abs(*r.Objective-178.481138) > 1e-6 {
			t.Errorf("%s: got %+v, %v", name, r, err)
		}
	}
}

const sevenColumns = "1 30 30 0 0 900 0\n2 40 37 4 101 191 5\n3 4 38 6 137 227 7\n"

func TestWordsAboveTheDataChangeNothing(t *testing.T) {
	matrix, err := os.ReadFile("../../testdata/matrix.txt")
	if err != nil {
		t.Fatal(err)
	}
	comments := []string{"# x y ready due", "// x, y, open, close", "% id x y ready due", "# due ready x y"}
	headings := []string{
		"id x y weight open close stop", "k x y weight open close stop", "no x y start open close end",
		"x y ready due", "id x y ready due", "id x y", "id lat lon demand ready due service",
		"the ready and due times of each customer at x and y", "Vehicles 25 200 3",
	}
	wrappedMatrix := "3\n0 5 6 5 0 4\n6 4 0 0 90\n0 50 0 60\n"
	for data, tops := range map[string][]string{sevenColumns: append(headings, comments...), string(matrix): comments, wrappedMatrix: comments} {
		want, err := Read(t.Context(), strings.NewReader(data), "f")
		if err != nil {
			t.Fatal(err)
		}
		for _, top := range tops {
			got, err := Read(t.Context(), strings.NewReader(top+"\n"+data), "f")
			if err != nil || !cmp.Equal(got, want) {
				t.Errorf("%q: got %+v, %v", top, got, err)
			}
		}
	}
}

func TestHeadingsThatContradictTheUsualOrderAreNotIgnored(t *testing.T) {
	for _, top := range []string{"id x y due ready foo bar", "due ready x y", "id due due x y ready service"} {
		if _, err := Read(t.Context(), strings.NewReader(top+"\n"+sevenColumns), "f"); err == nil {
			t.Errorf("%q was read", top)
		}
	}
}
