package medium_test

import (
	"math"
	"testing"

	"github.com/milp/milp/internal/medium"
)

func TestCasesAreOfMediumSizeAndOfEveryKind(t *testing.T) {
	seen := map[any]bool{}
	for seed := range uint64(420) {
		c := medium.Generate(seed)
		if err := c.Model.Err(); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if n := c.Model.NumVars(); n < 30 || n > 300 {
			t.Errorf("seed %d of %s has %d variables", seed, c.Family, n)
		}
		seen[c.Status] = true
		seen[[2]bool{c.Hard, c.Model.Arrays().Maximize}] = true
	}
	if len(seen) != 3+4 {
		t.Errorf("the kinds are only %v", seen)
	}
}

func TestASeedAlwaysGivesTheSameCase(t *testing.T) {
	for seed := range uint64(len(medium.Families())) {
		first, second := medium.Generate(seed), medium.Generate(seed)
		if first.Model.String() != second.Model.String() || first.Family != medium.FamilyOf(seed) {
			t.Errorf("seed %d gave two cases", seed)
		}
	}
}

func TestFalsehood(t *testing.T) {
	for seed := range uint64(30) {
		c := medium.Generate(seed)
		if c.Status != "optimal" {
			continue
		}
		worse := 1e-4 * max(1, math.Abs(c.Optimum))
		if c.Model.Arrays().Maximize {
			worse = -worse
		}
		truth := medium.Claim{Status: "optimal", Objective: c.Optimum, Bound: c.Optimum}
		if lie := c.Falsehood(truth); lie != "" {
			t.Errorf("seed %d: the truth is refused: %s", seed, lie)
		}
		for _, lie := range []medium.Claim{
			{Status: "infeasible", Bound: c.Optimum},
			{Status: "unknown", Bound: c.Optimum + worse},
			{Status: "optimal", Objective: c.Optimum + worse, Bound: c.Optimum},
		} {
			if c.Falsehood(lie) == "" {
				t.Errorf("seed %d: %+v passes, and the optimum is %v", seed, lie, c.Optimum)
			}
		}
	}
}
