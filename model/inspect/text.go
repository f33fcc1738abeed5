package inspect

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// String returns the report as text.
func (r *Report) String() string {
	var b strings.Builder
	line := func(label, format string, args ...any) {
		fmt.Fprintf(&b, "%-11s %s\n", label, fmt.Sprintf(format, args...))
	}
	if r.Name != "" {
		line("model", "%s", r.Name)
	}
	sense := "minimize"
	if r.Maximize {
		sense = "maximize"
	}
	line("sense", "%s", sense)
	line("columns", "%d%s", r.Columns, breakdown(": ", r.ColumnKinds))
	line("rows", "%d%s", r.Rows, breakdown(": ", r.RowKinds))
	if r.Rows > 0 {
		line("row forms", "%s", breakdown("", r.RowForms))
	}
	line("nonzeros", "%d (%.3g%% of the matrix)", r.Nonzeros, 100*float64(r.Nonzeros)/max(float64(r.Rows)*float64(r.Columns), 1))
	counts := map[string]int{"special ordered sets": r.Sets, "indicators": r.Indicators, "quadratic terms": r.QuadraticTerms, "quadratic rows": r.QuadraticRows}
	for op, count := range r.Generals {
		counts[fmt.Sprintf("%q constraints", op)] = count
	}
	if others := breakdown("", counts); others != "" {
		line("also", "%s", others)
	}
	b.WriteString("\nSizes of the numbers, other than 0:\n")
	for _, part := range []string{"matrix", "objective", "quadratic", "bounds", "rhs"} {
		if span, ok := r.Ranges[part]; ok {
			line("  "+part, "%.6g to %.6g", span.Min, span.Max)
		}
	}
	if len(r.Findings) == 0 {
		b.WriteString("\nNothing was found that may trouble a solver.\n")
	}
	for _, f := range r.Findings {
		fmt.Fprintf(&b, "\n%s (%d): %s\n  %s\n", f.Kind, f.Count, f.Why, strings.Join(f.Examples, "\n  "))
		if more := f.Count - len(f.Examples); more > 0 {
			fmt.Fprintf(&b, "  and %d more\n", more)
		}
	}
	return b.String()
}

// breakdown lists the counts above 0 after prefix, the greatest first.
func breakdown(prefix string, counts map[string]int) (text string) {
	names := slices.Sorted(maps.Keys(counts))
	slices.SortStableFunc(names, func(a, b string) int { return counts[b] - counts[a] })
	for _, name := range names {
		if counts[name] > 0 {
			text = fmt.Sprintf("%s%s%d %s", text, prefix, counts[name], name)
			prefix = ", "
		}
	}
	return text
}
