// Package inspect describes a model: its sizes, the kinds of its variables and rows,
// the ranges of its numbers, and by name what may trouble a solver.
//
//	report, err := inspect.Model(m)
//	fmt.Print(report)
package inspect

import (
	"math"

	"github.com/milp/milp/model"
)

// Report describes a model, without what has been removed from it.
type Report struct {
	Name     string `json:"name"`
	Maximize bool   `json:"maximize"`
	Columns  int    `json:"columns"`
	Rows     int    `json:"rows"`
	Nonzeros int    `json:"nonzeros"`
	// QuadraticTerms counts the squares and products in the objective.
	QuadraticTerms int `json:"quadratic_terms"`
	Sets           int `json:"sets"`
	Indicators     int `json:"indicators"`
	QuadraticRows  int `json:"quadratic_rows,omitempty"`
	// Generals counts the general constraints by their operators, such as "or" and "max".
	Generals map[model.Op]int `json:"generals,omitempty"`
	// ColumnKinds counts "continuous", "binary", "integer", "semi-continuous" and
	// "semi-integer" variables. Each is of one kind.
	ColumnKinds map[string]int `json:"column_kinds"`
	// RowKinds counts rows by their sides: "equal", "at most", "at least", "ranged" or "free".
	RowKinds map[string]int `json:"row_kinds"`
	// RowForms counts them by their terms: "empty", "singleton", "set partitioning",
	// "set packing", "set covering", "cardinality", "knapsack", "variable bound" or "general".
	RowForms map[string]int `json:"row_forms"`
	// Ranges has the "matrix", "objective", "quadratic", "bounds" and "rhs", where they
	// hold a number other than 0.
	Ranges   map[string]Range `json:"ranges"`
	Findings []Finding        `json:"findings"`
}

// Range holds the least and greatest absolute values, of those that are finite and not 0.
type Range struct {
	Min float64 `json:"min"`
	Max float64 `json:"max"`
}

// Model describes m. The error is the model's own.
func Model(m *model.Model) (*Report, error) {
	if err := m.Err(); err != nil {
		return nil, err
	}
	m = m.Compact()
	a := m.Arrays()
	r := &Report{
		Name: m.Name(), Maximize: a.Maximize, Columns: m.NumVars(), Rows: m.NumRows(), Nonzeros: m.NumNonzeros(),
		QuadraticTerms: len(a.Quadratic), Sets: len(a.Sets), Indicators: len(a.Indicators), QuadraticRows: len(a.QuadRows),
		ColumnKinds: map[string]int{}, RowKinds: map[string]int{}, RowForms: map[string]int{}, Ranges: map[string]Range{},
	}
	for j := range a.Kind {
		r.ColumnKinds[columnKind(&a, j)]++
	}
	for i, lower := range a.RowLower {
		r.RowKinds[rowKind(lower, a.RowUpper[i])]++
		r.RowForms[rowForm(&a, i)]++
	}
	if len(a.Generals) > 0 {
		r.Generals = map[model.Op]int{}
	}
	for _, g := range a.Generals {
		r.Generals[g.Op]++
	}
	products := make([]float64, len(a.Quadratic))
	for k, q := range a.Quadratic {
		products[k] = q.Coef
	}
	for part, numbers := range map[string][][]float64{
		"matrix": {a.Value}, "objective": {a.Cost}, "quadratic": {products}, "bounds": {a.Lower, a.Upper}, "rhs": {a.RowLower, a.RowUpper},
	} {
		if span := rangeOf(numbers...); span.Max > 0 {
			r.Ranges[part] = span
		}
	}
	r.Findings = findings(m)
	return r, nil
}

func rangeOf(lists ...[]float64) Range {
	span := Range{Min: model.Inf}
	for _, list := range lists {
		for _, x := range list {
			x = math.Abs(x)
			if x != 0 && x < model.Inf {
				span = Range{min(span.Min, x), max(span.Max, x)}
			}
		}
	}
	return span
}

func isBinary(a *model.Arrays, j int32) bool {
	return a.Kind[j] == model.Integer && a.Lower[j] >= 0 && a.Upper[j] <= 1
}

func columnKind(a *model.Arrays, j int) string {
	if isBinary(a, int32(j)) {
		return "binary"
	}
	return [...]string{model.Continuous: "continuous", model.Integer: "integer", model.SemiContinuous: "semi-continuous", model.SemiInteger: "semi-integer"}[a.Kind[j]]
}

func rowKind(lower, upper float64) string {
	switch noLower, noUpper := math.IsInf(lower, 0), math.IsInf(upper, 0); {
	case lower == upper:
		return "equal"
	case noLower && noUpper:
		return "free"
	case noLower:
		return "at most"
	case noUpper:
		return "at least"
	}
	return "ranged"
}

func entries(a *model.Arrays, row int) ([]int32, []float64) {
	return a.Index[a.Start[row]:a.Start[row+1]], a.Value[a.Start[row]:a.Start[row+1]]
}

func rowForm(a *model.Arrays, i int) string {
	columns, coefs := entries(a, i)
	if len(columns) < 2 {
		return [...]string{"empty", "singleton"}[len(columns)]
	}
	binaries, alike, oneSign := 0, true, true
	for k, j := range columns {
		if isBinary(a, j) {
			binaries++
		}
		alike, oneSign = alike && coefs[k] == coefs[0], oneSign && coefs[k] > 0 == (coefs[0] > 0)
	}
	lower, upper := a.RowLower[i]/coefs[0], a.RowUpper[i]/coefs[0]
	if coefs[0] < 0 {
		lower, upper = upper, lower
	}
	switch counts := binaries == len(columns) && alike; {
	case counts && lower == 1 && upper == 1:
		return "set partitioning"
	case counts && lower <= 0 && upper == 1:
		return "set packing"
	case counts && lower == 1 && upper >= float64(len(columns)):
		return "set covering"
	case counts:
		return "cardinality"
	case binaries == len(columns) && oneSign:
		return "knapsack"
	case len(columns) == 2 && binaries > 0 && lower != upper:
		return "variable bound"
	}
	return "general"
}
