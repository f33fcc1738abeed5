package medium

import (
	"math"
	"math/rand/v2"
)

var inf = math.Inf(1)

type dice struct{ *rand.Rand }

func (d dice) between(least, most int) int { return least + d.IntN(most-least+1) }

func (d dice) whole(least, most int) float64 { return float64(d.between(least, most)) }

func (d dice) power(least, most int) float64 { return math.Pow10(d.between(least, most)) }

func (d dice) oneIn(n int) bool { return d.IntN(n) == 0 }

// bigM returns a limit that is at least as large as needed: one time in three just
// that, and otherwise from 1e3 to 1e9.
func (d dice) bigM(needed int) (limit float64, hard bool) {
	if d.oneIn(3) {
		return float64(needed), false
	}
	limit = max(d.power(3, 9), float64(needed))
	return limit, limit > 1e4
}

// noLimit returns a number that people write for infinity.
func (d dice) noLimit() float64 {
	if d.oneIn(5) {
		return math.MaxInt32
	}
	return d.power(9, 15)
}

// unreached returns the table of a dynamic program in which only state 0 has a cost.
func unreached(states int) []float64 {
	costs := make([]float64, states)
	for s := 1; s < states; s++ {
		costs[s] = inf
	}
	return costs
}

// cheapestSplit returns the least cost of sharing out an amount in whole units, given
// each supplier's cost for a share.
func cheapestSplit(amount int, suppliers []func(share int) float64) float64 {
	best := unreached(amount + 1)
	for _, cost := range suppliers {
		for total := amount; total >= 0; total-- {
			least := inf
			for share := 0; share <= total; share++ {
				least = min(least, best[total-share]+cost(share))
			}
			best[total] = least
		}
	}
	return best[amount]
}
