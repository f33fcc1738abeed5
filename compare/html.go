package compare

import (
	_ "embed"
	"html/template"
	"io"
	"strings"

	"github.com/milp/milp/formulations/figure"
	"github.com/milp/milp/formulations/figure/render"
)

//go:embed page.html
var pageSource string

// mostTraces keeps the page of a large comparison small enough to open.
const mostTraces = 60

type gallery struct {
	Title  string
	Charts []chart
}

type chart struct {
	Title string
	SVG   template.HTML
}

// draw gives each panel a picture of its own, of a size in points.
func draw(panels []figure.Panel, width, height float64) (charts []chart, err error) {
	for _, panel := range panels {
		var document strings.Builder
		picture := figure.Figure{Width: width, Height: height, Rows: [][]figure.Panel{{panel}}}
		if err := render.Write(&document, picture, ".svg"); err != nil {
			return nil, err
		}
		// The XML declaration cannot stand within HTML. The text is escaped already.
		_, element, _ := strings.Cut(document.String(), "<svg")
		charts = append(charts, chart{panel.Title, template.HTML("<svg" + element)})
	}
	return charts, nil
}

// HTML writes one page that needs no other file.
func (r *Report) HTML(w io.Writer) error {
	page, err := template.New("page").Parse(pageSource)
	if err != nil {
		return err
	}
	const legendHeight = 7 // for each way of solving, at two to a line
	overview, err := draw(r.overview(), 420, 270+legendHeight*float64(len(r.setups)))
	if err != nil {
		return err
	}
	var traces []gallery
	for _, peers := range r.groups[:min(len(r.groups), mostTraces)] {
		charts, err := draw(r.traces(peers), 280, 200)
		if err != nil {
			return err
		}
		if charts != nil {
			traces = append(traces, gallery{peers[0].instance, charts})
		}
	}
	return page.Execute(w, map[string]any{
		"Title": r.title(), "Facts": r.facts()[1:], "Remarks": r.remarks(), "Disagreements": r.Disagreements,
		"Summary": r.summaryTable(), "Seeds": r.seedTable(), "Runs": r.readableRuns(),
		"Overview": overview, "Traces": traces, "Partial": len(r.groups) > mostTraces, "Most": mostTraces,
	})
}
