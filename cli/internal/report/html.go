package report

import (
	"bytes"
	_ "embed"
	"encoding/base64"
	"html/template"
	"image/color"
	"io"
	"math"
	"slices"

	"github.com/milp/milp/cli/internal/plot"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/figure"
)

//go:embed page.html
var pageSource string

var page = template.Must(template.New("page").Parse(pageSource))

// mostHistories keeps the page of a large comparison small enough to open.
const mostHistories = 60

// shortest is the least time that the plots tell apart, in seconds.
const shortest = 0.01

type picture struct {
	Title  string
	Source template.URL
}

// HTML writes one page that needs no other file.
func (r *Report) HTML(w io.Writer) error {
	panels := []figure.Panel{r.profile()}
	for _, runs := range r.byInstance()[:min(len(r.instances), mostHistories)] {
		panels = append(panels, r.history(runs))
	}
	var pictures []picture
	for _, panel := range panels {
		var svg bytes.Buffer
		if err := plot.Write(&svg, figure.Figure{Width: 420, Height: 280, Rows: [][]figure.Panel{{panel}}}, ".svg"); err != nil {
			return err
		}
		pictures = append(pictures, picture{panel.Title, template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg.Bytes()))})
	}
	return page.Execute(w, map[string]any{
		"Runs": r.readableRuns(), "Summary": r.summaryTable(), "Remarks": r.remarks(), "Disagreements": r.Disagreements,
		"Profile": pictures[0], "Histories": pictures[1:], "Instances": len(r.instances),
	})
}

// profile is the performance profile of Dolan and Moré, on the time to a proof.
func (r *Report) profile() figure.Panel {
	panel := figure.Panel{Title: "Performance profile", XLabel: "time over that of the quickest proof", YLabel: "runs proved, %", LogX: true}
	ratios, counts, widest := map[string][]float64{}, map[string]int{}, 2.0
	for _, runs := range r.byInstance() {
		for _, x := range runs {
			if counts[x.setup]++; !x.proved() {
				continue
			}
			quickest := math.Inf(1)
			for _, peer := range runs {
				if peer.proved() && peer.ObjectiveName == x.ObjectiveName {
					quickest = min(quickest, max(peer.Seconds, shortest))
				}
			}
			ratio := max(x.Seconds, shortest) / quickest
			ratios[x.setup], widest = append(ratios[x.setup], ratio), max(widest, 1.3*ratio)
		}
	}
	panel.Add(figure.Line(figure.Muted, 0.5, figure.XY{X: 1, Y: 100}, figure.XY{X: widest, Y: 100}))
	for i, setup := range r.setups {
		corners := []figure.XY{{X: 1}}
		for k, ratio := range slices.Sorted(slices.Values(ratios[setup])) {
			corners = append(corners, figure.XY{X: ratio, Y: 100 * float64(k+1) / float64(counts[setup])})
		}
		panel.Add(figure.Line(figure.Series(i), 1.8, staircase(corners, widest)...).Named(setup))
	}
	return panel
}

// staircase holds each corner's height until the next, and the last until end.
func staircase(corners []figure.XY, end float64) (points []figure.XY) {
	for i, c := range corners {
		next := max(end, c.X)
		if i+1 < len(corners) {
			next = corners[i+1].X
		}
		points = append(points, c, figure.XY{X: next, Y: c.Y})
	}
	return points
}

// history draws the best value and the bound of each run of an instance.
func (r *Report) history(runs []run) figure.Panel {
	panel := figure.Panel{Title: runs[0].instance, XLabel: "seconds", YLabel: "best value (thick), bound (thin)", LogX: true}
	named := map[string]bool{}
	for _, x := range runs {
		c, end := figure.Series(slices.Index(r.setups, x.setup)), max(x.Seconds, 1.2*shortest)
		line := func(c color.Color, width float64, of func(formulations.Progress) *float64) []figure.XY {
			var corners []figure.XY
			for _, p := range x.Trace {
				if of(p) != nil {
					corners = append(corners, figure.XY{X: max(p.Seconds, shortest), Y: *of(p)})
				}
			}
			// Of the steps before the axis starts, only the last can be seen.
			for len(corners) > 1 && corners[1].X == shortest {
				corners = corners[1:]
			}
			points := staircase(corners, end)
			panel.Add(figure.Line(c, width, points...))
			return points
		}
		line(c, 0.8, func(p formulations.Progress) *float64 { return p.Bound })
		if best := line(c, 2, func(p formulations.Progress) *float64 { return p.Objective }); len(best) > 0 {
			panel.Add(figure.Shape{Points: best[len(best)-1:], Fill: c, Dot: 3})
		}
		if !named[x.setup] {
			panel.Add(figure.Line(c, 2).Named(x.setup))
			named[x.setup] = true
		}
	}
	return panel
}
