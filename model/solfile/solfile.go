// Package solfile reads the solution files of HiGHS and CBC, and the plain
// name-value form of Gurobi, which it also writes.
package solfile

import (
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/milp/milp/internal/textin"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/internal/modeltext"
)

// Tolerance is for checking a point from a file: CBC prints only eight digits.
const Tolerance = 1e-4

// Write writes a point as names and values.
func Write(w io.Writer, m *model.Model, point model.Point) error {
	_, err := fmt.Fprintf(w, "# Objective value = %v\n", m.Arrays().Objective(point))
	names, _ := modeltext.NameModel(m, modeltext.FreeMPS)
	for j := 0; j < len(point) && err == nil; j++ {
		_, err = fmt.Fprintf(w, "%s %v\n", names.At(j), point[j])
	}
	return err
}

type entry struct{ name, value textin.Line }

// Parse returns the point in a solution file, checked against m and with its
// integers rounded. A variable that the file leaves out is 0.
func Parse(lines []textin.Line, m *model.Model) (model.Point, error) {
	var entries []entry
	var err error
	switch first := lines[0].Text; {
	case first == "Model status":
		entries, err = parseHiGHS(lines)
	case strings.Contains(first, " - objective value"):
		entries, err = parseCBC(lines)
	default:
		entries, err = parsePlain(lines)
	}
	if err != nil {
		return nil, err
	}
	point, err := assign(entries, m)
	if err != nil {
		return nil, err
	}
	if err := m.Check(point, Tolerance); err != nil {
		return nil, textin.Errorf(lines[0].File, 0, "%w", err)
	}
	for j, kind := range m.Arrays().Kind {
		if kind.IsInteger() {
			point[j] = math.Round(point[j])
		}
	}
	return point, nil
}

func parseHiGHS(lines []textin.Line) ([]entry, error) {
	for i, line := range lines {
		if strings.HasPrefix(line.Text, "# Dual") {
			break
		}
		if !strings.HasPrefix(line.Text, "# Columns") {
			continue
		}
		fields := line.Fields()
		// A negative count marks the sparse form, whose lines end with an index.
		count, err := fields[len(fields)-1].Int("the number of columns", -math.MaxInt32, math.MaxInt32)
		if err != nil {
			return nil, err
		}
		if count = max(count, -count); i+count >= len(lines) {
			return nil, line.Errorf("%d columns are announced, but the file ends before them", count)
		}
		return pairs(lines[i+1:i+1+count], 0, 2, 3)
	}
	return nil, lines[min(1, len(lines)-1)].Errorf("HiGHS reports %s, and the file holds no solution", textin.Quote(lines[min(1, len(lines)-1)].Text))
}

func parseCBC(lines []textin.Line) ([]entry, error) {
	if status := strings.ToLower(lines[0].Text); strings.Contains(status, "infeasible") || strings.Contains(status, "unbounded") || strings.Contains(status, "no integer") {
		return nil, lines[0].Errorf("CBC reports %s, so the file holds no solution", textin.Quote(lines[0].Text))
	}
	var columns []textin.Line
	for _, line := range lines[1:] {
		line.Text = strings.TrimSpace(strings.TrimPrefix(line.Text, "**"))
		// With "printingOptions all" the rows come first, and the numbering restarts.
		if strings.HasPrefix(line.Text, "0 ") {
			columns = columns[:0]
		}
		columns = append(columns, line)
	}
	return pairs(columns, 1, 3, 4)
}

func parsePlain(lines []textin.Line) ([]entry, error) {
	var data []textin.Line
	for _, line := range lines {
		if !strings.HasPrefix(line.Text, "#") && !strings.HasPrefix(line.Text, "=obj=") {
			data = append(data, line)
		}
	}
	return pairs(data, 0, 2, 2)
}

// pairs takes a name and a value from each line, after skip fields.
func pairs(lines []textin.Line, skip, least, most int) ([]entry, error) {
	entries := make([]entry, len(lines))
	for i, line := range lines {
		fields := line.Fields()
		if len(fields) < least || len(fields) > most {
			return nil, line.Errorf("expected a variable and its value, as HiGHS, CBC or Gurobi write them, and found %s", textin.Quote(line.Text))
		}
		entries[i] = entry{fields[skip], fields[skip+1]}
	}
	return entries, nil
}

// assign tries the names of each format that the model may have been exported in.
func assign(entries []entry, m *model.Model) (model.Point, error) {
	var failure error
	furthest := -1
	for _, dialect := range []modeltext.Dialect{modeltext.FreeMPS, modeltext.LP, modeltext.FixedMPS} {
		point, done, err := assignNames(entries, m, dialect)
		if err == nil {
			return point, nil
		}
		if done > furthest {
			furthest, failure = done, err
		}
	}
	return nil, failure
}

func assignNames(entries []entry, m *model.Model, dialect modeltext.Dialect) (point model.Point, done int, err error) {
	// A portable file has the same first columns, and perhaps more.
	wide, err := modeltext.Portable(m)
	if err != nil {
		wide = m
	}
	names, _ := modeltext.NameModel(wide, dialect)
	index := make(map[string]int, wide.NumVars())
	for j := range m.NumVars() {
		index[m.VarName(m.Var(j))] = j
	}
	for j := range wide.NumVars() {
		index[string(names.At(j))] = j
	}
	point, seen := make(model.Point, wide.NumVars()), make([]bool, wide.NumVars())
	for i, e := range entries {
		j, ok := index[e.name.Text]
		if !ok {
			return nil, i, e.name.Errorf("the model has no variable %s; is the file for this instance and formulation?", textin.Quote(e.name.Text))
		}
		if seen[j] {
			return nil, i, e.name.Errorf("%s has a value already", textin.Quote(e.name.Text))
		}
		if point[j], err = e.value.Float("the value of " + e.name.Text); err != nil {
			return nil, i, err
		}
		seen[j] = true
	}
	return point[:m.NumVars()], len(entries), nil
}
