package mesh

import (
	"fmt"
	"strings"

	"github.com/milp/milp/formulations/mesh/internal/grid"
)

// chosenIn returns a test for whether a row and a column, even off the grid, are in a region.
func chosenIn(in *Instance, s Solution) func(row, column int) bool {
	rows, columns := len(in.Ha), len(in.Ha[0])
	chosen := make([]bool, rows*columns)
	for _, cell := range s.Cells {
		chosen[cell[0]*columns+cell[1]] = true
	}
	return func(i, j int) bool { return i >= 0 && i < rows && j >= 0 && j < columns && chosen[i*columns+j] }
}

// means returns the slope's mean and the whole ratio: exactly, unless that takes long.
func (in *Instance) means(s Solution) (slope, ratio float64) {
	if len(s.Cells) > grid.Large {
		slope, _ = roughMean(in.Hp, in.Cp, s)
		ratio, _ = roughMean(in.Ha, in.Ca, s)
		return slope, max(slope+ratio, in.Threshold)
	}
	slope, _ = weightedMean(in.Hp, in.Cp, s).Float64()
	ratio, _ = in.ratio(s).Float64()
	return slope, ratio
}

func describe(in *Instance, s Solution) (string, map[string]any) {
	slope, ratio := in.means(s)
	var b strings.Builder
	fmt.Fprintf(&b, "cells      %d (#), in a grid of %d rows and %d columns\nratio      %.6f (slope %.6f + altitude %.6f), for a threshold of %v\n\n",
		len(s.Cells), len(in.Ha), len(in.Ha[0]), ratio, slope, ratio-slope, in.Threshold)
	chosen := chosenIn(in, s)
	for i, row := range in.Ha {
		for j := range row {
			switch {
			case chosen(i, j):
				b.WriteByte('#')
			case in.inside(i, j):
				b.WriteByte('.')
			default:
				b.WriteByte(' ')
			}
		}
		b.WriteByte('\n')
	}
	return b.String(), map[string]any{"ratio": ratio, "slope_mean": slope, "altitude_mean": ratio - slope}
}
