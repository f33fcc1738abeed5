package tsptw

import (
	"context"
	"fmt"
	"io"
	"math"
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
	lines, err := textin.ReadLines(ctx, r, name, "#", "//", "%")
	if err != nil {
		return nil, err
	}
	rows := splitRows(lines)
	if len(rows) == 0 {
		return nil, textin.Errorf(name, 0, "the file holds no data")
	}
	var in *Instance
	if first, last := rows[0], rows[len(rows)-1]; len(last) == coordinateFields && (len(first) != 1 || isText(first) || len(rows[1]) == coordinateFields) {
		in, err = readCoordinates(ctx, rows)
	} else if strings.HasPrefix(first[0].Text, "!!") {
		in, err = readCoordinates(ctx, rows)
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

// splitRows splits at white space and semicolons, and at commas where the last
// line shows that they separate values.
func splitRows(lines []textin.Line) (rows [][]textin.Line) {
	separators := strings.NewReplacer(";", " ", `"`, " ")
	if last := strings.TrimRight(lines[len(lines)-1].Text, ", "); strings.Contains(last, ", ") || strings.Contains(last, ",") && !strings.ContainsAny(last, " \t;") {
		separators = strings.NewReplacer(",", " ", `"`, " ")
	}
	var all []textin.Line
	for _, line := range lines {
		if line.Text = separators.Replace(line.Text); strings.TrimSpace(line.Text) != "" {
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
			if row[j], ok = textin.ParseNumber([]byte(field.Text)); !ok {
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
	what := fmt.Sprint("the window of node ", len(in.Earliest))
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

// A coordinate row is a number, x, y, a demand, a window and a service time.
const coordinateFields = 7

func readCoordinates(ctx context.Context, rows [][]textin.Line) (*Instance, error) {
	dumas, announced, top := strings.HasPrefix(rows[0][0].Text, "!!"), 0, rows[0][0]
	if len(rows[0]) == 1 && !isText(rows[0]) {
		var err error
		if announced, err = top.Int("the number of nodes", 1, maxNodes); err != nil {
			return nil, err
		}
		rows = rows[1:]
	}
	// Headings, and the fleet's two numbers in Solomon's own files, come first.
	for len(rows) > 0 && (isText(rows[0]) || len(rows[0]) == 2 && len(rows) > 1 && isText(rows[1])) {
		rows = rows[1:]
	}
	if last := len(rows) - 1; last > 0 && isEndMark(rows[last]) {
		dumas, rows = true, rows[:last]
	}
	if len(rows) == 0 || len(rows) > maxNodes || announced > 0 && len(rows) != announced {
		return nil, top.Errorf("the file lists %d nodes; there must be from 1 to %d, and as many as this line gives, if it gives a count", len(rows), maxNodes)
	}
	in := &Instance{}
	var service []float64
	for i, row := range rows {
		if len(row) != coordinateFields {
			return nil, row[0].Errorf("a node needs 7 values (number, x, y, demand, ready, due, service), and this has %d", len(row))
		}
		var values [coordinateFields]float64
		for k, name := range [...]string{"number", "x", "y", "demand", "ready time", "due date", "service time"} {
			var err error
			if values[k], err = row[k].Float(fmt.Sprintf("the %s of node %d", name, i)); err != nil {
				return nil, err
			}
		}
		if values[6] < 0 {
			return nil, row[6].Errorf("the service time of node %d is negative", i)
		}
		if err := in.addWindow(row[4], row[5]); err != nil {
			return nil, err
		}
		in.Coordinates, service = append(in.Coordinates, [2]float64{values[1], values[2]}), append(service, values[6])
	}
	in.Cost = travelTimes(ctx, in.Coordinates, service, dumas)
	return in, ctx.Err()
}

// isEndMark reports the row "999 0 0 0 0 0 0" with which Dumas's files end.
func isEndMark(row []textin.Line) bool {
	return row[0].Text == "999" && !slices.ContainsFunc(row[1:], func(f textin.Line) bool { return strings.Trim(f.Text, "0.,") != "" })
}

// travelTimes follows each set's custom. For Dumas's, distances are floored and
// then shortened by one pass in this very order, which the published optima assume.
func travelTimes(ctx context.Context, at [][2]float64, service []float64, dumas bool) [][]float64 {
	d := make([][]float64, len(at))
	for i, a := range at {
		for _, b := range at {
			distance := math.Sqrt((a[0]-b[0])*(a[0]-b[0]) + (a[1]-b[1])*(a[1]-b[1]))
			if dumas {
				distance = math.Floor(distance)
			}
			d[i] = append(d[i], distance)
		}
	}
	for i := 0; i < len(d) && dumas && ctx.Err() == nil; i++ {
		for j := range d {
			for k := range d {
				d[i][j] = min(d[i][j], d[i][k]+d[k][j])
			}
		}
	}
	for i := range d {
		for j := range d {
			d[i][j] += service[i]
		}
	}
	return d
}
