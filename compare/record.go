// Package compare defines the JSON form of a result, and the log of runs that
// holds one on each line.
package compare

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/internal/textin"
)

// Schema is the version of the record. New keys do not change it.
const Schema = 1

// Record is one result.
type Record struct {
	Schema   int    `json:"schema"`
	Problem  string `json:"problem"`
	Instance string `json:"instance"`
	formulations.Summary
	// ObjectiveName is set if the objective is a formulation's own, and so cannot
	// be compared with the problem's.
	ObjectiveName string             `json:"objective_name,omitempty"`
	Solution      json.RawMessage    `json:"solution"`
	Details       map[string]any     `json:"details,omitempty"`
	Conflict      *backends.Conflict `json:"conflict,omitempty"`
	Model         *Size              `json:"model,omitempty"`
	Run           *Run               `json:"run,omitempty"`
	// Error says why a run of a comparison gave no result.
	Error string `json:"error,omitempty"`
}

// Size describes a formulation before any lazy cut.
type Size struct {
	Columns  int      `json:"columns"`
	Rows     int      `json:"rows"`
	Nonzeros int      `json:"nonzeros"`
	LPBound  *float64 `json:"lp_bound"`
}

// Run is what was asked for.
type Run struct {
	Input       string            `json:"input,omitempty"`
	Params      map[string]string `json:"params,omitempty"`
	Method      string            `json:"method"`
	Formulation string            `json:"formulation,omitempty"`
	Backend     string            `json:"backend,omitempty"`
	Seed        int               `json:"seed"`
	TimeLimit   float64           `json:"time_limit,omitempty"`
	Gap         float64           `json:"gap,omitempty"`
	Threads     int               `json:"threads,omitempty"`
	NoStart     bool              `json:"no_start,omitempty"`
}

// Key is equal for runs that ask for the same thing.
func (r *Run) Key(problem string) string { return fmt.Sprintf("%q %#v", problem, r.normalized()) }

func (r *Run) normalized() Run {
	run := *r
	if len(run.Params) == 0 {
		run.Params = nil
	}
	return run
}

// Label names the way of solving, as in "tangent/highs" or "exact".
func (r *Run) Label() string {
	label := r.Method
	if r.Formulation != "" {
		label = r.Formulation
	}
	if r.Backend != "" {
		label += "/" + r.Backend
	}
	return label
}

// Write writes the record as one line.
func (r *Record) Write(w io.Writer) error { return json.NewEncoder(w).Encode(r) }

// Parse reads one record from some lines, and returns their text too.
func Parse(lines []textin.Line) (*Record, string, error) {
	texts := make([]string, len(lines))
	for i, line := range lines {
		texts[i] = line.Text
	}
	text := strings.Join(texts, "\n")
	var r Record
	err := json.Unmarshal([]byte(text), &r)
	at := lines[0]
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		at = lines[strings.Count(text[:min(int(syntax.Offset), len(text))], "\n")]
	}
	if r.Schema > Schema {
		return nil, "", at.Errorf("the result has schema %d, and this version of milp reads up to %d", r.Schema, Schema)
	}
	if err != nil {
		return nil, "", at.Errorf("this is not a result in JSON: %w", err)
	}
	return &r, text, nil
}

// Number shows a value to people: whole numbers in full, and nil as "-".
func Number(x *float64) string {
	switch {
	case x == nil:
		return "-"
	case *x == math.Trunc(*x) && math.Abs(*x) < 1e15:
		return fmt.Sprintf("%.0f", *x+0)
	case math.Abs(*x) >= 1e4:
		return fmt.Sprintf("%.11g", *x)
	}
	return fmt.Sprintf("%.7g", *x)
}
