package mesh

import (
	"errors"
	"fmt"
	"math/big"
	"strconv"
)

// Evaluate returns the number of cells in a region, or the rule that it breaks.
// The threshold is judged in exact arithmetic.
func (in *Instance) Evaluate(s Solution) (float64, error) {
	if err := in.Validate(); err != nil {
		return 0, err
	}
	if len(s.Cells) == 0 {
		return 0, errors.New("the region is empty")
	}
	unreached := map[[2]int]bool{}
	for _, cell := range s.Cells {
		switch {
		case len(cell) != 2 || cell[0] < 0 || cell[0] >= len(in.Ha) || cell[1] < 0 || cell[1] >= len(in.Ha[cell[0]]):
			return 0, fmt.Errorf("%v is not a row and a column of the grid, counted from 0", cell)
		case !in.inside(cell[0], cell[1]):
			return 0, fmt.Errorf("cell %v has a weight of 0, so it is outside the territory", cell)
		case unreached[[2]int(cell)]:
			return 0, fmt.Errorf("cell %v is listed twice", cell)
		}
		unreached[[2]int(cell)] = true
	}
	for queue := [][2]int{[2]int(s.Cells[0])}; len(queue) > 0; queue = queue[1:] {
		if i, j := queue[0][0], queue[0][1]; unreached[queue[0]] {
			delete(unreached, queue[0])
			queue = append(queue, [2]int{i - 1, j}, [2]int{i + 1, j}, [2]int{i, j - 1}, [2]int{i, j + 1})
		}
	}
	for _, cell := range s.Cells {
		if unreached[[2]int(cell)] {
			return 0, fmt.Errorf("the region is not connected: no path joins %v to %v", cell, s.Cells[0])
		}
	}
	if !in.reaches(s) {
		return 0, fmt.Errorf("the ratio is %s, under the threshold of %v", in.ratio(s).FloatString(12), in.Threshold)
	}
	return float64(len(s.Cells)), nil
}

// reaches reports whether cells of the territory, at least one, reach the threshold.
func (in *Instance) reaches(s Solution) bool { return in.ratio(s).Cmp(decimal(in.Threshold)) >= 0 }

// ratio is the left side of (2).
func (in *Instance) ratio(s Solution) *big.Rat {
	slope := weightedMean(in.Hp, in.Cp, s)
	return slope.Add(slope, weightedMean(in.Ha, in.Ca, s))
}

func weightedMean(handicap, weight [][]float64, s Solution) *big.Rat {
	sum, weights := new(big.Rat), new(big.Rat)
	for _, cell := range s.Cells {
		h, c := decimal(handicap[cell[0]][cell[1]]), decimal(weight[cell[0]][cell[1]])
		sum.Add(sum, h.Mul(h, c))
		weights.Add(weights, c)
	}
	return sum.Quo(sum, weights)
}

func decimal(x float64) *big.Rat {
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'g', -1, 64))
	return r
}
