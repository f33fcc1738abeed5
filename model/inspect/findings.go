package inspect

import (
	"cmp"
	"fmt"
	"hash/maphash"
	"math"
	"slices"

	"github.com/milp/milp/model"
)

// Finding is one kind of thing that may trouble a solver.
type Finding struct {
	// Kind is "big M", "huge entry", "tiny entry", "wide row", "huge bound", "crossed
	// bounds", "empty row", "duplicate row", "unused column" or "repeated name".
	Kind string `json:"kind"`
	// Why says what harm it may do.
	Why   string `json:"why"`
	Count int    `json:"count"`
	// Examples name the first ten.
	Examples []string `json:"examples"`
}

const (
	mostExamples = 10
	// An integer may miss a whole number by 1e-6, so with bigM it frees 0.1 for nothing.
	bigM = 1e5
	// Beyond these, rounding errors reach the tolerances that solvers keep.
	tiny, huge = 1e-6, 1e9
)

var kinds = []Finding{
	{Kind: "big M", Why: "an integer that is whole only within the solver's tolerance lets the row's other variables through; use the least value that is valid, or an indicator"},
	{Kind: "huge entry", Why: "rounding errors reach the solver's tolerances; rescale"},
	{Kind: "tiny entry", Why: "solvers drop entries of about 1e-9, and barely feel those under 1e-6; rescale, or remove them"},
	{Kind: "wide row", Why: "its coefficients span 1e9 or more, which no scaling of the row can mend"},
	{Kind: "huge bound", Why: "rounding errors reach the solver's tolerances; if it stands for no bound, leave it out"},
	{Kind: "crossed bounds", Why: "no value lies between them"},
	{Kind: "empty row", Why: "it has no variable, so it is needless or cannot hold; an index set may be empty by mistake"},
	{Kind: "duplicate row", Why: "its terms are a multiple of an earlier row's, so one row would do for both"},
	{Kind: "unused column", Why: "it is in no constraint, so only its bounds hold it"},
	{Kind: "repeated name", Why: "messages, files and solutions cannot tell them apart"},
}

type finder struct {
	m     *model.Model
	a     model.Arrays
	found []Finding
}

// note counts a finding. Its arguments may be handles, which print as their names.
func (f *finder) note(kind, format string, args ...any) {
	finding := &f.found[slices.IndexFunc(f.found, func(other Finding) bool { return other.Kind == kind })]
	finding.Count++
	if finding.Count <= mostExamples {
		finding.Examples = append(finding.Examples, fmt.Sprintf(format, args...))
	}
}

func findings(m *model.Model) []Finding {
	f := &finder{m, m.Arrays(), slices.Clone(kinds)}
	for i := range m.NumRows() {
		f.row(i)
	}
	f.columns()
	f.duplicates()
	f.names("variables", m.NumVars(), func(j int) string { return m.VarName(m.Var(j)) })
	f.names("rows", m.NumRows(), func(i int) string { return m.RowName(m.Row(i)) })
	return slices.DeleteFunc(f.found, func(finding Finding) bool { return finding.Count == 0 })
}

func (f *finder) row(i int) {
	columns, coefs := entries(&f.a, i)
	row, span, lower, upper := f.m.Row(i), rangeOf(coefs), f.a.RowLower[i], f.a.RowUpper[i]
	for k, j := range columns {
		kind, size := "", math.Abs(coefs[k])
		switch {
		case f.a.Kind[j].IsInteger() && size >= bigM && size >= 1e3*span.Min:
			kind = "big M"
		case size >= huge:
			kind = "huge entry"
		case size < tiny:
			kind = "tiny entry"
		default:
			continue
		}
		f.note(kind, "%g on %v in row %v", coefs[k], f.m.Var(int(j)), row)
	}
	switch {
	case len(columns) == 0 && (lower > 0 || upper < 0):
		f.note("empty row", "%v, which cannot hold", row)
	case len(columns) == 0:
		f.note("empty row", "%v", row)
	case span.Max >= huge*span.Min:
		f.note("wide row", "%v, from %g to %g", row, span.Min, span.Max)
	}
	if lower > upper {
		f.note("crossed bounds", "row %v in [%g, %g]", row, lower, upper)
	} else if size := rangeOf([]float64{lower, upper}).Max; size >= huge {
		f.note("huge bound", "%g on row %v", size, row)
	}
}

