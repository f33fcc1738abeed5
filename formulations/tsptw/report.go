package tsptw

import (
	"fmt"
	"image/color"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/milp/milp/formulations/figure"
)

func describe(in *Instance, s Solution) (string, map[string]any) {
	visits := in.schedule(s)
	var b strings.Builder
	fmt.Fprintf(&b, "tour       %s 0\n\n", strings.Trim(fmt.Sprint(s.Tour), "[]"))
	w := tabwriter.NewWriter(&b, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(w, "node\topens\tcloses\tarrival\twait\tstart\tslack\t")
	for _, v := range visits {
		fmt.Fprintf(w, "%d\t%.10g\t%.10g\t%.2f\t%.2f\t%.2f\t%.2f\t\n", v.Node, in.Earliest[v.Node], in.Latest[v.Node], v.Arrival, v.Wait, v.Start, v.Slack)
	}
	_ = w.Flush() // a Builder never fails
	return b.String(), map[string]any{"schedule": visits, "return": visits[len(visits)-1].Arrival}
}

func plot(in *Instance, s Solution) figure.Figure {
	f := figure.Figure{Width: 640, Height: min(max(11*float64(len(s.Tour))+120, 360), 1000), Rows: [][]figure.Panel{{plotSchedule(in, s)}}}
	if in.Coordinates != nil {
		f.Width, f.Rows[0] = 1000, append(f.Rows[0], plotRoute(in, s))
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
	panel.YNames[n] = "0"
	// A window that closes long after the return would squash the rest.
	horizon := 1.15 * visits[n-1].Start
	trail, starts := []figure.XY{{Y: float64(n)}}, []figure.XY{}
	var waits []figure.Shape
	for k, v := range visits {
		y := float64(n - 1 - k)
		if k%(1+n/80) == 0 {
			panel.YNames[n-1-k] = strconv.Itoa(v.Node)
		}
		panel.Add(figure.Box(pale, max(in.Earliest[v.Node], 0), y-0.35, min(in.Latest[v.Node], horizon), y+0.35))
		arrival, start := figure.XY{X: v.Arrival, Y: y}, figure.XY{X: v.Start, Y: y}
		if trail, starts = append(trail, arrival, start), append(starts, start); v.Wait > 0 {
			waits = append(waits, figure.Line(figure.Series(1), 2.5, arrival, start))
		}
	}
	panel.Add(figure.Line(figure.Ink, 0.8, trail...).Named("travel"))
	panel.Add(append(waits, figure.Shape{Points: starts, Fill: figure.Series(0), Dot: 2.2, Legend: "start of service"})...)
	return panel
}

func plotRoute(in *Instance, s Solution) figure.Panel {
	panel := figure.Panel{Title: "route", Map: true}
	var stops []figure.XY
	for _, node := range s.Tour {
		stops = append(stops, figure.XY{X: in.Coordinates[node][0], Y: in.Coordinates[node][1]})
	}
	const mostLabels = 70
	radius := 2.5
	if len(stops) <= mostLabels {
		radius = 6.5
	}
	panel.Add(figure.Line(figure.Ink, 0.8, append(stops, stops[0])...),
		figure.Line(figure.Series(2), 2.5, stops[:min(2, len(stops))]...).Named("first leg"),
		figure.Shape{Points: stops[1:], Fill: figure.Series(0), Dot: radius}, figure.Shape{Points: stops[:1], Fill: figure.Alert, Dot: radius, Legend: "depot"})
	for k := 0; k < len(stops) && len(stops) <= mostLabels; k++ {
		panel.Add(figure.Label(color.White, stops[k], strconv.Itoa(s.Tour[k])))
	}
	return panel
}
