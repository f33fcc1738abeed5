package carseq

import (
	"strings"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/formulations"
)

func TestAnnealingEndsOnATinyDayWhoseBoundIsOutOfReach(t *testing.T) {
	// Every order of these three cars puts two with the same option side by side.
	in, err := Read(t.Context(), strings.NewReader("3 2 3\n1 1\n2 2\n0 1 1 1\n1 1 1 0\n2 1 0 1\n"), "f")
	if err != nil {
		t.Fatal(err)
	}
	r, err := Solve(t.Context(), in, formulations.Options{Method: "anneal"})
	if err != nil || *r.Objective != 1 || r.Stop != backends.StopDone || !strings.Contains(strings.Join(r.Notes, ""), "converged") {
		t.Errorf("got %+v, %v", r, err)
	}
}
