package progress

import (
	"testing"

	"github.com/milp/milp/formulations"
)

func TestOnlyFiguresThatSaySomethingAreShown(t *testing.T) {
	for want, now := range map[string]formulations.Progress{
		"":                                   {Bound: new(0.0)},
		"best 7.5  3 of 31 lengths finished": {Objective: new(7.5), Bound: new(0.0), Stage: "3 of 31 lengths finished"},
		"best 8  bound 6  gap 25.00%":        {Objective: new(8.0), Bound: new(6.0)},
		"best 0.0001  bound 9":               {Objective: new(1e-4), Bound: new(9.0)},
		"bound 6":                            {Bound: new(6.0)},
	} {
		if got := figures(now); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
