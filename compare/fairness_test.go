package compare

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/figure"
)

func proof(instance, method string, seed int, seconds float64) *Record {
	return record(backends.Optimal, 10, 10, func(r *Record) {
		r.Schema, r.Instance, r.Seconds, r.Run = Schema, instance, seconds, &Run{Input: instance, Method: method, Seed: seed}
	})
}

func TestAProfileRanksNothingAgainstItself(t *testing.T) {
	own, unproved := proof("i", "linear", 0, 99), proof("i", "c", 0, 1)
	own.ObjectiveName, unproved.Status = "linear", backends.Feasible
	r := NewReport([]*Record{
		proof("i", "a", 1, 1), proof("i", "a", 2, 2), proof("i", "a", 3, 50), proof("i", "b", 0, 6), own, unproved, proof("alone", "b", 0, 7),
	})
	if diff := cmp.Diff(map[string][]float64{"a": {1}, "b": {3}, "c": {math.Inf(1)}}, r.timeRatios("")); diff != "" {
		t.Error(diff)
	}
	if _, drawn := r.profile("linear"); drawn {
		t.Error("a formulation with no rival has a profile")
	}
}

func TestMissingRunsAreNamed(t *testing.T) {
	inShard := func(index int, r *Record) *Record {
		r.Shard = &Shard{Index: index, Count: 3, Plan: "p", Runs: 4}
		return r
	}
	all := []*Record{inShard(1, proof("i", "a", 0, 1)), inShard(3, proof("i", "b", 0, 1)), inShard(2, proof("j", "a", 0, 1)), proof("j", "b", 0, 1)}
	for n, want := range map[int]string{2: "the shards with no run: 2", 3: "have not finished means cannot be compared, as these did not run on all of the 2 instances: b", 4: ""} {
		if got := strings.Join(NewReport(all[:n]).remarks(), " "); !strings.HasSuffix(got, want) || (got == "") != (want == "") {
			t.Errorf("%d runs: got %q", n, got)
		}
	}
}

func TestALogSurvivesAPowerCut(t *testing.T) {
	var first, second bytes.Buffer
	_ = proof("i", "a", 0, 1).Write(&first)
	_ = proof("i", "b", 0, 1).Write(&second)
	a, b, hole := first.String(), second.String(), strings.Repeat("\x00", 4096)
	for text, want := range map[string]int{hole: 0, a + hole: 1, a + b[:40] + hole: 1, a + hole + b: 2, hole + b[40:] + a: 1, a + hole + b[40:]: 1} {
		path := filepath.Join(t.TempDir(), "runs.jsonl")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		log, warnings, err := OpenLog(t.Context(), path)
		if err != nil || len(warnings) != 1 {
			t.Fatalf("%q: got %q, %v", strings.ReplaceAll(text, hole, "<hole>"), warnings, err)
		}
		_ = log.Append(proof("i", "c", 0, 1))
		log.Close()
		if records, _, err := ReadLogs(t.Context(), path); err != nil || len(records) != want+1 {
			t.Errorf("got %d records, %v; want %d", len(records), err, want+1)
		}
	}
}

func TestTextFitsANarrowTerminalAndLosesNoCell(t *testing.T) {
	r := NewReport([]*Record{proof("instance-1", "a", 0, 1), proof("instance-1", "b", 0, 2)})
	var wide, narrow strings.Builder
	_ = r.Text(&wide)
	_ = r.TextWithin(&narrow, 45)
	for line := range strings.Lines(narrow.String()) {
		if len(line) > 46 {
			t.Errorf("too wide: %s", line)
		}
	}
	for word := range strings.FieldsSeq(wide.String()) {
		if !strings.Contains(narrow.String(), word) {
			t.Errorf("%s is lost", word)
		}
	}
}

func TestARecordsFigureFollowsItsTrace(t *testing.T) {
	r := record(backends.Feasible, 10, 8, func(r *Record) {
		r.Seconds = 4
		r.Trace = []formulations.Progress{{Seconds: 1, Objective: new(12.0)}, {Seconds: 2, Objective: new(10.0), Bound: new(8.0)}}
	})
	ends := map[string][2]figure.XY{}
	for _, s := range r.Figure().Rows[0][0].Shapes {
		if s.Legend != "" {
			ends[s.Legend] = [2]figure.XY{s.Points[0], s.Points[len(s.Points)-1]}
		}
	}
	want := map[string][2]figure.XY{"incumbent": {{X: 1, Y: 12}, {X: 4, Y: 10}}, "bound": {{X: 2, Y: 8}, {X: 4, Y: 8}}}
	if diff := cmp.Diff(want, ends); diff != "" {
		t.Error(diff)
	}
}
