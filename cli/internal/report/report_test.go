package report

import (
	"bytes"
	"encoding/xml"
	"math"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/cli/internal/plot"
	"github.com/milp/milp/compare"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/figure"
)

func record(status backends.Status, objective, bound float64, change ...func(*compare.Record)) *compare.Record {
	r := &compare.Record{Problem: "p", Instance: "i", Run: &compare.Run{Method: "m"}, Summary: formulations.Summary{Status: status}}
	if status != backends.Infeasible {
		r.Objective, r.Bound = &objective, &bound
	}
	for _, f := range change {
		f(r)
	}
	return r
}

func TestDisagreements(t *testing.T) {
	for name, c := range map[string]struct {
		other *compare.Record
		want  int
	}{
		"rounding":          {record(backends.Optimal, 10.000001, 10), 0},
		"a worse heuristic": {record(backends.Feasible, 12, 9), 0},
		"within its gap":    {record(backends.Optimal, 11, 9.5, func(r *compare.Record) { r.Run.Gap = 0.2 }), 0},
		"its own objective": {record(backends.Optimal, 7, 7, func(r *compare.Record) { r.ObjectiveName = "linear" }), 0},
		"another file":      {record(backends.Optimal, 7, 7, func(r *compare.Record) { r.Run.Input = "elsewhere/i" }), 0},
		"another optimum":   {record(backends.Optimal, 10.001, 10.001), 1},
		"a better solution": {record(backends.Feasible, 9, 8), 1},
		"a bound past it":   {record(backends.Feasible, 12, 11), 1},
		"infeasible":        {record(backends.Infeasible, 0, 0), 1},
	} {
		if got := New([]*compare.Record{record(backends.Optimal, 10, 10), c.other}).Disagreements; len(got) != c.want {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

func TestShiftedGeometricMean(t *testing.T) {
	if got := shiftedGeometricMean([]float64{0, 3, 15}); math.Abs(got-3) > 1e-12 {
		t.Errorf("got %v", got)
	}
}

func TestNamesStayTextInSVG(t *testing.T) {
	x := record(backends.Optimal, 1, 1, func(r *compare.Record) { r.Instance, r.Run.Method = "</text><script>&\x01", `"<b>` })
	r := New([]*compare.Record{x})
	var svg bytes.Buffer
	err := plot.Write(&svg, figure.Figure{Width: 300, Height: 200, Rows: [][]figure.Panel{{r.history(r.runs)}}}, ".svg")
	if err != nil || xml.Unmarshal(svg.Bytes(), new(struct{})) != nil || !bytes.Contains(svg.Bytes(), []byte("&lt;script&gt;")) {
		t.Errorf("%v\n%s", err, &svg)
	}
}
