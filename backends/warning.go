package backends

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/milp/milp/model"
)

// Warning is something that the user should know about a result.
type Warning struct {
	Kind WarningKind `json:"kind"`
	// Text is for people, and may be worded differently in a later release.
	Text string `json:"text"`
}

// WarningKind is what a [Warning] is about. Later releases may add kinds.
type WarningKind string

// The kinds of warning.
const (
	// WarnOption is an option that had no effect.
	WarnOption WarningKind = "option"
	// WarnStart is a start, or a heuristic's offer, that was left out.
	WarnStart WarningKind = "start"
	// WarnModel is a part of the model that is likely a slip, such as a row with no variable.
	WarnModel WarningKind = "model"
	// WarnCorrected is a false claim of a solver's. The result has the better solution.
	WarnCorrected WarningKind = "corrected"
	// WarnUnproved says why the result claims less, or has a weaker proof, than was asked for.
	WarnUnproved WarningKind = "unproved"
	// WarnBackend is a backend that dropped out of a race.
	WarnBackend WarningKind = "backend"
)

// Warn adds to both Warnings and Diagnostics those warnings that the result lacks.
func (r *Result) Warn(warnings ...Warning) {
	for _, warning := range warnings {
		if !slices.Contains(r.Diagnostics, warning) {
			r.Diagnostics = append(slices.Clip(r.Diagnostics), warning)
			r.Warnings = append(slices.Clip(r.Warnings), warning.Text)
		}
	}
}

// Warned reports whether the result has a warning of a kind.
func (r *Result) Warned(kind WarningKind) bool {
	return slices.ContainsFunc(r.Diagnostics, func(warning Warning) bool { return warning.Kind == kind })
}

// inherit adds another result's warnings, also those that have only a text.
func (r *Result) inherit(other *Result) {
	r.Warn(other.Diagnostics...)
	for _, text := range other.Warnings {
		if !slices.Contains(r.Warnings, text) {
			r.Warnings = append(slices.Clip(r.Warnings), text)
		}
	}
}

// emptyRows warns of rows that have a bound and no variable, as a misspelt key leaves.
func emptyRows(m *model.Model) []Warning {
	a := m.Arrays()
	first, count := -1, 0
	for i := len(a.RowLower) - 1; i >= 0; i-- {
		if a.Start[i] == a.Start[i+1] && !(math.IsInf(a.RowLower[i], 0) && math.IsInf(a.RowUpper[i], 0)) {
			first = i
			count++
		}
	}
	if count == 0 {
		return nil
	}
	text := fmt.Sprintf("row %s has no variable", m.RowName(m.Row(first)))
	if count > 1 {
		text += fmt.Sprintf(", nor have %d more", count-1)
	}
	return []Warning{{WarnModel, text + "; a key may be misspelt, or a set empty"}}
}

// ourBackends are the names that [For] may have while another backend runs.
var ourBackends = []string{"highs", "scip", "cpsat", "lpsolve", "cbc", "glpk", "command", "race", "auto"}

// unknownBackends warns of names in [For] that neither the given solvers nor ours have.
func unknownBackends(o Options, solvers []Solver) []Warning {
	var warnings []Warning
	for _, name := range slices.Sorted(maps.Keys(o.PerBackend)) {
		isNamed := func(s Solver) bool { return strings.EqualFold(s.Name(), name) }
		if !slices.Contains(ourBackends, name) && !slices.ContainsFunc(solvers, isNamed) {
			warnings = append(warnings, Warning{WarnOption, fmt.Sprintf("the options for %q had no effect: no backend has that name", name)})
		}
	}
	return warnings
}
