package tolerance

import (
	"math"
	"testing"
)

func TestMet(t *testing.T) {
	inf := math.Inf(1)
	for _, c := range []struct {
		target           Target
		objective, bound float64
		want             bool
	}{
		{Target{}, 0, -0.9e-6, true},
		{Target{}, 0, -1.1e-6, false},
		{Target{}, -1e9, -1e9 - 900, true},
		{Target{}, -1e9, -1e9 - 1100, false},
		{Target{Relative: 0.1}, -50, -55, true},
		{Target{Relative: 0.1}, -50, -55.01, false},
		{Target{Relative: 0.1, Absolute: 7}, 50, 43, true},
		{Target{Absolute: 7}, 50, 42.9, false},
		{Target{}, 1, math.NaN(), false},
		{Target{}, inf, 3, false},
	} {
		if got := c.target.Met(c.objective, c.bound); got != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

func TestGap(t *testing.T) {
	if Gap(-50, -55) != 0.1 || Gap(0, 0) != 0 || !math.IsInf(Gap(0, 1), 1) {
		t.Errorf("got %v, %v and %v", Gap(-50, -55), Gap(0, 0), Gap(0, 1))
	}
}
