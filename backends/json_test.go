package backends_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/callbacks"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
)

func TestResultsAsJSON(t *testing.T) {
	solved := solve(t, testenv.HiGHS(t), coverOne())
	impossible := coverOne()
	impossible.Add("three", model.Sum(impossible.Var(0), impossible.Var(1)).GE(3))
	for _, c := range []struct {
		result any
		want   []string
	}{
		{solved, []string{`"Status":"optimal"`, `"Point":[1,0]`, `"Objective":1,"Bound":1,"Gap":0`, `"Values":[{"Name":"x[0]","Value":1},`}},
		{solve(t, testenv.HiGHS(t), impossible), []string{`"Status":"infeasible"`, `"Objective":null,"Bound":null`, `"Values":[]`}},
		{backends.LexResult{Result: solved, Bounds: []float64{model.Inf}}, []string{`"Objective":1`, `"Levels":null,"Bounds":[null]`}},
		{&backends.Repaired{Result: solved, Total: 2}, []string{`"Objective":1`, `"Total":2`}},
		{&callbacks.Result{Result: solved, Cuts: 3}, []string{`"Objective":1`, `"Cuts":3`}},
		{callbacks.Generated{Rounds: 4, LP: solved}, []string{`{"LP":{`, `"Rounds":4`}},
	} {
		text, err := json.Marshal(c.result)
		for _, want := range c.want {
			if err != nil || !strings.Contains(string(text), want) {
				t.Errorf("got %s, %v; want %s in it", text, err, want)
			}
		}
	}

	text, _ := json.Marshal(solved)
	var back backends.Result
	err := json.Unmarshal(text, &back)
	if err != nil || back.String() != solved.String() {
		t.Errorf("read back %v, %v", &back, err)
	}
}
