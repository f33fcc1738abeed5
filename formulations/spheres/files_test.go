package spheres

import (
	"bytes"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/milp/milp/formulations/spheres/internal/pack"
	"github.com/milp/milp/internal/parallel"
)

func TestEveryOutputReadsBack(t *testing.T) {
	in, p := &Instance{N: 9}, Problem()
	want := solutionOf(pack.Greedy(t.Context(), in.N, parallel.Random(0, 0)))
	for extension, write := range p.Outputs {
		var b bytes.Buffer
		if err := write(&b, in, want); err != nil {
			t.Fatal(err)
		}
		got, err := Problem().Inputs[extension](t.Context(), &b, "f", in)
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", extension, err, diff)
		}
	}
}

func TestOtherWritersFiles(t *testing.T) {
	want := Solution{[][]float64{{1.5, 0, 0}, {-1, 0, 2}}}
	for text, extension := range map[string]string{"Z;X;Y\r\n0;1,5;0\r\n2;-1;0\r\n": ".csv", "2\n\nH 1.5 0 0\nH -1 0 2 extra\n": ".xyz"} {
		if got, err := Problem().Inputs[extension](t.Context(), strings.NewReader(text), "f", nil); err != nil || !cmp.Equal(got, want) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	for text, want := range map[string]string{"2\nc\nC 0 0 0\n": "f:1: the count is 2, and 1 lines", "1\nc\nC 0 x 0\n": "f:3: the y of sphere 1", "1\nc\nC 0 0\n": "f:3: a sphere needs"} {
		if _, err := readXYZ(t.Context(), strings.NewReader(text), "f", nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}
