package route

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// closeGaps shortens the clock by the arcs that can still be in time.
func (g *Graph) closeGaps() {
	CloseGaps(g.Early, g.Late, g.LongestDrive(math.Inf(1)))
}

// LongestDrive bounds the time that a tour spends on its arcs, if none takes over most.
func (g *Graph) LongestDrive(most float64) (drive float64) {
	for i, next := range g.Next {
		longest := 0.0
		for j := range next.All {
			if time := g.Time[i][j]; time > longest && g.Early[i]+time <= g.Late[j] {
				longest = time
			}
		}
		drive += min(longest, most)
	}
	return drive
}

// CloseGaps takes out of some windows the time in which nothing can happen. Service
// starts when some window opens, or at most drive later. Without the rest, a day in
// epoch seconds is as short as any other, and the same tours keep the windows.
func CloseGaps(early, late []float64, drive float64) {
	// The padding keeps a tour that is late from being just in time.
	drive = math.Ceil(drive*(1+1e-9)) + 1
	type stretch struct{ from, to, shifted float64 }
	var kept []stretch
	for _, opens := range slices.Sorted(slices.Values(early)) {
		if len(kept) == 0 {
			kept = append(kept, stretch{opens, opens + drive, opens})
		} else if last := &kept[len(kept)-1]; opens <= last.to+2 {
			last.to = opens + drive
		} else {
			kept = append(kept, stretch{opens, opens + drive, math.Floor(last.to-last.from+last.shifted) + 2})
		}
	}
	for _, times := range [][]float64{early, late} {
		for v, t := range times {
			k, found := slices.BinarySearchFunc(kept, t, func(s stretch, t float64) int { return cmp.Compare(s.from, t) })
			if !found {
				k = max(k-1, 0)
			}
			if s := kept[k]; s.shifted == s.from {
				times[v] = min(t, s.to)
			} else {
				times[v] = min(t, s.to) - s.from + s.shifted
			}
		}
	}
}

// Outliers returns the least of the values that dwarf all others on the arcs, as 1e9
// for "forbidden" does, or infinity if none do.
func (g *Graph) Outliers(values [][]float64) float64 {
	// They are at least 2^16, and 2^7 times the next.
	const leastExponent, leastGap = 17, 7
	var least [64]float64
	for i, j := range g.Arcs {
		x := values[i][j]
		if x < 1 {
			x = 1
		}
		if e := bits.Len64(uint64(int64(x))); least[e] == 0 || x < least[e] {
			least[e] = x
		}
	}
	previous := -1
	for e, x := range least {
		if x == 0 {
			continue
		}
		if previous >= 0 && e >= leastExponent && e-previous > leastGap {
			return x
		}
		previous = e
	}
	return math.Inf(1)
}
