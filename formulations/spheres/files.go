package spheres

import (
	"context"
	"fmt"
	"io"

	"github.com/milp/milp/internal/textin"
)

func writeCSV(w io.Writer, _ *Instance, s Solution) error {
	_, err := io.WriteString(w, "x,y,z\n"+rows(s, "%v,%v,%v\n"))
	return err
}

func writeXYZ(w io.Writer, in *Instance, s Solution) error {
	radius, err := in.Evaluate(s)
	if err == nil {
		_, err = fmt.Fprintf(w, "%d\nunit spheres in a sphere of radius %v\n%s", in.N, radius, rows(s, "C %v %v %v\n"))
	}
	return err
}

func readCSV(ctx context.Context, r io.Reader, name string, _ *Instance) (s Solution, err error) {
	table, err := textin.ReadTable(ctx, r, name, "x")
	if err != nil {
		return s, err
	}
	at, err := table.Columns("x", "y", "z")
	for i := 0; i < len(table.Rows) && err == nil; i++ {
		row := table.Rows[i]
		err = s.add(row[at[0]], row[at[1]], row[at[2]])
	}
	return s, err
}

// readXYZ reads a count, a line of comment, and then an element and a centre on each line.
func readXYZ(ctx context.Context, r io.Reader, name string, _ *Instance) (s Solution, err error) {
	lines, err := textin.ReadLines(ctx, r, name)
	if err != nil {
		return s, err
	}
	top := lines[0]
	count, err := top.Int("the number of spheres, with which an XYZ file starts,", 1, maxSpheres)
	if err != nil {
		return s, err
	}
	// A comment that is empty has been skipped already.
	lines = lines[1:]
	if len(lines) > 0 && lines[0].Number == top.Number+1 {
		lines = lines[1:]
	}
	if len(lines) != count {
		return s, top.Errorf("the count is %d, and %d lines follow the line of comment", count, len(lines))
	}
	for _, line := range lines {
		fields := line.Fields()
		if len(fields) < 4 {
			return s, line.Errorf("a sphere needs an element, x, y and z, and this line has %d values", len(fields))
		}
		if err := s.add(fields[1:4]...); err != nil {
			return s, err
		}
	}
	return s, nil
}

func (s *Solution) add(coordinates ...textin.Line) (err error) {
	center := make([]float64, len(coordinates))
	for k, field := range coordinates {
		if center[k], err = field.Float(fmt.Sprintf("the %c of sphere %d", "xyz"[k], len(s.Centers)+1)); err != nil {
			return err
		}
	}
	s.Centers = append(s.Centers, center)
	return nil
}
