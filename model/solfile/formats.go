package solfile

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/milp/milp/internal/textin"
)

// listing is a solution file before its names are looked up.
type listing struct {
	entries []entry
	// sparse says that the format leaves out zeros.
	sparse bool
	// mayListRows says that rows may come before the columns.
	mayListRows bool
	// columns, if it is not 0, is the count that the file gives for the model.
	columns int
	// writer and digits are as in Solution.
	writer string
	digits int
}

type entry struct {
	// name is empty if the file has only positions.
	name  string
	value textin.Line
	// index is the column's position from 0, or -1.
	index int
	// optional marks what counts only if the model has such a variable.
	optional bool
}

var (
	startOfCBC  = regexp.MustCompile(`^[A-Z][\w ()-]* - objective\b`)
	startOfGLPK = regexp.MustCompile(`^(c( |$)|s (mip|bas|ipt) )`)
	noSolution  = regexp.MustCompile(`(?i)infeasible|unbounded|no integer|no solution|undefined|empty`)
	// addedBySCIP matches the variables that SCIP's readers add to a model.
	addedBySCIP = regexp.MustCompile(`^(indslack_.*|qmatrixvar|quadobjvar)$`)
)

func starting(lines []textin.Line, prefixes ...string) int {
	return slices.IndexFunc(lines, func(l textin.Line) bool {
		return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(l.Text, prefix) })
	})
}

func parse(lines []textin.Line) (listing, error) {
	switch first := lines[0].Text; {
	case first == "Model status":
		return parseHiGHS(lines)
	case first == "Columns" && starting(lines, "Index ") == 1:
		return parseHiGHSTable(lines)
	case starting(lines[:1], "<?xml", "<CPLEXSolution") == 0:
		return parseCPLEX(lines)
	case startOfCBC.MatchString(first):
		return parseCBC(lines)
	case starting(lines[:1], "solution status:", "objective value:", "no solution available") == 0:
		return parseSCIP(lines)
	case strings.HasPrefix(first, "Problem:") && starting(lines, "Status:") > 0:
		return parseGLPKReport(lines)
	case startOfGLPK.MatchString(first) && starting(lines, "s mip ", "s bas ", "s ipt ") >= 0:
		return parseGLPK(lines)
	case starting(lines, "Value of objective function", "This problem is ") >= 0:
		return parseLPSolve(lines)
	}
	return parsePlain(lines)
}

func holdsNone(line textin.Line, writer string) error {
	return line.Errorf("%s reports %s, so the file holds no solution", writer, textin.Quote(line.Text))
}

func malformed(line textin.Line) error {
	return line.Errorf("expected a variable and its value, and found %s", textin.Quote(line.Text))
}

func isNumber(text string) bool {
	_, err := strconv.ParseFloat(text, 64)
	return err == nil
}

// named returns the entry whose value is the field at, and whose name is all before it.
func named(fields []textin.Line, at, index int) entry {
	words := make([]string, at)
	for i := range words {
		words[i] = fields[i].Text
	}
	return entry{name: strings.Join(words, " "), value: fields[at], index: index}
}

func parsePlain(lines []textin.Line) (l listing, err error) {
	for _, line := range lines {
		fields := line.Fields()
		// A name may start with # too, so only the model can tell it from a comment.
		comment := strings.HasPrefix(line.Text, "#") || strings.HasPrefix(line.Text, "=obj=")
		l.sparse = l.sparse || fields[0].Text == "=obj="
		switch {
		case line.Text == "=infeas=":
			return l, holdsNone(line, "the solver")
		case comment && (len(fields) != 2 || !isNumber(fields[1].Text)):
		case len(fields) < 2 || len(fields) > 2 && (isNumber(fields[len(fields)-2].Text) || !isNumber(fields[len(fields)-1].Text)):
			return l, malformed(line)
		default:
			e := named(fields, len(fields)-1, -1)
			e.optional = comment
			l.entries = append(l.entries, e)
		}
	}
	return l, nil
}

