package tsptw

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/milp/milp/internal/textin"
)

// column is what a field of a coordinate row holds, in Solomon's order.
type column int

const (
	number column = iota
	abscissa
	ordinate
	demand
	ready
	due
	service
	columnCount
)

var columnNames = [columnCount]string{"number", "x", "y", "demand", "ready time", "due date", "service time"}

// headings holds each column's names, in lower case and without spaces or punctuation.
var headings = [columnCount]string{
	"id no nr num number index i node nodeid nodeno cust custid custno custnr customer customerid customerno customernumber name stop stopid site",
	"x xcoord xcoordinate coordx xpos posx",
	"y ycoord ycoordinate coordy ypos posy",
	"demand dem load quantity qty q weight",
	"ready readytime readydate earliest earliesttime earlieststart early open opens opening opentime start starttime release releasetime from " +
		"twstart twopen twearly windowstart timewindowstart e a",
	"due duedate duetime latest latesttime lateststart late close closes closing closetime end endtime deadline to until " +
		"twend twclose twlate windowend timewindowend l b",
	"service servicetime serviceduration servtime serv svc duration s",
}

// columnsOf reads a row of headings, each of up to three words. It also returns
// the first word that it does not know.
func columnsOf(row []textin.Line) (columns []column, unknown string) {
	var words []string
	for _, field := range row {
		// A unit in brackets says nothing of the column.
		word, _, _ := strings.Cut(strings.ToLower(strings.ReplaceAll(field.Text, "[", "(")), "(")
		word = strings.Join(strings.FieldsFunc(word, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }), "")
		if word != "" {
			words = append(words, word)
		}
	}
	for len(words) > 0 {
		size, found := min(len(words), 3)+1, -1
		for found < 0 && size > 1 {
			size--
			heading := strings.Join(words[:size], "")
			found = slices.IndexFunc(headings[:], func(names string) bool { return slices.Contains(strings.Fields(names), heading) })
		}
		if found < 0 {
			unknown = cmp.Or(unknown, words[0])
		}
		columns, words = append(columns, column(found)), words[size:]
	}
	return columns, unknown
}

// isHeader reports a row that names several of the columns.
func isHeader(row []textin.Line) bool {
	if len(row) > 4*int(columnCount) {
		return false
	}
	columns, _ := columnsOf(row)
	has := func(c column) bool { return slices.Contains(columns, c) }
	known := 0
	for c := range columnCount {
		if has(c) {
			known++
		}
	}
	if slices.ContainsFunc(row, isNumber) {
		return known >= 4
	}
	return has(abscissa) && has(ordinate) || known >= 4 || known >= 2 && len(row) == int(columnCount)
}

func isNumber(field textin.Line) bool {
	_, ok := textin.ParseNumber([]byte(field.Text))
	return ok
}

// hasCoordinates tells a coordinate file from a matrix file.
func hasCoordinates(rows [][]textin.Line) bool {
	first, last := rows[0], rows[len(rows)-1]
	return strings.HasPrefix(first[0].Text, "!!") || slices.ContainsFunc(rows[:min(len(rows), 20)], isHeader) ||
		len(last) == int(columnCount) && (len(first) != 1 || isText(first) || len(rows[1]) == int(columnCount))
}

// solomon is the order of the columns in a file that does not say otherwise.
var solomon = []column{number, abscissa, ordinate, demand, ready, due, service}

// unnamed is a column whose heading is not known.
const unnamed column = -1

// layout returns what each of width fields holds. Seven fields are in Solomon's order
// unless the header clearly gives another: people head their columns in any words.
func layout(header []textin.Line, width int) ([]column, error) {
	if header == nil {
		return solomon, nil
	}
	columns, unknown := columnsOf(header)
	if width == len(solomon) && allowsSolomon(columns) {
		return solomon, nil
	}
	const known = "the columns are id, x, y, demand, ready, due and service"
	if len(columns) != width && unknown != "" {
		return nil, header[0].Errorf("the heading %s is not known; %s", textin.Quote(unknown), known)
	}
	for c := range columnCount {
		at := slices.Index(columns, c)
		switch {
		case at >= 0 && slices.Contains(columns[at+1:], c):
			return nil, header[0].Errorf("two headings stand for the %s", columnNames[c])
		case at >= 0 || c == demand:
		case unknown != "" && (c != number || columns[0] == unnamed):
			return nil, header[0].Errorf("no heading stands for the %s, and %s is not known; %s", columnNames[c], textin.Quote(unknown), known)
		case c != number && c != service:
			return nil, header[0].Errorf("no heading stands for the %s", columnNames[c])
		}
	}
	return columns, nil
}

// allowsSolomon reports whether headings can be read as those of Solomon's order.
func allowsSolomon(columns []column) bool {
	if len(columns) == len(solomon) {
		return inPlace(columns)
	}
	// Some columns have no heading, or one of several words, so only the order tells.
	var known []column
	for _, c := range columns {
		if c > number && !slices.Contains(known, c) {
			known = append(known, c)
		}
	}
	isProse := 2*len(known) < len(columns) && !slices.Contains(columns[:2], abscissa)
	return slices.IsSorted(known) || isProse
}

