package mesh

import (
	"errors"
	"fmt"
	"math"

	"github.com/milp/milp/formulations/mesh/internal/grid"
)

const (
	maxCells = 1_000_000
	// maxValue keeps products of handicaps and weights well within a float64.
	maxValue = 1e12

	defaultThreshold = 2
	defaultAlpha     = 0.49
)

// Instance is a grid. Each matrix is indexed by row and then column. A number
// stands for the shortest decimal that gives it, so 0.1 is exactly one tenth.
type Instance struct {
	// Ha and Hp are the handicaps of altitude and slope, and Ca and Cp their
	// weights. A cell with a weight of 0 is outside the territory.
	Ha, Ca, Hp, Cp [][]float64
	// Threshold is the least that the two weighted means may add up to.
	Threshold float64
	// Alpha is what the formulation "border" charges for each edge.
	Alpha float64
}

// Solution is a region.
type Solution struct {
	// Cells holds the row and the column of each cell, from 0.
	Cells [][]int `json:"cells"`
}

var matrixNames = [...]string{"Ha", "Ca", "Hp", "Cp"}

func (in *Instance) matrices() [4]*[][]float64 {
	return [...]*[][]float64{&in.Ha, &in.Ca, &in.Hp, &in.Cp}
}

// checkValue judges an entry of the matrix numbered k.
func checkValue(k int, x float64) error {
	switch {
	case !(math.Abs(x) <= maxValue):
		return fmt.Errorf("is %v, past the limit of %g", x, maxValue)
	case k%2 == 1 && x < 0:
		return fmt.Errorf("is %v, and a weight cannot be negative", x)
	case k%2 == 1 && x > 0 && x < 1/maxValue:
		return fmt.Errorf("is %v, and a weight must be 0 or at least %g", x, 1/maxValue)
	}
	return nil
}

// Validate returns an error that names the first malformed part.
func (in *Instance) Validate() error {
	if len(in.Ha) == 0 || len(in.Ha[0]) == 0 || len(in.Ha)*len(in.Ha[0]) > maxCells {
		return fmt.Errorf("the grid must have from 1 to %d cells", maxCells)
	}
	if !(math.Abs(in.Threshold) <= maxValue) || !(in.Alpha >= 0 && in.Alpha <= maxValue) {
		return errors.New("the threshold must be within ±1e12, and alpha from 0 to 1e12")
	}
	for k, matrix := range in.matrices() {
		if len(*matrix) != len(in.Ha) {
			return fmt.Errorf("%s has %d rows, and Ha has %d", matrixNames[k], len(*matrix), len(in.Ha))
		}
		for i, row := range *matrix {
			if len(row) != len(in.Ha[0]) {
				return fmt.Errorf("row %d of %s has %d values, and the first of Ha has %d", i+1, matrixNames[k], len(row), len(in.Ha[0]))
			}
			for j, x := range row {
				if x >= 1/maxValue && x <= maxValue {
					continue
				}
				if err := checkValue(k, x); err != nil {
					return fmt.Errorf("%s in row %d, column %d %w", matrixNames[k], i+1, j+1, err)
				}
			}
		}
	}
	return nil
}

func (in *Instance) inside(row, column int) bool {
	return in.Ca[row][column] > 0 && in.Cp[row][column] > 0
}

func (in *Instance) countInside() (count int) {
	for i, row := range in.Ha {
		for j := range row {
			if in.inside(i, j) {
				count++
			}
		}
	}
	return count
}

// territory returns the cells that may be chosen, as the searches take them.
func (in *Instance) territory() *grid.Grid {
	cells := make([]grid.Cell, 0, in.countInside())
	for i, row := range in.Ha {
		for j := range row {
			if in.inside(i, j) {
				cells = append(cells, grid.Cell{Row: i, Column: j, H: [2]float64{in.Hp[i][j], in.Ha[i][j]}, C: [2]float64{in.Cp[i][j], in.Ca[i][j]}})
			}
		}
	}
	// Only the weights' ratios matter, and solvers' tolerances are absolute. A power
	// of two changes no digit.
	for k := range 2 {
		heaviest := 0.0
		for _, cell := range cells {
			heaviest = max(heaviest, cell.C[k])
		}
		_, exponent := math.Frexp(heaviest / 2)
		for v := 0; v < len(cells) && (heaviest < 0.25 || heaviest > 4); v++ {
			cells[v].C[k] = math.Ldexp(cells[v].C[k], -exponent)
		}
	}
	return grid.New(cells, len(in.Ha), len(in.Ha[0]), in.Threshold)
}

func solutionOf(g *grid.Grid, region []int) Solution {
	s := Solution{make([][]int, len(region))}
	flat := make([]int, 2*len(region))
	for k, v := range region {
		s.Cells[k] = append(flat[2*k:2*k:2*k+2], g.Cells[v].Row, g.Cells[v].Column)
	}
	return s
}
