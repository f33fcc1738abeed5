package compare

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/milp/milp/compare/internal/table"
	"github.com/milp/milp/internal/textin"
)

// Text writes aligned tables.
func (r *Report) Text(w io.Writer) error { return r.TextWithin(w, math.MaxInt) }

// TextWithin is like [Report.Text], for a terminal of so many columns. A table that is
// wider is written in parts, each of which repeats the instance and the run.
func (r *Report) TextWithin(w io.Writer, width int) error {
	render := func(t table.Table) string {
		var parts []string
		for _, part := range t.Split(width) {
			parts = append(parts, part.Text())
		}
		return strings.Join(parts, "\n")
	}
	return r.writeProse(w, render, table.OneLine, "")
}

// Markdown writes the tables as Markdown.
func (r *Report) Markdown(w io.Writer) error {
	return r.writeProse(w, table.Table.Markdown, table.EscapeMarkdown, "- ")
}

func (r *Report) writeProse(w io.Writer, render func(table.Table) string, escape func(string) string, bullet string) error {
	if len(r.rows) == 0 {
		return nil
	}
	var b strings.Builder
	for _, t := range r.tables() {
		b.WriteString(render(t) + "\n")
	}
	for _, f := range r.facts() {
		b.WriteString(bullet + f.Name + ": " + escape(f.Text) + "\n")
	}
	for _, warning := range r.warnings() {
		b.WriteString("\n" + escape(warning) + "\n")
	}
	_, err := io.WriteString(w, b.String())
	return err
}

func (r *Report) warnings() (lines []string) {
	for _, remark := range r.remarks() {
		lines = append(lines, "Note: "+remark)
	}
	for _, d := range r.Disagreements {
		lines = append(lines, "DISAGREEMENT: "+d)
	}
	return lines
}

// latexRows is how many rows fit on a page.
const latexRows = 40

// LaTeX writes each table as a float, with the limits, solvers and machine in its
// caption. The document needs the packages booktabs and graphicx.
func (r *Report) LaTeX(w io.Writer) error {
	var b strings.Builder
	b.WriteString("% Needs \\usepackage{booktabs,graphicx}.\n")
	var setting string
	for _, f := range r.facts() {
		setting += " " + f.Name + ": " + f.Text + "."
	}
	for _, t := range r.tables() {
		caption := t.Title + "." + setting
		for rows := range slices.Chunk(t.Rows, latexRows) {
			part := table.Table{Columns: t.Columns, Rows: rows}
			fmt.Fprintf(&b, "\n\\begin{table}\n\\centering\n\\caption{%s}\n", table.EscapeLaTeX(caption))
			fmt.Fprintf(&b, "\\resizebox{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}{!}{%%\n%s}\n\\end{table}\n", part.LaTeX())
			caption = t.Title + ", continued."
		}
	}
	for _, warning := range r.warnings() {
		b.WriteString("\n" + table.EscapeLaTeX(warning) + "\n")
	}
	_, err := io.WriteString(w, b.String())
	return err
}

// CSV writes a row for each run, with every column, and values in full.
func (r *Report) CSV(w io.Writer) error {
	t := r.runTable(func(x *float64) string {
		if x == nil {
			return table.None
		}
		return strconv.FormatFloat(*x, 'f', -1, 64)
	}, 4)
	const names = 2 // the instance and the run, which may be called "-"
	for _, row := range t.Rows {
		for c, cell := range row {
			if cell == table.None && c >= names {
				row[c] = ""
			} else if t.Columns[c].Words {
				row[c] = textin.Inert(cell)
			}
		}
	}
	return csv.NewWriter(w).WriteAll(t.Lines())
}
