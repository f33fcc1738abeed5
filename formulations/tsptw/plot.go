package tsptw

import (
	"fmt"
	"image/color"
	"math"

	"github.com/milp/milp/formulations/figure"
)

// mostLabels is the most nodes that a plot grows to name them all.
const mostLabels = 250

func plot(in *Instance, s Solution) figure.Figure {
	height := max(10*float64(min(len(s.Tour), mostLabels))+120, 360)
	f := figure.Figure{Width: 640, Height: height, Rows: [][]figure.Panel{{plotSchedule(in, s)}}}
	if in.Coordinates != nil {
		f.Width = max(1000, 1.6*height)
		f.Rows[0] = append(f.Rows[0], plotRoute(in, s, min(f.Width/2, height)))
	}
	return f
}

// plotSchedule has a row for each visit, from the top down.
func plotSchedule(in *Instance, s Solution) figure.Panel {
	visits := in.schedule(s)
	n, pale := len(visits), figure.Mix(figure.Series(0), color.White, 0.75)
	cost, _ := in.Evaluate(s) // it has been accepted
	panel := figure.Panel{Title: fmt.Sprintf("schedule, at a cost of %.7g", cost), XLabel: "time", YLabel: "node", YNames: make([]string, n+1)}
	panel.Add(figure.Shape{Fill: pale, Legend: "window"}, figure.Line(figure.Series(1), 2.5).Named("waiting"))
	panel.YNames[n] = in.id(0)
	// A wait since long before the day, or a window that closes long after it, would squash the rest.
	from, back := in.Earliest[0], visits[n-1].Start
	for _, v := range visits {
		if v.Wait > 100*(back-v.Start) && v.Wait > 100*(v.Arrival-from) && back > v.Start {
			from = v.Start - 0.15*(back-v.Start)
		}
	}
	origin := 0.0
	if math.Abs(from) > 100*(back-from) && back > from {
		origin = math.Floor(from)
		panel.XLabel = "time since " + clockText(origin)
	}
	x := func(t float64) float64 { return min(max(t, from), back+0.15*(back-from)) - origin }
	trail, starts := []figure.XY{{X: x(from), Y: float64(n)}}, []figure.XY{}
	var waits []figure.Shape
	for k, v := range visits {
		y := float64(n - 1 - k)
		if (k+1)%(1+(n-1)/mostLabels) == 0 {
			panel.YNames[n-1-k] = v.ID
		}
		panel.Add(figure.Box(pale, x(in.Earliest[v.Node]), y-0.35, x(in.Latest[v.Node]), y+0.35))
		arrival, start := figure.XY{X: x(v.Arrival), Y: y}, figure.XY{X: x(v.Start), Y: y}
		trail, starts = append(trail, arrival, start), append(starts, start)
		if v.Wait > 0 {
			waits = append(waits, figure.Line(figure.Series(1), 2.5, arrival, start))
		}
	}
	panel.Add(figure.Line(figure.Ink, 0.8, trail...).Named("travel"))
	panel.Add(append(waits, figure.Shape{Points: starts, Fill: figure.Series(0), Dot: 2.2, Legend: "start of service"})...)
	return panel
}

// plotRoute is for a panel about so many points across.
func plotRoute(in *Instance, s Solution, across float64) figure.Panel {
	panel := figure.Panel{Title: "route", Map: true}
	var stops []figure.XY
	longest, extent := 0, 0.0
	for _, node := range s.Tour {
		stops = append(stops, figure.XY{X: in.Coordinates[node][0], Y: in.Coordinates[node][1]})
		longest, extent = max(longest, len(in.id(node))), max(extent, distance(stops[0], stops[len(stops)-1]))
	}
	// A name that fits goes in its node's dot. Others go above it, as do those of dots that overlap.
	inside, radius, ink := longest <= 3 && len(stops) <= mostLabels, 2.5, figure.Ink
	if inside {
		radius, ink = 3.5+1.6*float64(max(longest, 2)), color.White
	}
	panel.Add(figure.Line(figure.Ink, 0.8, append(stops, stops[0])...),
		figure.Line(figure.Series(2), 2.5, stops[:min(2, len(stops))]...).Named("first leg"),
		figure.Shape{Points: stops[1:], Fill: figure.Series(0), Dot: radius}, figure.Shape{Points: stops[:1], Fill: figure.Alert, Dot: radius, Legend: "depot"})
	for k, at := range stops {
		label := figure.Label(ink, at, in.id(s.Tour[k]))
		if twins := countNear(stops[:k], at, 12*1.5*extent/across); !inside || twins > 0 {
			label.Fill, label.Offset = figure.Ink, figure.XY{Y: radius + 5 + 9*float64(twins)}
			if inside {
				label.Offset.Y -= 9
			}
		}
		panel.Add(label)
	}
	return panel
}

func distance(a, b figure.XY) float64 { return math.Hypot(a.X-b.X, a.Y-b.Y) }

func countNear(points []figure.XY, at figure.XY, within float64) (count int) {
	for _, p := range points {
		if distance(p, at) <= within {
			count++
		}
	}
	return count
}
