package compare

import (
	"cmp"
	"math"
	"slices"

	"github.com/milp/milp/compare/internal/chart"
	"github.com/milp/milp/formulations"
)

// shortest is the least time that the charts tell apart, in seconds.
const shortest = 0.001

// series styles the line of one way of solving, among those of all the others.
func (r *Report) series(setup string, points []chart.Point, end float64) chart.Series {
	i, n := slices.Index(r.setups, setup), float64(len(r.setups))
	return chart.Series{
		Name: setup, Points: points, End: end, Color: chart.Color(i), Dashes: chart.Dashes(i), Width: 1.8,
		Lift: ((n-1)/2 - float64(i)) * min(2.6, 20/n),
	}
}

// profile is the performance profile of Dolan and Moré, on the time to a proof. It
// is nil if nothing was proved.
func (r *Report) profile() *chart.Chart {
	ratios, widest := map[string][]float64{}, 2.0
	for _, peers := range r.groups {
		quickest := map[string]float64{}
		for _, x := range peers {
			if seconds, seen := quickest[x.ObjectiveName]; x.proved() && (!seen || x.Seconds < seconds) {
				quickest[x.ObjectiveName] = max(x.Seconds, shortest)
			}
		}
		for _, x := range peers {
			if x.proved() {
				ratio := max(x.Seconds, shortest) / quickest[x.ObjectiveName]
				ratios[x.setup], widest = append(ratios[x.setup], ratio), max(widest, 1.3*ratio)
			}
		}
	}
	if len(ratios) == 0 {
		return nil
	}
	c := &chart.Chart{
		Title: "Performance profile", XLabel: "time over that of the quickest proof", YLabel: "runs proved, %",
		Width: 540, Height: 320, X: chart.Range{Low: 1, High: widest}, Y: chart.Range{High: 100},
	}
	for _, runs := range r.bySetup(r.rows) {
		points := []chart.Point{{X: 1}}
		for k, ratio := range slices.Sorted(slices.Values(ratios[runs[0].setup])) {
			points = append(points, chart.Point{X: ratio, Y: 100 * float64(k+1) / float64(len(runs))})
		}
		c.Series = append(c.Series, r.series(runs[0].setup, points, widest))
	}
	return c
}

// primalGaps draws the mean primal gap over time. It is nil if no run has a solution.
func (r *Report) primalGaps() *chart.Chart {
	judged := slices.DeleteFunc(slices.Clone(r.rows), func(x row) bool { return math.IsInf(x.best, 0) })
	if len(judged) == 0 {
		return nil
	}
	c := &chart.Chart{
		Title: "Mean primal gap", XLabel: "seconds", YLabel: "gap to the best value of any run, %",
		Width: 540, Height: 320, X: timeRange(judged), Y: chart.Range{High: 100},
	}
	for _, runs := range r.bySetup(judged) {
		var changes []chart.Point
		for _, x := range runs {
			gap := 1.0
			for _, step := range x.steps() {
				next := x.primalGap(step.Objective)
				changes, gap = append(changes, chart.Point{X: step.Seconds, Y: 100 * (next - gap) / float64(len(runs))}), next
			}
		}
		slices.SortStableFunc(changes, func(a, b chart.Point) int { return cmp.Compare(a.X, b.X) })
		points := []chart.Point{{Y: 100}}
		for _, change := range changes {
			points = append(points, chart.Point{X: change.X, Y: points[len(points)-1].Y + change.Y})
		}
		c.Series = append(c.Series, r.series(runs[0].setup, points, c.X.High))
	}
	return c
}

// timeRange covers the runs from their first step, over at least one decade and at
// most five.
func timeRange(runs []row) chart.Range {
	first, last := math.Inf(1), 10*shortest
	for _, x := range runs {
		first, last = min(first, x.steps()[0].Seconds), max(last, x.Seconds)
	}
	return chart.Range{Low: min(max(first/1.5, shortest, last/1e5), last/10), High: last}
}

// valueRange covers the runs' final values and bounds, and the way there, but for
// early values so far off that they would flatten the rest. Differences that are
// only rounding get a range in which they cannot be seen.
func valueRange(runs []row) (_ chart.Range, ok bool) {
	low, high := math.Inf(1), math.Inf(-1)
	cover := func(step formulations.Progress, least, most float64) {
		for _, value := range []*float64{step.Objective, step.Bound} {
			if value != nil && *value >= least && *value <= most {
				low, high = min(low, *value), max(high, *value)
			}
		}
	}
	for _, x := range runs {
		final := formulations.Progress{Objective: x.Objective, Bound: x.Bound}
		if x.Bound != nil && *x.Bound == 0 && !math.IsInf(x.best, 0) {
			final.Bound = nil // most problems have this one from the outset
		}
		cover(final, -math.MaxFloat64/4, math.MaxFloat64/4)
	}
	if low > high {
		return chart.Range{}, false
	}
	size := max(math.Abs(low), math.Abs(high))
	reach := 2 * (high - low)
	if !beats(low, high) {
		reach = max(size/2, 1e-3)
	}
	reach = max(reach, size/20)
	if size < 1e-6 {
		reach = math.MaxFloat64 / 4 // an optimum of 0 gives no scale
	}
	least, most := low-reach, high+reach
	for _, x := range runs {
		for _, step := range x.Trace {
			cover(step, least, most)
		}
	}
	if high-low <= 1e-5*size || high-low <= 2e-6 {
		half := size / 20
		if size < 1e-6 {
			half = 1
		}
		low, high = low-half, high+half
	}
	return chart.Range{Low: low, High: high}, true
}

// traces draws the best value and the bound over time for one instance. Each way of
// solving has a chart of its own, on shared axes, so that none hides another.
func (r *Report) traces(peers []row) (charts []*chart.Chart) {
	times := timeRange(peers)
	for _, runs := range r.bySetup(peers) {
		alike := slices.DeleteFunc(slices.Clone(peers), func(x row) bool { return x.ObjectiveName != runs[0].ObjectiveName })
		values, ok := valueRange(alike)
		if !ok {
			continue
		}
		c := &chart.Chart{Title: runs[0].setup, XLabel: "seconds", YLabel: "objective", Width: 280, Height: 210, X: times, Y: values}
		if best := slices.MinFunc(alike, func(a, b row) int { return cmp.Compare(a.reached(), b.reached()) }); best.Objective != nil {
			c.Series = append(c.Series, chart.Series{Points: []chart.Point{{Y: *best.Objective}}, End: times.High, Color: "#bbb", Width: 1})
		}
		color, drawn := chart.Color(slices.Index(r.setups, runs[0].setup)), false
		for i, x := range runs {
			// Seeds are set a little apart.
			n := float64(len(runs))
			lift := ((n-1)/2 - float64(i)) * min(2, 10/n)
			bound := chart.Series{End: x.Seconds, Color: "#222", Width: 1, Dashes: "4 2", Lift: lift, Dot: true}
			best := chart.Series{End: x.Seconds, Color: color, Width: 1.2 + 1/n, Lift: lift, Dot: true}
			for _, step := range x.steps() {
				if step.Bound != nil {
					bound.Points = append(bound.Points, chart.Point{X: step.Seconds, Y: *step.Bound})
				}
				if step.Objective != nil {
					best.Points = append(best.Points, chart.Point{X: step.Seconds, Y: *step.Objective})
				}
			}
			c.Series, drawn = append(c.Series, best, bound), drawn || len(best.Points)+len(bound.Points) > 0
		}
		if !drawn {
			c.Title += ": no value"
		}
		charts = append(charts, c)
	}
	return charts
}
