package main

import (
	"math"
	"testing"

	"github.com/milp/milp/internal/testenv"
)

func (d data) variance(share map[string]float64) (sum float64) {
	for i, first := range d.funds {
		for j, second := range d.funds {
			sum += d.covariance.At(i, j) * share[first] * share[second]
		}
	}
	return sum
}

func TestNoMixOnAFineGridEarnsMore(t *testing.T) {
	testenv.HiGHS(t)
	const limit, steps = 0.008, 300
	d, err := read(t.Context(), ".")
	if err != nil {
		t.Fatal(err)
	}
	shares, earnings, err := invest(t.Context(), d, limit)
	if err != nil {
		t.Fatal(err)
	}
	best := 0.0
	for i := range steps + 1 {
		for j := range steps + 1 - i {
			a, b := float64(i)/steps, float64(j)/steps
			if d.variance(map[string]float64{d.funds[0]: a, d.funds[1]: b, d.funds[2]: 1 - a - b}) <= limit {
				best = max(best, a*d.returns[d.funds[0]]+b*d.returns[d.funds[1]]+(1-a-b)*d.returns[d.funds[2]])
			}
		}
	}
	variance := d.variance(shares.Map())
	if earnings < best-1e-6 || earnings > best+2e-4 || math.Abs(variance-limit) > 1e-5 {
		t.Errorf("got %v at the variance %v, and the grid has %v", earnings, variance, best)
	}
}
