package solfile

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/milp/milp/internal/textin"
)

// parseGLPK reads the file of glpsol -w, which numbers the columns and names none.
func parseGLPK(lines []textin.Line) (l listing, err error) {
	head := lines[starting(lines, "s mip ", "s bas ", "s ipt ")]
	words := head.Fields()
	if len(words) < 6 {
		return l, head.Errorf("expected the kind of solution, its sizes, status and objective, and found %s", textin.Quote(head.Text))
	}
	if words[4].Text != "o" && words[4].Text != "f" {
		return l, holdsNone(head, "GLPK")
	}
	if l.columns, err = words[3].Int("the number of columns", 0, math.MaxInt32); err != nil {
		return l, err
	}
	at := 2
	if words[1].Text == "bas" {
		at++ // past the status in the basis
	}
	for _, line := range lines {
		fields := line.Fields()
		if fields[0].Text != "j" {
			continue
		}
		if len(fields) <= at {
			return l, malformed(line)
		}
		number, err := fields[1].Int("the column's number", 1, l.columns)
		if err != nil {
			return l, err
		}
		l.entries = append(l.entries, entry{value: fields[at], index: number - 1})
	}
	if len(l.entries) != l.columns {
		return l, head.Errorf("%d columns are announced, but the file has %d", l.columns, len(l.entries))
	}
	return l, nil
}

// parseGLPKReport reads the table of glpsol -o, in which a long name has a line to itself.
func parseGLPKReport(lines []textin.Line) (l listing, err error) {
	l = listing{writer: "GLPK", digits: 6}
	status := lines[starting(lines, "Status:")]
	from := slices.IndexFunc(lines, func(line textin.Line) bool { return strings.HasPrefix(line.Text, "No. Column name") })
	if from < 0 || noSolution.MatchString(status.Text) {
		return l, holdsNone(status, "GLPK")
	}
	for i := from + 2; i < len(lines); i++ {
		fields := lines[i].Fields()
		if fields[0].Text != strconv.Itoa(len(l.entries)+1) {
			return l, nil
		}
		if len(fields) == 2 && i+1 < len(lines) {
			i++
			fields = append(fields, lines[i].Fields()...)
		}
		if len(fields) > 3 && !isNumber(fields[2].Text) {
			fields = slices.Delete(fields, 2, 3) // the mark of an integer, or the status in the basis
		}
		if len(fields) < 3 {
			return l, malformed(lines[i])
		}
		l.entries = append(l.entries, entry{name: fields[1].Text, value: fields[2], index: len(l.entries)})
	}
	return l, lines[len(lines)-1].Errorf("the file ends within the table of columns: it may be cut short")
}
