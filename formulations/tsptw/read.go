package tsptw

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/milp/milp/internal/textin"
)

// ReadFile reads the file at a path, like [Read].
func ReadFile(ctx context.Context, path string) (*Instance, error) {
	return textin.ReadFile(ctx, path, Read)
}

// Read reads a matrix file, or a coordinate file in the manner of Dumas or of
// Solomon, and tells them apart by itself. Errors call the input name.
func Read(ctx context.Context, r io.Reader, name string) (*Instance, error) {
	lines, err := textin.ReadLines(ctx, r, name)
	if err != nil {
		return nil, err
	}
	lines, header := dropComments(lines)
	rows := splitRows(lines)
	if len(rows) == 0 {
		return nil, textin.Errorf(name, 0, "the file holds no data")
	}
	var in *Instance
	if hasCoordinates(rows) || fitsRows(header, len(rows[len(rows)-1])) && !isMatrix(rows) {
		in, err = readCoordinates(ctx, rows, header)
	} else {
		in, err = readMatrix(rows)
	}
	if err != nil {
		return nil, err
	}
	if err := in.Validate(); err != nil {
		return nil, textin.Errorf(name, 0, "%w", err)
	}
	return in, nil
}

// dropComments also returns the fields of a comment near the top that is nothing
// but the headings of coordinates.
func dropComments(lines []textin.Line) (kept, header []textin.Line) {
	for _, line := range lines {
		whole := line
		for _, marker := range []string{"#", "//", "%"} {
			line.Text, _, _ = strings.Cut(line.Text, marker)
		}
		line.Text = strings.TrimSpace(line.Text)
		if line.Text != "" {
			kept = append(kept, line)
		} else if len(kept) <= 1 {
			whole.Text = strings.NewReplacer(",", " ", ";", " ").Replace(whole.Text)
			if _, unknown := columnsOf(whole.Fields()); unknown == "" && len(whole.Fields()) > 4 && isHeader(whole.Fields()) {
				header = whole.Fields()
			}
		}
	}
	return kept, header
}

// splitRows splits at white space and semicolons, and at commas where the last
// line shows that they separate values.
func splitRows(lines []textin.Line) (rows [][]textin.Line) {
	if len(lines) == 0 {
		return nil
	}
	separators := strings.NewReplacer(";", " ", `"`, " ")
	if last := strings.TrimRight(lines[len(lines)-1].Text, ", "); strings.Contains(last, ", ") || strings.Contains(last, ",") && !strings.ContainsAny(last, " \t;") {
		separators = strings.NewReplacer(",", " ", `"`, " ")
	}
	var all []textin.Line
	for _, line := range lines {
		line.Text = separators.Replace(line.Text)
		if strings.TrimSpace(line.Text) != "" {
			rows = append(rows, line.Fields())
			if strings.ContainsAny(line.Text, ",.") && !isText(rows[len(rows)-1]) {
				all = append(all, rows[len(rows)-1]...)
			}
		}
	}
	if textin.UsesDecimalCommas(all) {
		for _, row := range rows {
			for k := range row {
				row[k].Text = strings.Replace(row[k].Text, ",", ".", 1)
			}
		}
	}
	return rows
}

func isText(row []textin.Line) bool {
	first := []rune(row[0].Text)[0]
	return unicode.IsLetter(first) || first == '!'
}

// isMatrix reports whether the rows are a count, and as many values as its matrix and windows have.
func isMatrix(rows [][]textin.Line) bool {
	n, err := rows[0][0].Int("the count", 1, maxNodes)
	if err != nil {
		return false
	}
	oneRowPerNode := len(rows) == 1+n && len(rows[1]) == len(rows[n])
	return len(slices.Concat(rows...)) == 1+n*n+2*n && !oneRowPerNode
}

func readMatrix(rows [][]textin.Line) (*Instance, error) {
	count := rows[0][0]
	n, err := count.Int("the number of nodes, with which a matrix file starts,", 1, maxNodes)
	if err != nil {
		return nil, err
	}
	// Rows may be wrapped, but only if the count of numbers leaves no doubt.
	fields := slices.Concat(rows...)[1:]
	if len(rows) == 1+2*n || len(fields) != n*n+2*n {
		if err := checkMatrixShape(rows, n); err != nil {
			return nil, err
		}
	}
	in := &Instance{}
	for i := range n {
		row := make([]float64, n)
		for j, field := range fields[i*n : (i+1)*n] {
			var ok bool
			row[j], ok = textin.ParseNumber([]byte(field.Text))
			if !ok {
				if row[j], err = field.Float(fmt.Sprintf("the time from %d to %d", i, j)); err != nil {
					return nil, err
				}
			}
			if i != j && (row[j] < 0 || row[j] > maxValue) {
				return nil, field.Errorf("the time from %d to %d is %v, and must be from 0 to %g", i, j, row[j], maxValue)
			}
		}
		in.Cost = append(in.Cost, row)
		if err := in.addWindow(fields[n*n+2*i], fields[n*n+2*i+1]); err != nil {
			return nil, err
		}
	}
	return in, nil
}

func checkMatrixShape(rows [][]textin.Line, n int) error {
	for k, row := range rows {
		want, what := 1, "the first line, with the number of nodes,"
		switch {
		case k > 2*n:
			return row[0].Errorf("%d nodes need %d lines of data, and this is one more", n, 1+2*n)
		case k > n:
			want, what = 2, fmt.Sprint("the window of node ", k-n-1)
		case k > 0:
			want, what = n, fmt.Sprint("the matrix row of node ", k-1)
		}
		if len(row) != want {
			return row[0].Errorf("%s needs %d values, and has %d", what, want, len(row))
		}
	}
	if len(rows) < 1+2*n {
		return rows[len(rows)-1][0].Errorf("the file ends here, but %d nodes need %d matrix rows and %d windows", n, n, n)
	}
	return nil
}

func (in *Instance) addWindow(opens, closes textin.Line) error {
	what := "the window of node " + in.id(len(in.Earliest))
	earliest, err := opens.Float("the start of " + what)
	if err != nil {
		return err
	}
	latest, err := closes.Float("the end of " + what)
	if err != nil {
		return err
	}
	if earliest > latest {
		return opens.Errorf("%s opens at %v, after it closes at %v", what, earliest, latest)
	}
	in.Earliest, in.Latest = append(in.Earliest, earliest), append(in.Latest, latest)
	return nil
}
