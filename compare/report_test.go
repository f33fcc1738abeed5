package compare

import (
	"bytes"
	"encoding/xml"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/formulations"
)

func record(status backends.Status, objective, bound float64, change ...func(*Record)) *Record {
	r := &Record{Problem: "p", Instance: "i", Run: &Run{Method: "m"}, Summary: formulations.Summary{Status: status}}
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
		other *Record
		want  int
	}{
		"rounding":          {record(backends.Optimal, 10.000001, 10), 0},
		"a worse heuristic": {record(backends.Feasible, 12, 9), 0},
		"within its gap":    {record(backends.Optimal, 11, 9.5, func(r *Record) { r.Run.Gap = 0.2 }), 0},
		"its own objective": {record(backends.Optimal, 7, 7, func(r *Record) { r.ObjectiveName = "linear" }), 0},
		"another file":      {record(backends.Optimal, 7, 7, func(r *Record) { r.Run.Input = "elsewhere/i" }), 0},
		"another optimum":   {record(backends.Optimal, 10.001, 10.001), 1},
		"a better solution": {record(backends.Feasible, 9, 8), 1},
		"a bound past it":   {record(backends.Feasible, 12, 11), 1},
		"the other way":     {record(backends.Optimal, 10, 10, func(r *Record) { r.Maximize = true }), 1},
		"infeasible":        {record(backends.Infeasible, 0, 0), 1},
	} {
		if got := NewReport([]*Record{record(backends.Optimal, 10, 10), c.other}).Disagreements; len(got) != c.want {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

func TestShiftedGeometricMean(t *testing.T) {
	if got := shiftedGeometricMean([]float64{0, 3, 15}); math.Abs(got-3) > 1e-12 {
		t.Errorf("got %v", got)
	}
}

func TestNamesStayTextInEveryFormat(t *testing.T) {
	r := NewReport([]*Record{record(backends.Optimal, 1, 1, func(r *Record) { r.Instance, r.Run.Method = "a_b%", "</text><script>&\x01" })})
	charts, err := draw(r.traces(r.rows), 280, 200)
	if err != nil {
		t.Fatal(err)
	}
	if svg := string(charts[0].SVG); xml.Unmarshal([]byte(svg), new(struct{})) != nil || !strings.Contains(svg, "&lt;script&gt;") {
		t.Error(svg)
	}
	for want, write := range map[string]func(io.Writer) error{`| a\_b% |`: r.Markdown, `a\_b\% & \textless{}`: r.LaTeX, "&lt;script&gt;": r.HTML} {
		var b bytes.Buffer
		if err := write(&b); err != nil || !strings.Contains(b.String(), want) || strings.Contains(b.String(), "nodes") {
			t.Errorf("%v: want %s and no empty column in\n%s", err, want, &b)
		}
	}
}

func TestPrimalIntegralAndSeeds(t *testing.T) {
	r := NewReport([]*Record{
		record(backends.Optimal, 10, 10, func(r *Record) {
			r.Seconds, r.Trace = 8, []formulations.Progress{{Seconds: 1, Objective: new(20.0)}, {Seconds: 3, Objective: new(10.0)}}
		}),
		record(backends.Feasible, 40, 0, func(r *Record) { r.Seconds, r.Run.Seed = 4, 1 }),
	})
	if a, b := r.rows[0].primalIntegral(), r.rows[1].primalIntegral(); a != 1+2*0.5 || b != 4+4*0.75 {
		t.Errorf("got %v and %v", a, b)
	}
	if got := strings.Join(r.seedTable().Rows[0], " "); got != "i m 2 1 10 25 40 4.00 6.00 8.00" {
		t.Error(got)
	}
}

func TestATraceShowsAGapButNotATolerance(t *testing.T) {
	for bound, zooms := range map[float64]bool{10 - 1e-7: false, 10: false, 9.99: true} {
		got, _ := valueSpan(NewReport([]*Record{record(backends.Feasible, 10, bound)}).rows)
		if height := got.high - got.low; height <= 0 || height < 0.1 != zooms {
			t.Errorf("the bound %v gives %+v", bound, got)
		}
	}
}

func TestARepeatedRunCountsOnceUnlessItContradicts(t *testing.T) {
	for again, want := range map[float64]int{10: 1, 11: 2} {
		var log bytes.Buffer
		for i, value := range []float64{10, again} {
			_ = record(backends.Optimal, value, value, func(r *Record) { r.Schema, r.Seconds = Schema, float64(i) }).Write(&log)
		}
		path := filepath.Join(t.TempDir(), "runs.jsonl")
		if err := os.WriteFile(path, log.Bytes(), 0o600); err != nil {
			t.Fatal(err)
		}
		if records, _, err := ReadLogs(t.Context(), path); err != nil || len(records) != want {
			t.Errorf("10 and %v: %d records, %v", again, len(records), err)
		}
	}
}
