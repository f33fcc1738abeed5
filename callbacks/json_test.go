package callbacks_test

import (
	"encoding/json"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/callbacks"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
)

func TestJSONHasTheResultAndTheCounts(t *testing.T) {
	m := model.New("one")
	m.Maximize(m.Integer("x", 0, 3))
	solved, err := backends.Solve(t.Context(), testenv.HiGHS(t), m)
	if err != nil {
		t.Fatal(err)
	}
	type summary struct {
		Status       backends.Status
		Objective    float64
		Rounds, Cuts int
	}
	for result, want := range map[any]summary{
		&callbacks.Result{Result: solved, Rounds: 2, Cuts: 5}: {backends.Optimal, 3, 2, 5},
		&callbacks.Generated{Result: solved, Rounds: 4}:       {backends.Optimal, 3, 4, 0},
	} {
		text, err := json.Marshal(result)
		if err != nil {
			t.Fatal(err)
		}
		var got summary
		if err := json.Unmarshal(text, &got); err != nil || got != want {
			t.Errorf("got %s, %v; want %v", text, err, want)
		}
	}
}
