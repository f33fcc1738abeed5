package prove

import (
	"cmp"
	"math"
	"slices"

	"github.com/milp/milp/backends/internal/lu"
	"github.com/milp/milp/certificate"
	"github.com/milp/milp/internal/exactsum"
)

// A solver's duals make the reduced costs of basic variables 0 to about 15 digits. Times
// an infinite bound, or one of 1e12, what is left ruins the sum. Iterative refinement
// takes them to 30 digits, with each multiplier written as the sum of two float64s.

// column is a variable's part in a step.
type column struct {
	// places are the positions in the step of the rows that have the variable, and coefs
	// its coefficients there.
	places []int32
	coefs  []float64
	// cost is the objective's share of its coefficient in the sum.
	cost float64
	// urgency is 0 if no error in that coefficient is safe, 1 if the present one is not, and else 2.
	urgency int
}

// repair returns a step whose coefficients on wide variables cancel far more exactly.
func (w *worker) repair(step certificate.Step) certificate.Step {
	high, low := make([]float64, len(step)), make([]float64, len(step))
	for k, y := range step {
		high[k] = y.Value
	}
	columns := w.nearlyCancelled(step, high, low)
	rowCounts := make([]int, len(step))
	for _, c := range columns {
		for _, k := range c.places {
			rowCounts[k]++
		}
	}

	// The unknowns are relative changes, so that no multiplier changes its sign.
	factors := lu.New(rowCounts)
	pivots := make([]int, len(columns))
	var terms []float64
	for n, c := range columns {
		terms = terms[:0]
		for at, k := range c.places {
			terms = append(terms, step[k].Value*c.coefs[at])
		}
		const mostFill = 20_000_000
		if factors.Size() > mostFill {
			return step
		}
		pivots[n] = factors.Add(c.places, terms, 1e-9)
	}
	const rounds = 4
	w.work += perTerm * Work(10*factors.Size()+100*len(columns))
	change := make([]float64, len(step))
	for range rounds {
		clear(change)
		for n, c := range columns {
			if pivots[n] >= 0 {
				change[pivots[n]], _ = c.residual(high, low)
			}
		}
		factors.SolveTransposed(change)
		for k, share := range change {
			high[k], low[k] = twoSum(high[k], low[k]-share*step[k].Value)
		}
	}
	return w.writeInTwoParts(step, high, low)
}

// nearlyCancelled returns the wide variables whose coefficients in a step are meant to be
// 0, with the most urgent first.
func (w *worker) nearlyCancelled(step certificate.Step, high, low []float64) []column {
	lower, upper := w.box.Bounds()
	all := make([]column, len(lower))
	for k, y := range step {
		row, _ := w.box.Row(y.Row)
		w.work += 3 * perTerm * Work(len(row.Index))
		for at, j := range row.Index {
			switch c := &all[j]; {
			case max(-lower[j], upper[j]) <= wide/100:
			case y.Row == certificate.Objective:
				c.cost = y.Value * row.Value[at]
			default:
				c.places, c.coefs = append(c.places, int32(k)), append(c.coefs, row.Value[at])
			}
		}
	}
	var columns []column
	for j, c := range all {
		residual, size := c.residual(high, low)
		unsafe := residual > 0 && upper[j] > wide || residual < 0 && lower[j] < -wide
		share := math.Abs(residual) / size
		switch {
		case c.places == nil || share > 1e-6 || share > 1e-11 && !unsafe:
			continue
		case lower[j] < -wide && upper[j] > wide:
			c.urgency = 0
		case unsafe:
			c.urgency = 1
		default:
			c.urgency = 2
		}
		columns = append(columns, c)
	}
	// Short columns go first, as they make no fill.
	slices.SortStableFunc(columns, func(x, y column) int {
		return cmp.Or(cmp.Compare(x.urgency/2, y.urgency/2), cmp.Compare(len(x.places), len(y.places)))
	})
	return columns
}

// residual returns the variable's coefficient in the sum, and the size of its terms.
func (c *column) residual(high, low []float64) (residual, size float64) {
	var total exactsum.Sum
	total.Add(c.cost, 1, 1)
	size = math.Abs(c.cost)
	for at, k := range c.places {
		total.Add(high[k], c.coefs[at], 1)
		total.Add(low[k], c.coefs[at], 1)
		size += math.Abs(high[k] * c.coefs[at])
	}
	return total.Value(), size
}

// twoSum returns x + y rounded, and what the rounding has lost.
func twoSum(x, y float64) (sum, lost float64) {
	sum = x + y
	part := sum - x
	return sum, (x - (sum - part)) + (y - part)
}

// writeInTwoParts returns a step with the multipliers high + low. Both parts get the
// same sign, so that they use the same bound of their row.
func (w *worker) writeInTwoParts(step certificate.Step, high, low []float64) certificate.Step {
	var repaired certificate.Step
	for k, y := range step {
		first, second := high[k], low[k]
		row, _ := w.box.Row(y.Row)
		vanished := math.Abs(first) < 1e-20*math.Abs(y.Value)
		if vanished || first > 0 && math.IsInf(row.Lower, 0) || first < 0 && math.IsInf(row.Upper, 0) {
			continue
		}
		if first*second < 0 {
			smaller := math.Nextafter(first, 0)
			first, second = smaller, second+(first-smaller)
		}
		repaired = append(repaired, certificate.Multiplier{Row: y.Row, Value: first})
		if second != 0 {
			repaired = append(repaired, certificate.Multiplier{Row: y.Row, Value: second})
		}
	}
	return repaired
}