func parseHiGHS(lines []textin.Line) (l listing, err error) {
	i := starting(lines, "# Columns", "# Dual")
	if i < 0 || !strings.HasPrefix(lines[i].Text, "# Columns") {
		return l, holdsNone(lines[min(1, len(lines)-1)], "HiGHS")
	}
	fields := lines[i].Fields()
	count, err := fields[min(2, len(fields)-1)].Int("the number of columns", -math.MaxInt32, math.MaxInt32)
	if err != nil {
		return l, err
	}
	// In the sparse form the count is negated, and each line ends with an index.
	l.sparse = count <= 0 || len(fields) > 3
	count = max(count, -count)
	if count >= len(lines)-i {
		return l, lines[i].Errorf("%d columns are announced, but the file ends before them", count)
	}
	for index, line := range lines[i+1 : i+1+count] {
		fields := line.Fields()
		if last := len(fields) - 1; l.sparse && last > 1 {
			if index, err = fields[last].Int("the column's index", 0, math.MaxInt32); err != nil {
				return l, err
			}
			fields = fields[:last]
		}
		if len(fields) < 2 {
			return l, malformed(line)
		}
		l.entries = append(l.entries, named(fields, len(fields)-1, index))
	}
	return l, nil
}

// parseHiGHSTable reads the style "pretty": index, [status], lower, upper, value, …, name.
func parseHiGHSTable(lines []textin.Line) (listing, error) {
	l := listing{writer: "HiGHS", digits: 6}
	for index, line := range lines[2:] {
		if line.Text == "Rows" {
			return l, nil
		}
		fields := line.Fields()
		numbers := slices.DeleteFunc(slices.Clone(fields[:len(fields)-1]), func(f textin.Line) bool { return !isNumber(f.Text) })
		if len(numbers) < 4 {
			return l, malformed(line)
		}
		l.entries = append(l.entries, entry{name: fields[len(fields)-1].Text, value: numbers[3], index: index})
	}
	return l, lines[len(lines)-1].Errorf("the file ends before its rows: it may be cut short")
}

// parseCBC reads lines of an index, a name, a value and a cost, as python-mip writes too.
func parseCBC(lines []textin.Line) (listing, error) {
	l := listing{sparse: true, mayListRows: true}
	if noSolution.MatchString(lines[0].Text) {
		return l, holdsNone(lines[0], "CBC")
	}
	if strings.Contains(lines[0].Text, "objective value") {
		l.writer, l.digits = "CBC", 8
	}
	for _, line := range lines[1:] {
		line.Text = strings.TrimPrefix(line.Text, "**")
		fields := line.Fields()
		if len(fields) < 3 {
			return l, malformed(line)
		}
		index, err := fields[0].Int("the column's index", 0, math.MaxInt32)
		if err != nil {
			return l, err
		}
		l.entries = append(l.entries, named(fields[1:], max(len(fields)-3, 1), index))
	}
	return l, nil
}

func parseSCIP(lines []textin.Line) (listing, error) {
	l, from := listing{sparse: true}, starting(lines, "objective value:")
	if from < 0 || noSolution.MatchString(lines[0].Text) {
		return l, holdsNone(lines[0], "SCIP")
	}
	for _, line := range lines[from+1:] {
		if cost := strings.LastIndex(line.Text, "(obj:"); cost >= 0 {
			line.Text = line.Text[:cost]
		}
		fields := line.Fields()
		if len(fields) < 2 {
			return l, malformed(line)
		}
		e := named(fields, len(fields)-1, -1)
		e.optional = addedBySCIP.MatchString(e.name)
		l.entries = append(l.entries, e)
	}
	return l, nil
}

// parseLPSolve reads what lp_solve -S3 prints.
func parseLPSolve(lines []textin.Line) (listing, error) {
	l, from := listing{sparse: true, writer: "lp_solve", digits: 6}, starting(lines, "Actual values of the variables")
	if from < 0 {
		return l, holdsNone(lines[starting(lines, "Value of objective function", "This problem is ")], "lp_solve")
	}
	for _, line := range lines[from+1:] {
		fields := line.Fields()
		if starting([]textin.Line{line}, "Actual values of the constraints", "Dual value", "Objective function limits") == 0 {
			break
		}
		if len(fields) < 2 {
			return l, malformed(line)
		}
		l.entries = append(l.entries, named(fields, len(fields)-1, -1))
	}
	return l, nil
}
