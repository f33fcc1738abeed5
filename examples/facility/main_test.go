package main

import (
	"iter"
	"testing"

	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/problemtest"
)

func TestTheFormulationsAgreeWithBruteForce(t *testing.T) {
	suite := problemtest.Suite[instance, solution]{Candidates: func(in instance) iter.Seq[solution] {
		return func(yield func(solution) bool) {
			problemtest.Subsets(len(in.sites))(func(open []int) bool { return yield(solution{open}) })
		}
	}}
	for _, sites := range []string{"1", "4", "8"} {
		in, _, err := load(t.Context(), "", formulations.Params{"sites": sites})
		if err != nil {
			t.Fatal(err)
		}
		suite.Instances = append(suite.Instances, in)
	}
	problemtest.Check(t, problem, suite)
}
