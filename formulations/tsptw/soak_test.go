package tsptw_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/milp/milp/formulations/internal/soak"
	"github.com/milp/milp/formulations/tsptw"
)

func TestSoak(t *testing.T) {
	soak.Plan[*tsptw.Instance, tsptw.Solution]{
		Problem: tsptw.Problem(), Methods: []string{"auto", "dp", "cp"}, Quick: 20,
		Draw: func(rng *rand.Rand) (*tsptw.Instance, float64) {
			d := hardDay(rng)
			return d.instance(), d.cheapest(0, 1, d.opens[0]) / second
		},
	}.Run(t)
}

const (
	second    = 1000
	epoch     = 1_700_000_000 * second
	forbidden = 1_000_000_000 * second
)

// day is an instance in whole milliseconds, so that brute force owes nothing to floats
// or to the evaluator.
type day struct {
	travel        [][]int64
	opens, closes []int64
}

// hardDay lays windows about a random tour, often to the millisecond.
func hardDay(rng *rand.Rand) day {
	pick := func(values ...int64) int64 { return values[rng.IntN(len(values))] }
	n, grain, reach := 2+rng.IntN(7), pick(1, second, second), pick(4, 60, 2500)*second
	draw := func(most int64) int64 { return rng.Int64N(most/grain+1) * grain }
	d, blocked := day{opens: make([]int64, n), closes: make([]int64, n)}, pick(0, 0, 3, 6)
	for range n {
		row := make([]int64, n)
		for j := range row {
			if row[j] = draw(reach); rng.Int64N(10) < blocked {
				row[j] = forbidden
			}
		}
		d.travel = append(d.travel, row)
	}
	now, from, width, mended := pick(0, epoch, epoch), 0, pick(0, 1, 3, 10)*reach, rng.IntN(4) > 0
	d.opens[0] = pick(0, now, now+draw(reach))
	for _, v := range append(rng.Perm(n-1), -1) {
		to := v + 1
		if d.travel[from][to] == forbidden && mended {
			d.travel[from][to] = draw(reach)
		}
		now += d.travel[from][to] + pick(0, 0, draw(reach))
		d.closes[to] = now + pick(0, 0, -1, 1, draw(width), draw(width), draw(width), draw(width), draw(width), forbidden)
		if from = to; to > 0 {
			d.opens[to] = pick(0, now, now-draw(width), now-draw(width))
		}
		d.closes[to] = max(d.closes[to], d.opens[to])
	}
	return d
}

func (d day) instance() *tsptw.Instance {
	seconds := func(times []int64) (list []float64) {
		for _, t := range times {
			list = append(list, float64(t)/second)
		}
		return list
	}
	in := &tsptw.Instance{Earliest: seconds(d.opens), Latest: seconds(d.closes)}
	for _, row := range d.travel {
		in.Cost = append(in.Cost, seconds(row))
	}
	return in
}

// cheapest returns the least cost of finishing a tour from a node at a time.
func (d day) cheapest(from int, visited uint, now int64) float64 {
	best, last := math.Inf(1), visited == 1<<len(d.travel)-1
	for to, travel := range d.travel[from] {
		switch {
		case now+travel > d.closes[to]:
		case last && to == 0:
			return float64(travel)
		case visited>>to&1 == 0:
			best = min(best, float64(travel)+d.cheapest(to, visited|1<<to, max(now+travel, d.opens[to])))
		}
	}
	return best
}