// inPlace reports whether none of seven headings moves a column from where Solomon has it.
// A word such as "stop" or "start" has several meanings, so it moves nothing if the
// column that it usually stands for is in its place already.
func inPlace(columns []column) bool {
	for at, c := range columns {
		if c == unnamed || int(c) == at {
			continue
		}
		settled := columns[c] == c || c == number && columns[number] == unnamed
		if !settled {
			return false
		}
	}
	return true
}

// fitsRows reports whether a comment names each of width fields, and so is their header.
func fitsRows(comment []textin.Line, width int) bool {
	columns, _ := columnsOf(comment)
	return len(columns) == width
}

// skipPreamble passes a count, titles, headings, and the fleet's two numbers in
// Solomon's own files. It returns the headings, if any, and the rows of nodes.
func skipPreamble(rows [][]textin.Line) (header []textin.Line, nodes [][]textin.Line) {
	for ; len(rows) > 0; rows = rows[1:] {
		row := rows[0]
		// A title may hold a few numbers, but not nearly as many as a node.
		isWide := len(row) > max(3, len(rows[len(rows)-1])-3)
		switch {
		case isHeader(row):
			header = row
		case isWide && !slices.ContainsFunc(row[1:], func(f textin.Line) bool { return !isNumber(f) }) && row[0].Text[0] != '!':
			return header, rows
		case header != nil && isWide && slices.ContainsFunc(row, isNumber):
			return header, rows
		case !isText(row) && (len(row) > 2 || len(rows) == 1 || !isText(rows[1])):
			return header, rows
		}
	}
	return header, nil
}

// readCoordinates takes comment, if not nil, for the headings of a file that has no others.
func readCoordinates(ctx context.Context, rows [][]textin.Line, comment []textin.Line) (*Instance, error) {
	dumas, announced, top := strings.HasPrefix(rows[0][0].Text, "!!"), 0, rows[0][0]
	if len(rows[0]) == 1 && !isText(rows[0]) {
		var err error
		if announced, err = top.Int("the number of nodes", 1, maxNodes); err != nil {
			return nil, err
		}
		rows = rows[1:]
	}
	header, rows := skipPreamble(rows)
	if last := len(rows) - 1; last > 0 && isEndMark(rows[last]) {
		dumas, rows = true, rows[:last]
	}
	if len(rows) == 0 || len(rows) > maxNodes || announced > 0 && len(rows) != announced {
		return nil, top.Errorf("the file lists %d nodes; there must be from 1 to %d, and as many as this line gives, if it gives a count", len(rows), maxNodes)
	}
	if header == nil && fitsRows(comment, len(rows[0])) {
		header = comment
	}
	columns, err := layout(header, len(rows[0]))
	if err != nil {
		return nil, err
	}
	in, services := &Instance{}, make([]float64, len(rows))
	for i, row := range rows {
		if services[i], err = in.addNode(row, columns); err != nil {
			return nil, err
		}
	}
	in.Cost = travelTimes(ctx, in.Coordinates, services, dumas)
	return in, ctx.Err()
}

// addNode adds a row's identifier, place and window, and returns its service time.
func (in *Instance) addNode(row []textin.Line, columns []column) (float64, error) {
	if len(row) != len(columns) {
		names := make([]string, len(columns))
		for k, c := range columns {
			names[k] = "another"
			if c >= 0 {
				names[k] = columnNames[c]
			}
		}
		return 0, row[0].Errorf("a node needs %d values (%s), and this has %d", len(columns), strings.Join(names, ", "), len(row))
	}
	field := func(c column) textin.Line { return row[slices.Index(columns, c)] }
	if slices.Contains(columns, number) {
		id := field(number).Text
		if whole, decimals, _ := strings.Cut(id, "."); isNumber(field(number)) && whole != "" && strings.Trim(decimals, "0") == "" {
			id = whole
		}
		in.IDs = append(in.IDs, id)
	}
	var values [columnCount]float64
	name := in.id(len(in.Coordinates))
	for k, c := range columns {
		if c <= number {
			continue
		}
		var err error
		if values[c], err = row[k].Float(fmt.Sprintf("the %s of node %s", columnNames[c], name)); err != nil {
			return 0, err
		}
	}
	if values[service] < 0 {
		return 0, row[0].Errorf("the service time of node %s is negative", name)
	}
	in.Coordinates = append(in.Coordinates, [2]float64{values[abscissa], values[ordinate]})
	return values[service], in.addWindow(field(ready), field(due))
}

// isEndMark reports the row "999 0 0 0 0 0 0" with which Dumas's files end.
func isEndMark(row []textin.Line) bool {
	return row[0].Text == "999" && !slices.ContainsFunc(row[1:], func(f textin.Line) bool { return strings.Trim(f.Text, "0.,") != "" })
}

// travelTimes follows each set's custom. For Dumas's, distances are floored and
// then shortened by one pass in this very order, which the published optima assume.
func travelTimes(ctx context.Context, at [][2]float64, services []float64, dumas bool) [][]float64 {
	d := make([][]float64, len(at))
	for i, a := range at {
		d[i] = make([]float64, len(at))
		for j, b := range at {
			d[i][j] = math.Sqrt((a[0]-b[0])*(a[0]-b[0]) + (a[1]-b[1])*(a[1]-b[1]))
			if dumas {
				d[i][j] = math.Floor(d[i][j])
			}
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
			d[i][j] += services[i]
		}
	}
	return d
}
