package mesh

import (
	"errors"
	"fmt"
	"math"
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
	rows, columns := len(in.Ha), len(in.Ha[0])
	// unreached has a border of cells that are never chosen.
	unreached := make([]bool, (rows+2)*(columns+2))
	at := func(cell []int) int { return (cell[0]+1)*(columns+2) + cell[1] + 1 }
	for _, cell := range s.Cells {
		switch {
		case len(cell) != 2 || cell[0] < 0 || cell[0] >= rows || cell[1] < 0 || cell[1] >= columns:
			return 0, fmt.Errorf("%v is not a row and a column of the grid, counted from 0", cell)
		case !in.inside(cell[0], cell[1]):
			return 0, fmt.Errorf("cell %v has a weight of 0, so it is outside the territory", cell)
		case unreached[at(cell)]:
			return 0, fmt.Errorf("cell %v is listed twice", cell)
		}
		unreached[at(cell)] = true
	}
	for stack := []int{at(s.Cells[0])}; len(stack) > 0; {
		v := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if unreached[v] {
			unreached[v], stack = false, append(stack, v-1, v+1, v-columns-2, v+columns+2)
		}
	}
	for _, cell := range s.Cells {
		if unreached[at(cell)] {
			return 0, fmt.Errorf("the region is not connected: no path joins %v to %v", cell, s.Cells[0])
		}
	}
	if !in.reaches(s) {
		return 0, fmt.Errorf("the ratio is %s, under the threshold of %v", in.ratio(s).FloatString(12), in.Threshold)
	}
	return float64(len(s.Cells)), nil
}

// reaches reports whether cells of the territory, at least one, reach the threshold.
func (in *Instance) reaches(s Solution) bool {
	slope, slopeDoubt := roughMean(in.Hp, in.Cp, s)
	altitude, altitudeDoubt := roughMean(in.Ha, in.Ca, s)
	// Exact arithmetic is slow, and only needed where rounding could matter.
	if surplus := slope + altitude - in.Threshold; math.Abs(surplus) > slopeDoubt+altitudeDoubt+1e-15*math.Abs(in.Threshold)+1e-200 {
		return surplus > 0
	}
	return in.ratio(s).Cmp(decimal(in.Threshold)) >= 0
}

// roughMean is weightedMean in floating point, with a bound on its error.
func roughMean(handicap, weight [][]float64, s Solution) (mean, doubt float64) {
	var sum, sizes, weights float64
	for _, cell := range s.Cells {
		h, c := handicap[cell[0]][cell[1]], weight[cell[0]][cell[1]]
		sum, sizes, weights = sum+h*c, sizes+math.Abs(h*c), weights+c
	}
	return sum / weights, 0x1p-51 * float64(len(s.Cells)+4) * sizes / weights
}

// ratio is the left side of (2).
func (in *Instance) ratio(s Solution) *big.Rat {
	slope := weightedMean(in.Hp, in.Cp, s)
	return slope.Add(slope, weightedMean(in.Ha, in.Ca, s))
}

func weightedMean(handicap, weight [][]float64, s Solution) *big.Rat {
	counts := map[[2]float64]int64{}
	for _, cell := range s.Cells {
		counts[[2]float64{handicap[cell[0]][cell[1]], weight[cell[0]][cell[1]]}]++
	}
	sum, weights := new(big.Rat), new(big.Rat)
	for pair, count := range counts {
		h, c := decimal(pair[0]), decimal(pair[1])
		weights.Add(weights, c.Mul(c, big.NewRat(count, 1)))
		sum.Add(sum, h.Mul(h, c))
	}
	return sum.Quo(sum, weights)
}

func decimal(x float64) *big.Rat {
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'g', -1, 64))
	return r
}
