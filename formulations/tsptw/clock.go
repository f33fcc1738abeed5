package tsptw

import (
	"context"
	"math"
	"slices"

	"github.com/milp/milp/formulations/tsptw/internal/route"
	"github.com/milp/milp/formulations/tsptw/internal/search"
)

// graph returns the preprocessed instance. Arcs of an enormous cost are left out if a
// tour without them is cheaper than any with one.
func (in *Instance) graph(ctx context.Context) *route.Graph {
	earliest, latest := make([]float64, len(in.Cost)), make([]float64, len(in.Cost))
	for v := range earliest {
		earliest[v], latest[v] = in.Earliest[v]-in.Earliest[0], in.deadline(v)-in.Earliest[0]
	}
	g := route.New(ctx, in.Cost, in.times(), earliest, latest, math.Inf(1))
	if g.Obstacle != nil || ctx.Err() != nil {
		return g
	}
	dearest := g.Outliers(g.Cost)
	if math.IsInf(dearest, 1) {
		return g
	}
	without := route.New(ctx, in.Cost, in.times(), earliest, latest, dearest)
	if without.Obstacle != nil || ctx.Err() != nil {
		return g
	}
	// No tour with such an arc costs less than this.
	toBeat := dearest
	for _, row := range g.Cost[:g.End] {
		toBeat += min(slices.Min(row), 0)
	}
	trying, stop := context.WithCancel(ctx)
	defer stop()
	search.Run(trying, without, route.Sink{
		Cutoff: func() float64 { return toBeat },
		Offer:  func([]int) { g = without; stop() },
	}, 1, 0, 1+min(200, 100_000/g.End/g.End))
	return g
}

// clock is time as a model has it.
type clock struct {
	early, late []float64
	// span converts a length of time.
	span func(float64) float64
}

// exactClock is for a model that has to stand alone.
func exactClock(g *route.Graph) clock {
	return clock{g.Early, g.Late, func(t float64) float64 { return t }}
}

// coarseClock is for a model whose tours are checked. Enormous travel times are cut
// short, and all times are rounded down to whole ticks, of which the day has at most
// 2^16. Every tour that was in time still is, and one that is now late is so by a
// tick, which no big M times a solver's tolerance can hide.
func coarseClock(g *route.Graph) clock {
	most, early, late := g.Outliers(g.Time), slices.Clone(g.Early), slices.Clone(g.Late)
	if !math.IsInf(most, 1) {
		ordinary := 0.0
		for i, j := range g.Arcs {
			if g.Time[i][j] < most {
				ordinary = max(ordinary, g.Time[i][j])
			}
		}
		most = min(most, float64(g.End)*ordinary+1)
		route.CloseGaps(early, late, g.LongestDrive(most))
	}
	_, exponent := math.Frexp(slices.Max(late))
	const tick = 0x1p-6
	round := func(t float64) float64 { return math.Floor(math.Ldexp(t, 16-exponent)) * tick }
	for v := range early {
		early[v], late[v] = round(early[v]), round(late[v])
	}
	return clock{early, late, func(t float64) float64 { return round(min(t, most)) }}
}
