package chart

import (
	"math"
	"strconv"
)

func tickLabel(value float64) string {
	if value == 0 {
		return "0"
	}
	return strconv.FormatFloat(value, 'g', 12, 64)
}

// roundTicks returns a few multiples of 1, 2 or 5 times a power of ten.
func roundTicks(r Range) (ticks []float64) {
	const most = 6
	step := math.Pow(10, math.Floor(math.Log10((r.High-r.Low)/most)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (r.High-r.Low)/step > most {
			step *= factor
		}
	}
	for i := range 2 * most {
		if value := (math.Ceil(r.Low/step-1e-9) + float64(i)) * step; value <= r.High+1e-9*step {
			ticks = append(ticks, value)
		}
	}
	return ticks
}

// logTicks returns powers of ten, with as many round values between as fit.
func logTicks(r Range, most int) (ticks []float64) {
	for _, factors := range [][]float64{{1, 1.5, 2, 3, 5, 7}, {1, 2, 5}, {1, 3}, {1}} {
		ticks = nil
		for power := max(math.Floor(math.Log10(r.Low)), -20); power <= min(math.Log10(r.High)+1e-9, 20); power++ {
			for _, factor := range factors {
				if value := factor * math.Pow(10, power); value >= r.Low*(1-1e-9) && value <= r.High*(1+1e-9) {
					ticks = append(ticks, value)
				}
			}
		}
		if len(ticks) <= most {
			break
		}
	}
	return ticks
}
