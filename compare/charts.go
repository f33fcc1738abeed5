package compare

import (
	"cmp"
	"math"
	"slices"

	"github.com/milp/milp/formulations/figure"
)

// shortest is the least time that the charts tell apart, in seconds.
const shortest = 0.001

// span is the part of an axis that a chart shows.
type span struct{ low, high float64 }

// padded leaves room, so that no line lies on an axis.
func (s span) padded() span {
	room := (s.high - s.low) / 25
	return span{s.low - room, s.high + room}
}

// frame is a shape that draws nothing, and makes a panel's axes cover two spans.
func frame(x, y span) figure.Shape {
	y = y.padded()
	return figure.Shape{Points: []figure.XY{{X: x.low / 1.04, Y: y.low}, {X: x.high * 1.04, Y: y.high}}}
}

// staircase returns the corners of a line that holds each point's height until the next
// point, and the last one's until the span ends. It starts no earlier than the span.
func staircase(points []figure.XY, x span) (corners []figure.XY) {
	for i, p := range points {
		until := x.high
		if i+1 < len(points) {
			until = points[i+1].X
		}
		if until >= x.low {
			corners = append(corners, figure.XY{X: max(p.X, x.low), Y: p.Y}, figure.XY{X: until, Y: p.Y})
		}
	}
	return corners
}

// apart returns the offset of the i-th of n lines, so that equal ones show side by side.
func apart(i, n int) figure.XY {
	shift := (float64(n-1)/2 - float64(i)) * min(2, 14/float64(n))
	return figure.XY{X: -shift, Y: shift}
}

// dashPatterns tell lines apart in print without colour.
var dashPatterns = [][]float64{nil, {6, 2}, {1.5, 2}, {7, 2, 1.5, 2}}

// series draws the line of one way of solving, among those of all the others.
func (r *Report) series(setup string, points []figure.XY, x span) figure.Shape {
	i := slices.Index(r.setups, setup)
	line := figure.Line(figure.Series(i), 1.4, staircase(points, x)...).Named(setup)
	line.Dashes = dashPatterns[i%len(dashPatterns)]
	line.Offset = apart(i, len(r.setups))
	return line
}

// overview returns the charts that sum up all instances.
func (r *Report) overview() (panels []figure.Panel) {
	var objectives []string
	for _, x := range r.rows {
		if !slices.Contains(objectives, x.ObjectiveName) {
			objectives = append(objectives, x.ObjectiveName)
		}
	}
	for _, objective := range objectives {
		if panel, ok := r.profile(objective); ok {
			panels = append(panels, panel)
		}
	}
	if panel, ok := r.primalGaps(); ok {
		panels = append(panels, panel)
	}
	return panels
}

// primalGaps draws the mean primal gap over time, unless no run has a solution.
func (r *Report) primalGaps() (_ figure.Panel, ok bool) {
	judged := slices.DeleteFunc(slices.Clone(r.rows), func(x row) bool { return math.IsInf(x.best, 0) })
	if len(judged) == 0 {
		return figure.Panel{}, false
	}
	times := timeSpan(judged)
	panel := figure.Panel{Title: "Mean primal gap", XLabel: "seconds", YLabel: "gap to the best value of any run, %", LogX: true}
	panel.Add(frame(times, span{0, 100}))
	for _, runs := range r.bySetup(judged) {
		panel.Add(r.series(runs[0].setup, meanPrimalGap(runs), times))
	}
	return panel, true
}

// meanPrimalGap returns the runs' mean gap in percent, at each time when it changes.
func meanPrimalGap(runs []row) []figure.XY {
	var changes []figure.XY
	for _, x := range runs {
		gap := 1.0
		for _, step := range x.steps() {
			next := x.primalGap(step.Objective)
			if next != gap {
				changes = append(changes, figure.XY{X: step.Seconds, Y: 100 * (next - gap) / float64(len(runs))})
			}
			gap = next
		}
	}
	slices.SortStableFunc(changes, func(a, b figure.XY) int { return cmp.Compare(a.X, b.X) })
	points := []figure.XY{{Y: 100}}
	for _, change := range changes {
		points = append(points, figure.XY{X: change.X, Y: points[len(points)-1].Y + change.Y})
	}
	return points
}

// timeSpan covers the runs from their first step, over at least one decade and at
// most five.
func timeSpan(runs []row) span {
	first, last := math.Inf(1), 10*shortest
	for _, x := range runs {
		first = min(first, x.steps()[0].Seconds)
		last = max(last, x.Seconds)
	}
	return span{min(max(first/1.5, shortest, last/1e5), last/10), last}
}
