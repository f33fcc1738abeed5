// Package table writes a table of text as aligned columns, Markdown or LaTeX.
package table

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// None is the cell that has no value.
const None = "-"

// Table has a heading for each column, and as many cells in each row.
type Table struct {
	Title   string
	Columns []Column
	Rows    [][]string
}

// Column holds numbers, unless it is marked as Words.
type Column struct {
	Name  string
	Words bool
	// Key marks a column that tells the rows apart.
	Key bool
	// Blank is a further cell, beside None, that says nothing if all are like it.
	Blank string
}

// Trimmed returns the table without the columns that say nothing.
func (t Table) Trimmed() Table {
	var kept []int
	for c, column := range t.Columns {
		if slices.ContainsFunc(t.Rows, func(row []string) bool { return row[c] != None && row[c] != column.Blank }) {
			kept = append(kept, c)
		}
	}
	return t.only(kept)
}

// only returns the table with some of its columns.
func (t Table) only(columns []int) Table {
	part := Table{Title: t.Title, Rows: make([][]string, len(t.Rows))}
	for _, c := range columns {
		part.Columns = append(part.Columns, t.Columns[c])
		for i, row := range t.Rows {
			part.Rows[i] = append(part.Rows[i], row[c])
		}
	}
	return part
}

const gutter = "  "

func (t Table) widths() []int {
	widths := make([]int, len(t.Columns))
	for _, line := range t.Lines() {
		for c, cell := range line {
			widths[c] = max(widths[c], utf8.RuneCountInString(cell))
		}
	}
	return widths
}

// Split returns tables whose text is at most so wide, each with the keys and some of the
// other columns. It returns the table whole if the keys leave too little room for that.
func (t Table) Split(width int) (parts []Table) {
	widths := t.widths()
	var keys, others []int
	room := width
	for c, column := range t.Columns {
		if column.Key {
			keys = append(keys, c)
			room -= widths[c] + len(gutter)
		} else {
			others = append(others, c)
		}
	}
	for len(others) > 0 {
		n, used := 0, 0
		for n < len(others) && used+widths[others[n]] <= room {
			used += widths[others[n]] + len(gutter)
			n++
		}
		if n == 0 {
			return []Table{t}
		}
		parts = append(parts, t.only(slices.Sorted(slices.Values(slices.Concat(keys, others[:n])))))
		others = others[n:]
	}
	return parts
}

// Lines returns the heading and then the rows.
func (t Table) Lines() [][]string {
	heading := make([]string, len(t.Columns))
	for c, column := range t.Columns {
		heading[c] = column.Name
	}
	return append([][]string{heading}, t.Rows...)
}

// OneLine keeps a name from breaking a table, or from sending a terminal commands.
func OneLine(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, s)
}

// Text returns aligned columns.
func (t Table) Text() string {
	lines, widths := t.Lines(), t.widths()
	var b strings.Builder
	for _, line := range lines {
		cells := make([]string, len(line))
		for c, cell := range line {
			width := widths[c]
			if t.Columns[c].Words {
				width = -width
			}
			cells[c] = fmt.Sprintf("%*s", width, OneLine(cell))
		}
		b.WriteString(strings.TrimRight(strings.Join(cells, gutter), " ") + "\n")
	}
	return b.String()
}

// alignments returns one of two marks for each column.
func (t Table) alignments(words, numbers string) string {
	var b strings.Builder
	for _, column := range t.Columns {
		if column.Words {
			b.WriteString(words)
		} else {
			b.WriteString(numbers)
		}
	}
	return b.String()
}

var markdownEscaper = strings.NewReplacer(
	`\`, `\\`, "|", `\|`, "*", `\*`, "_", `\_`, "~", `\~`, "$", `\$`, "`", "\\`", "[", `\[`, "<", "&lt;", "&", "&amp;")

// EscapeMarkdown returns text that Markdown shows as it is.
func EscapeMarkdown(s string) string { return markdownEscaper.Replace(OneLine(s)) }

// Markdown returns a pipe table.
func (t Table) Markdown() string {
	var b strings.Builder
	for i, line := range t.Lines() {
		for _, cell := range line {
			b.WriteString("| " + EscapeMarkdown(cell) + " ")
		}
		if b.WriteString("|\n"); i == 0 {
			b.WriteString(t.alignments("|---", "|--:") + "|\n")
		}
	}
	return b.String()
}

// A row that starts with [ or * would be read as an argument of the \\ before it.
var latexEscaper = strings.NewReplacer(
	`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "_", `\_`, "%", `\%`, "&", `\&`, "#", `\#`, "$", `\$`, "[", "{[}", "*", "{*}",
	"~", `\textasciitilde{}`, "^", `\textasciicircum{}`, "<", `\textless{}`, ">", `\textgreater{}`, "|", `\textbar{}`)

// EscapeLaTeX returns text that LaTeX sets as it is.
func EscapeLaTeX(s string) string { return latexEscaper.Replace(OneLine(s)) }

// LaTeX returns a tabular, for the package booktabs.
func (t Table) LaTeX() string {
	var b strings.Builder
	b.WriteString(`\begin{tabular}{` + t.alignments("l", "r") + "}\n\\toprule\n")
	for i, line := range t.Lines() {
		cells := make([]string, len(line))
		for c, cell := range line {
			switch cells[c] = EscapeLaTeX(cell); {
			case cell == None:
				cells[c] = "--"
			case !t.Columns[c].Words && strings.HasPrefix(cell, "-"):
				cells[c] = "$-$" + cells[c][1:]
			}
		}
		if b.WriteString(strings.Join(cells, " & ") + " \\\\\n"); i == 0 {
			b.WriteString("\\midrule\n")
		}
	}
	return b.String() + "\\bottomrule\n\\end{tabular}\n"
}
