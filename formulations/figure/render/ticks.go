package render

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
)

func tick(value float64) plot.Tick {
	return plot.Tick{Value: value, Label: strconv.FormatFloat(value+0, 'g', 12, 64)}
}

// roundTicks marks multiples of 1, 2 or 5 times a power of ten, where gonum's
// own ticks are often too few, or at odd values.
type roundTicks struct{}

func (roundTicks) Ticks(lower, upper float64) (ticks []plot.Tick) {
	const most = 8
	step := math.Pow(10, math.Floor(math.Log10((upper-lower)/most)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (upper-lower)/step > most {
			step *= factor
		}
	}
	for i := range 2 * most {
		if value := (math.Ceil(lower/step) + float64(i)) * step; value <= upper {
			ticks = append(ticks, tick(value))
		}
	}
	return ticks
}

// logTicks marks powers of ten, and on a short axis as many round values between as fit.
type logTicks struct{}

func (logTicks) Ticks(lower, upper float64) (ticks []plot.Tick) {
	const most = 8
	for _, factors := range [][]float64{{1, 1.5, 2, 3, 5, 7}, {1, 2, 5}, {1}} {
		ticks = nil
		for power := math.Floor(math.Log10(lower)); power <= math.Log10(upper)+1e-9; power++ {
			for _, factor := range factors {
				if value := factor * math.Pow(10, power); value >= lower && value <= upper {
					ticks = append(ticks, tick(value))
				}
			}
		}
		if len(ticks) <= most {
			break
		}
	}
	return ticks
}
