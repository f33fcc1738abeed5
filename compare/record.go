package compare

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/internal/resulttext"
)

// Schema is the version of the record. New keys do not change it.
const Schema = resulttext.Schema

// The reasons for which a run may stop, beside those of the package backends. A
// record with one of them has an Error, and holds the best answer until then.
const (
	StopMemoryLimit backends.Stop = "memory-limit"
	StopCrash       backends.Stop = "crash"
	StopError       backends.Stop = "error"
)

// Record is one result.
type Record struct {
	Schema   int    `json:"schema"`
	Problem  string `json:"problem"`
	Instance string `json:"instance"`
	formulations.Summary
	// ObjectiveName is set if the objective is a formulation's own, or a relaxation's, and so cannot
	// be compared with the problem's.
	ObjectiveName string                `json:"objective_name,omitempty"`
	Solution      json.RawMessage       `json:"solution"`
	Details       map[string]any        `json:"details,omitempty"`
	Conflict      *backends.Conflict    `json:"conflict,omitempty"`
	Sensitivity   *backends.Sensitivity `json:"sensitivity,omitempty"`
	Repair        *Repair               `json:"repair,omitempty"`
	// Given is the objective of the solution that "check --certify" was given.
	Given       *float64     `json:"given_objective,omitempty"`
	Model       *Size        `json:"model,omitempty"`
	Run         *Run         `json:"run,omitempty"`
	Environment *Environment `json:"environment,omitempty"`
	// Shard is set if the run was part of a comparison that was divided.
	Shard *Shard `json:"shard,omitempty"`
	// Error says why a run did not come to its proper end.
	Error string `json:"error,omitempty"`
}

// Repair is a point that an infeasible model would have, if some of its rows or bounds
// gave way. It is no solution of the model.
type Repair struct {
	// Status is optimal if the violation, and then the objective, are proved least. It
	// is infeasible if what may give way is not enough.
	Status backends.Status `json:"status"`
	// Total is the sum of the violations' sizes. It and the rest are missing without a point.
	Total      *float64             `json:"total_violation,omitempty"`
	Violations []backends.Violation `json:"violations,omitempty"`
	Objective  *float64             `json:"objective,omitempty"`
	Values     map[string]float64   `json:"values,omitempty"`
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
	Confirm     bool              `json:"confirm,omitempty"`
	NoConfirm   bool              `json:"no_confirm,omitempty"`
	Certify     bool              `json:"certify,omitempty"`
	// Relax says that the whole result is about the LP relaxation of the model file.
	Relax bool `json:"relax,omitempty"`
	// Start is the file of the starting point.
	Start string `json:"start,omitempty"`
	// Options holds the solver's own options.
	Options map[string]string `json:"options,omitempty"`
	// SameInstance names the instance that the model file Input is a formulation of.
	SameInstance string `json:"same_instance,omitempty"`
}

// NewRun records options as they were asked for, and as
// [formulations.Problem.Resolve] has filled them in.
func NewRun(asked, resolved formulations.Options) *Run {
	run := &Run{
		Method: resolved.Method, Formulation: resolved.Formulation, Seed: asked.Seed,
		TimeLimit: resolved.TimeLimit.Seconds(), Gap: asked.Gap, Threads: asked.Threads, NoStart: asked.NoStart,
		Confirm: asked.Checking == backends.CheckFully, NoConfirm: asked.Checking == backends.CheckNever,
		Certify: resolved.Checking == backends.CheckToCertificate,
	}
	if resolved.Solver != nil {
		run.Backend = resolved.Solver.Name()
	}
	if len(asked.Native) > 0 {
		run.Options = map[string]string{}
	}
	for name, value := range asked.Native {
		run.Options[name] = fmt.Sprint(value)
	}
	return run
}

// Key is equal for runs that ask for the same thing.
func (r *Run) Key(problem string) string {
	run := *r
	run.Params, run.Options = nil, nil
	return fmt.Sprintf("%q %#v %q %q", problem, run, resulttext.Pairs("", r.Params), resulttext.Pairs("", r.Options))
}

// Label names the way of solving, as in "tangent/highs presolve=off" or "exact".
func (r *Run) Label() string {
	label := cmp.Or(r.Formulation, r.Method)
	if r.SameInstance != "" {
		label = filepath.Base(r.Input)
	}
	if r.Backend != "" {
		label += "/" + r.Backend
	}
	return strings.Join(append([]string{label}, resulttext.Pairs("", r.Options)...), " ")
}

// Failed returns the record of this run for when an error left it no result.
func (r *Run) Failed(problem, instance string, seconds float64, err error) *Record {
	return &Record{Schema: Schema, Problem: problem, Instance: instance, Run: r, Error: err.Error(), Summary: formulations.Summary{
		Method: r.Method, Formulation: r.Formulation, Backend: r.Backend, Status: backends.Unknown, Stop: StopError, Seconds: seconds,
	}}
}

// Write writes the record as one line.
func (r *Record) Write(w io.Writer) error { return json.NewEncoder(w).Encode(r) }