func (f *finder) columns() {
	used := make([]bool, len(f.a.Cost))
	for _, j := range f.a.Index {
		used[j] = true
	}
	for _, s := range f.a.Sets {
		for _, v := range s.Vars {
			used[v.Index()] = true
		}
	}
	for _, c := range f.a.Indicators {
		used[c.If.Index()] = true
		for _, t := range c.Then.Expr.Terms() {
			used[t.Var.Index()] = true
		}
	}
	for _, g := range f.a.Generals {
		for v := range g.Vars() {
			used[v.Index()] = true
		}
	}
	for _, r := range f.a.QuadRows {
		for _, t := range r.Expr.Terms() {
			used[t.X.Index()], used[t.Y.Index()] = true, true
		}
		for _, t := range r.Expr.Linear().Terms() {
			used[t.Var.Index()] = true
		}
	}
	costs := make([]bool, len(used))
	for _, q := range f.a.Quadratic {
		costs[q.I], costs[q.J] = true, true
	}
	for j, cost := range f.a.Cost {
		v, lower, upper := f.m.Var(j), f.a.Lower[j], f.a.Upper[j]
		if !used[j] && (cost != 0 || costs[j]) {
			f.note("unused column", "%v, which is only in the objective", v)
		} else if !used[j] {
			f.note("unused column", "%v", v)
		}
		if math.Abs(cost) >= huge {
			f.note("huge entry", "%g on %v in the objective", cost, v)
		} else if cost != 0 && math.Abs(cost) < tiny {
			f.note("tiny entry", "%g on %v in the objective", cost, v)
		}
		if lower > upper || f.a.Kind[j] == model.Integer && math.Ceil(lower-1e-9) > upper+1e-9 {
			f.note("crossed bounds", "%v in [%g, %g]", v, lower, upper)
		} else if size := rangeOf([]float64{lower, upper}).Max; size >= huge {
			f.note("huge bound", "%g on %v", size, v)
		}
	}
}

type entry struct {
	column int32
	coef   float64
}

// normalized returns a row in the order of its variables, with a first coefficient
// of 1. The others are rounded to 40 bits, so that division does not hide a multiple.
func (f *finder) normalized(dst []entry, i int) []entry {
	columns, coefs := entries(&f.a, i)
	for k, j := range columns {
		dst = append(dst, entry{j, coefs[k]})
	}
	slices.SortFunc(dst, func(a, b entry) int { return cmp.Compare(a.column, b.column) })
	for k := len(dst) - 1; k >= 0; k-- {
		const dropped = 12
		dst[k].coef = math.Float64frombits((math.Float64bits(dst[k].coef/dst[0].coef) + 1<<(dropped-1)) >> dropped << dropped)
	}
	return dst
}

func (f *finder) duplicates() {
	seed, first := maphash.MakeSeed(), make(map[uint64]int, f.m.NumRows())
	var row, other []entry
	for i := range f.m.NumRows() {
		var key uint64
		row = f.normalized(row[:0], i)
		for _, e := range row {
			key += maphash.Comparable(seed, e)
		}
		earlier, seen := first[key]
		if !seen {
			first[key] = i
			continue
		}
		other = f.normalized(other[:0], earlier)
		if len(row) > 0 && slices.Equal(row, other) {
			f.note("duplicate row", "%v, like %v", f.m.Row(i), f.m.Row(earlier))
		}
	}
}

func (f *finder) names(what string, count int, name func(int) string) {
	uses := make(map[string]int, count)
	var repeated []string
	for i := range count {
		text := name(i)
		uses[text]++
		if uses[text] == 2 {
			repeated = append(repeated, text)
		}
	}
	for _, text := range repeated {
		f.note("repeated name", "%s, for %d %s", text, uses[text], what)
	}
}
