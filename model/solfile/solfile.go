// Package solfile reads, checks and writes solution files.
//
// It reads those of HiGHS, SCIP, CBC, python-mip, GLPK, lp_solve and CPLEX, and the
// lines of a name and a value that Gurobi and MIPLIB use, which it also writes.
package solfile

import (
	"bufio"
	"context"
	"fmt"
	"io"

	"github.com/milp/milp/internal/textin"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/internal/modeltext"
)

// Solution is a point of a model. Make one by hand to [Solution.Check] any point.
type Solution struct {
	// Point is 0 where the file has no value.
	Point model.Point
	// Omitted lists the variables without a value, unless the file's format means 0 by that.
	Omitted []model.Var

	// writer is the program that wrote the file, if that is known to round its
	// numbers, and digits is the most that it printed or would have.
	writer string
	digits int
}

// ReadOptions adjust [Read].
type ReadOptions struct {
	// File is what errors and warnings call the input.
	File string
	// Warn, if set, hears when values are matched to variables by their positions.
	Warn func(message string)
}

// Read reads a solution of m, in a format that it tells by content, plain or packed.
// The names may be m's own, or those of any file that m can be written to. The point
// is as printed: it is not checked, and its integers are not rounded.
func Read(ctx context.Context, r io.Reader, m *model.Model, options ReadOptions) (Solution, error) {
	if err := m.Err(); err != nil {
		return Solution{}, err
	}
	lines, err := textin.ReadLines(ctx, r, options.File)
	if err != nil {
		return Solution{}, err
	}
	file, err := parse(lines)
	if err != nil {
		return Solution{}, err
	}
	return file.match(m, &modeltext.Warner{File: options.File, Report: options.Warn})
}

// Write writes a point of m as names and values, which read back exactly. The names
// are those that m has in an MPS file.
func Write(ctx context.Context, w io.Writer, m *model.Model, point model.Point) error {
	if err := m.Err(); err != nil {
		return err
	}
	if len(point) != m.NumVars() {
		return fmt.Errorf("the point has %d values for %d variables", len(point), m.NumVars())
	}
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "# Objective value = %v\n", m.Arrays().Objective(point))
	names, _ := modeltext.NameModel(m.Compact(), modeltext.Dialect{Format: modeltext.FreeMPS})
	for k, j := range present(m) {
		if err := ctx.Err(); err != nil {
			return err
		}
		fmt.Fprintf(out, "%s %v\n", names.At(k), point[j])
	}
	return out.Flush()
}

// present returns the positions of the variables that have not been removed.
func present(m *model.Model) (positions []int) {
	for j := range m.NumVars() {
		if m.Has(m.Var(j)) {
			positions = append(positions, j)
		}
	}
	return positions
}
