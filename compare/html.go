package compare

import (
	_ "embed"
	"html/template"
	"io"

	"github.com/milp/milp/compare/internal/chart"
)

//go:embed page.html
var pageSource string

// mostTraces keeps the page of a large comparison small enough to open.
const mostTraces = 60

type gallery struct {
	Title  string
	Charts []template.HTML
}

func draw(charts ...*chart.Chart) (drawn []template.HTML) {
	for _, c := range charts {
		if c != nil {
			drawn = append(drawn, template.HTML(c.SVG())) // which escapes its text
		}
	}
	return drawn
}

// HTML writes one page that needs no other file.
func (r *Report) HTML(w io.Writer) error {
	page, err := template.New("page").Parse(pageSource)
	if err != nil {
		return err
	}
	var traces []gallery
	for _, peers := range r.groups[:min(len(r.groups), mostTraces)] {
		if charts := r.traces(peers); charts != nil {
			traces = append(traces, gallery{peers[0].instance, draw(charts...)})
		}
	}
	return page.Execute(w, map[string]any{
		"Title": r.title(), "Facts": r.facts()[1:], "Remarks": r.remarks(), "Disagreements": r.Disagreements,
		"Summary": r.summaryTable(), "Seeds": r.seedTable(), "Runs": r.readableRuns(),
		"Overview": draw(r.profile(), r.primalGaps()), "Traces": traces, "Partial": len(r.groups) > mostTraces, "Most": mostTraces,
	})
}
