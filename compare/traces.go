package compare

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/figure"
)

// Figure draws the run's incumbent and bound over time. Early values that are so far
// off that they would flatten the rest are left out.
func (r *Record) Figure() figure.Figure {
	runs := NewReport([]*Record{r}).rows
	times := timeSpan(runs)
	panel := figure.Panel{Title: r.Instance + ": " + string(r.Status), XLabel: "seconds", YLabel: "objective", LogX: true}
	values, ok := valueSpan(runs)
	if !ok {
		values = span{0, 1}
		panel.Title += ", with no incumbent and no bound"
	}
	panel.Add(frame(times, values))
	incumbent, bound := runs[0].lines(figure.Series(0), times, values)
	panel.Add(incumbent.Named("incumbent"), endOf(incumbent), bound.Named("bound"), endOf(bound))
	return figure.Figure{Width: 520, Height: 340, Rows: [][]figure.Panel{{panel}}}
}

// traces draws the incumbent and the bound over time for one instance. Each way of
// solving has a chart of its own, on shared axes, so that none hides another.
func (r *Report) traces(peers []row) (panels []figure.Panel) {
	times := timeSpan(peers)
	for _, runs := range r.bySetup(peers) {
		alike := slices.DeleteFunc(slices.Clone(peers), func(x row) bool { return x.ObjectiveName != runs[0].ObjectiveName })
		values, ok := valueSpan(alike)
		if !ok {
			continue
		}
		panel := figure.Panel{Title: runs[0].setup, XLabel: "seconds", YLabel: "objective", LogX: true}
		panel.Add(frame(times, values))
		best := slices.MinFunc(alike, func(a, b row) int { return cmp.Compare(a.reached(), b.reached()) })
		if best.Objective != nil {
			panel.Add(figure.Line(figure.Muted, 0.75, staircase([]figure.XY{{Y: *best.Objective}}, times)...))
		}
		drawn := 0
		for i, x := range runs {
			incumbent, bound := x.lines(figure.Series(slices.Index(r.setups, x.setup)), times, values)
			incumbent.Offset = apart(i, len(runs))
			bound.Offset = incumbent.Offset
			panel.Add(incumbent, endOf(incumbent), bound, endOf(bound))
			drawn += len(incumbent.Points) + len(bound.Points)
		}
		if drawn == 0 {
			panel.Title += ": no value"
		}
		panels = append(panels, panel)
	}
	return panels
}

// lines returns the parts of a run's two lines that lie within the spans.
func (x row) lines(c color.Color, times, values span) (incumbent, bound figure.Shape) {
	times.high = max(x.Seconds, times.low)
	follow := func(value func(formulations.Progress) *float64) []figure.XY {
		var points []figure.XY
		var beyond *float64
		for _, step := range x.steps() {
			y := value(step)
			switch {
			case y == nil:
			case *y < values.low || *y > values.high:
				beyond = y
			case points == nil && beyond != nil:
				// The line comes in from the edge, to show that it began earlier.
				edge := min(max(*beyond, values.padded().low), values.padded().high)
				points = []figure.XY{{X: step.Seconds, Y: edge}, {X: step.Seconds, Y: *y}}
			default:
				points = append(points, figure.XY{X: step.Seconds, Y: *y})
			}
		}
		return staircase(points, times)
	}
	incumbent = figure.Line(c, 1.6, follow(func(p formulations.Progress) *float64 { return p.Objective })...)
	bound = figure.Line(figure.Ink, 0.9, follow(func(p formulations.Progress) *float64 { return p.Bound })...)
	bound.Dashes = []float64{3, 1.5}
	return incumbent, bound
}

// endOf returns the dot in which a line ends.
func endOf(line figure.Shape) figure.Shape {
	last := line.Points[max(len(line.Points)-1, 0):]
	return figure.Shape{Points: last, Fill: line.Stroke, Dot: 1 + line.Width, Offset: line.Offset}
}

// valueSpan covers the runs' final values and bounds, and the way there, but for
// early values so far off that they would flatten the rest. Differences that are
// only rounding get a range in which they cannot be seen.
func valueSpan(runs []row) (_ span, ok bool) {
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
		return span{}, false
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
	return span{low, high}, true
}
