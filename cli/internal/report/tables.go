package report

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/milp/milp/compare"
	"github.com/milp/milp/internal/textin"
)

// table holds text in its first Words columns, and numbers in the rest.
type table struct {
	Header []string
	Rows   [][]string
	Words  int
}

func (r *Report) runTable(number func(*float64) string) table {
	t := table{Words: 3, Header: []string{
		"instance", "run", "status", "seed", "columns", "rows", "nonzeros", "LP bound", "LP gap %", "objective", "bound", "nodes", "cuts", "failures", "time",
	}}
	for _, peers := range r.byInstance() {
		for _, x := range peers {
			count := func(name string) string {
				if n, ok := x.Counts[name]; ok {
					return fmt.Sprint(n)
				}
				return "-"
			}
			status, size := string(x.Status), []string{"-", "-", "-", "-", "-"}
			if x.Error != "" {
				status = "failed"
			}
			if m := x.Model; m != nil {
				copy(size, []string{fmt.Sprint(m.Columns), fmt.Sprint(m.Rows), fmt.Sprint(m.Nonzeros), number(m.LPBound)})
			}
			if gap, ok := lpGap(x, peers); ok {
				size[4] = fmt.Sprintf("%.1f", math.Round(gap*10)/10+0)
			}
			t.Rows = append(t.Rows, slices.Concat([]string{x.instance, x.setup, status, fmt.Sprint(x.Run.Seed)}, size,
				[]string{number(x.Objective), number(x.Bound), count("nodes"), count("cuts"), count("failures"), fmt.Sprintf("%.2f", x.Seconds)}))
		}
	}
	return t
}

// readableRuns leaves out the seed and the failures where they say nothing.
func (r *Report) readableRuns() table {
	t := r.runTable(compare.Number)
	for name, blank := range map[string]string{"seed": "0", "failures": "-"} {
		c := slices.Index(t.Header, name)
		if slices.ContainsFunc(t.Rows, func(row []string) bool { return row[c] != blank }) {
			continue
		}
		t.Header = slices.Delete(t.Header, c, c+1)
		for i := range t.Rows {
			t.Rows[i] = slices.Delete(t.Rows[i], c, c+1)
		}
	}
	return t
}

func (r *Report) summaryTable() table {
	t := table{Words: 1, Header: []string{"run", "runs", "proved", "best value", "failed", "mean LP gap %", "shifted mean time"}}
	for _, setup := range r.setups {
		var proved, best, failed, gaps int
		var gapSum float64
		var seconds []float64
		for _, peers := range r.byInstance() {
			for _, x := range peers {
				if x.setup != setup {
					continue
				}
				seconds = append(seconds, x.charged())
				if x.proved() {
					proved++
				}
				if x.Objective != nil && !beats(bestOf(x, peers), x.reached()) {
					best++
				}
				if x.Error != "" {
					failed++
				}
				if gap, ok := lpGap(x, peers); ok {
					gapSum, gaps = gapSum+gap, gaps+1
				}
			}
		}
		meanGap := "-"
		if gaps > 0 {
			meanGap = fmt.Sprintf("%.1f", math.Round(gapSum/float64(gaps)*10)/10+0)
		}
		t.Rows = append(t.Rows, []string{
			setup, fmt.Sprint(len(seconds)), fmt.Sprint(proved), fmt.Sprint(best), fmt.Sprint(failed), meanGap, fmt.Sprintf("%.2f", shiftedGeometricMean(seconds)),
		})
	}
	return t
}

// remarks returns the failures, and the notes of runs with an objective of their own.
func (r *Report) remarks() (remarks []string) {
	for _, x := range r.runs {
		remark := ""
		if x.Error != "" {
			remark = fmt.Sprintf("%s, %s failed: %s", x.instance, x.setup, x.Error)
		} else if x.ObjectiveName != "" {
			remark = x.ObjectiveName + " has an objective of its own, which cannot be compared with the others"
		}
		if remark != "" && !slices.Contains(remarks, remark) {
			remarks = append(remarks, remark)
		}
	}
	return remarks
}

// oneLine keeps a name from breaking a table, or from sending a terminal commands.
func oneLine(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, s)
}

func (r *Report) writeProse(w io.Writer, render func(table) string, escape func(string) string) error {
	var b strings.Builder
	b.WriteString(render(r.readableRuns()))
	if len(r.runs) > len(r.setups) {
		b.WriteString("\n" + render(r.summaryTable()))
	}
	for _, remark := range r.remarks() {
		b.WriteString("\nNote: " + escape(remark) + "\n")
	}
	for _, d := range r.Disagreements {
		b.WriteString("\nDISAGREEMENT: " + escape(d) + "\n")
	}
	_, err := io.WriteString(w, b.String())
	return err
}

// Text writes aligned tables.
func (r *Report) Text(w io.Writer) error { return r.writeProse(w, table.text, oneLine) }

func (t table) text() string {
	rows, widths := append([][]string{t.Header}, t.Rows...), make([]int, len(t.Header))
	for _, row := range rows {
		for c, cell := range row {
			widths[c] = max(widths[c], utf8.RuneCountInString(cell))
		}
	}
	var b strings.Builder
	for _, row := range rows {
		cells := make([]string, len(row))
		for c, cell := range row {
			width := widths[c]
			if c < t.Words {
				width = -width
			}
			cells[c] = fmt.Sprintf("%*s", width, oneLine(cell))
		}
		b.WriteString(strings.Join(cells, "  ") + "\n")
	}
	return b.String()
}

var markdownEscaper = strings.NewReplacer(`\`, `\\`, "|", `\|`, "*", `\*`, "`", "\\`", "[", `\[`, "<", "&lt;", "&", "&amp;")

func escapeMarkdown(s string) string { return markdownEscaper.Replace(oneLine(s)) }

// Markdown writes the tables as Markdown.
func (r *Report) Markdown(w io.Writer) error { return r.writeProse(w, table.markdown, escapeMarkdown) }

func (t table) markdown() string {
	var b strings.Builder
	for i, row := range append([][]string{t.Header}, t.Rows...) {
		for _, cell := range row {
			b.WriteString("| " + escapeMarkdown(cell) + " ")
		}
		if b.WriteString("|\n"); i == 0 {
			b.WriteString(strings.Repeat("|---", t.Words) + strings.Repeat("|--:", len(row)-t.Words) + "|\n")
		}
	}
	return b.String()
}

// CSV writes a row for each run, with numbers in full.
func (r *Report) CSV(w io.Writer) error {
	t := r.runTable(func(x *float64) string {
		if x == nil {
			return "-"
		}
		return strconv.FormatFloat(*x, 'f', -1, 64)
	})
	for _, row := range t.Rows {
		for c, cell := range row {
			if c < t.Words {
				row[c] = textin.Inert(cell)
			} else if cell == "-" {
				row[c] = ""
			}
		}
	}
	return csv.NewWriter(w).WriteAll(append([][]string{t.Header}, t.Rows...))
}
