package compare

import (
	"math"
	"slices"

	"github.com/milp/milp/formulations"
)

// setReferences gives each run of an instance the value and time that it is judged by.
func setReferences(peers []row) {
	for i := range peers {
		x := &peers[i]
		x.best = math.Inf(1)
		for _, peer := range peers {
			if peer.ObjectiveName == x.ObjectiveName && !peer.opposes(x.Record) {
				x.best, x.horizon = min(x.best, peer.reached()), max(x.horizon, peer.Seconds)
			}
		}
	}
}

// lpGap returns how far the LP bound is from the best solution, in percent, or NaN.
func (x row) lpGap() float64 {
	if x.Model == nil || x.Model.LPBound == nil || math.IsInf(x.best, 0) || x.best == 0 {
		return math.NaN()
	}
	return 100 * (x.best - x.sign()**x.Model.LPBound) / math.Abs(x.best)
}

// steps returns the trace, ending on the result.
func (x row) steps() []formulations.Progress {
	return append(slices.Clip(x.Trace), formulations.Progress{Seconds: x.Seconds, Objective: x.Objective, Bound: x.Bound})
}

// primalGap is that of Berthold, "Measuring the impact of primal heuristics": 0 at
// the best value, and 1 with no solution or one of the other sign.
func (x row) primalGap(objective *float64) float64 {
	if objective == nil {
		return 1
	}
	switch value := x.sign() * *objective; {
	case !beats(x.best, value):
		return 0
	case value*x.best < 0:
		return 1
	default:
		return (value - x.best) / max(math.Abs(value), math.Abs(x.best))
	}
}

// primalIntegral is the primal gap summed over time, in seconds, or NaN if no run
// has a solution. All runs of an instance are taken to the same horizon, so that
// none gains by giving up early.
func (x row) primalIntegral() float64 {
	if math.IsInf(x.best, 0) {
		return math.NaN()
	}
	sum, gap, since := 0.0, 1.0, 0.0
	for _, step := range x.steps() {
		now := min(max(step.Seconds, since), x.horizon)
		sum, gap, since = sum+gap*(now-since), x.primalGap(step.Objective), now
	}
	return sum + gap*(x.horizon-since)
}

// timeShift keeps the quickest runs from dominating a geometric mean.
const timeShift = 1.0

// charged returns a run's time, or its limit if it failed before that.
func (x row) charged() float64 {
	if x.Error != "" {
		return max(x.Seconds, x.Run.TimeLimit)
	}
	return x.Seconds
}

func shiftedGeometricMean(seconds []float64) float64 {
	sum := 0.0
	for _, s := range seconds {
		sum += math.Log(s + timeShift)
	}
	return math.Exp(sum/float64(len(seconds))) - timeShift
}

// sample returns a figure of each run that has one, in ascending order.
func sample(rows []row, figure func(row) float64) (values []float64) {
	for _, x := range rows {
		if value := figure(x); !math.IsNaN(value) {
			values = append(values, value)
		}
	}
	slices.Sort(values)
	return values
}

// mean is NaN for no values.
func mean(values []float64) float64 {
	sum := 0.0
	for _, value := range values {
		sum += value
	}
	return sum / float64(len(values))
}

func median(sorted []float64) float64 { return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2 }

func count(rows []row, holds func(row) bool) (n int) {
	for _, x := range rows {
		if holds(x) {
			n++
		}
	}
	return n
}
