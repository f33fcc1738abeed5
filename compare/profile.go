package compare

import (
	"maps"
	"math"
	"slices"

	"github.com/milp/milp/formulations/figure"
)

// timeRatios returns, for each way of solving, its time to a proof on each instance over
// that of the quickest. Its seeds count as their median, and no proof as infinity.
//
// Only runs with the named objective take part, and only instances on which at least two
// ways ran: a way with no rival would always be the quickest.
func (r *Report) timeRatios(objective string) map[string][]float64 {
	ratios := map[string][]float64{}
	for _, peers := range r.groups {
		times := map[string]float64{}
		for _, runs := range r.bySetup(peers) {
			if objectiveOf(runs) == objective {
				times[runs[0].setup] = median(sample(runs, row.timeToProof))
			}
		}
		if len(times) < 2 {
			continue
		}
		quickest := min(slices.Min(slices.Collect(maps.Values(times))), math.MaxFloat64)
		for setup, seconds := range times {
			ratios[setup] = append(ratios[setup], seconds/quickest)
		}
	}
	return ratios
}

// objectiveOf returns the objective of one way's runs, which a failed run does not record.
func objectiveOf(runs []row) string {
	for _, x := range runs {
		if x.ObjectiveName != "" {
			return x.ObjectiveName
		}
	}
	return ""
}

func (x row) timeToProof() float64 {
	if !x.proved() {
		return math.Inf(1)
	}
	return max(x.Seconds, shortest)
}

// profile is the performance profile of Dolan and Moré, on the time to a proof. There is
// none if no instance was proved on which two ways met.
func (r *Report) profile(objective string) (_ figure.Panel, ok bool) {
	ratios := r.timeRatios(objective)
	shown := span{1, 2}
	curves := map[string][]figure.XY{}
	for setup, own := range ratios {
		curves[setup] = []figure.XY{{X: 1}}
		for k, ratio := range slices.Sorted(slices.Values(own)) {
			if !math.IsInf(ratio, 1) {
				curves[setup] = append(curves[setup], figure.XY{X: ratio, Y: 100 * float64(k+1) / float64(len(own))})
				shown.high = max(shown.high, 1.3*ratio)
				ok = true
			}
		}
	}
	panel := figure.Panel{Title: "Performance profile", XLabel: "time over that of the quickest proof", YLabel: "instances proved, %", LogX: true}
	if objective != "" {
		panel.Title += ": " + objective
	}
	panel.Add(frame(shown, span{0, 100}))
	for _, setup := range r.setups {
		if curve, entered := curves[setup]; entered {
			panel.Add(r.series(setup, curve, shown))
		}
	}
	return panel, ok
}
