package tsptw

import (
	"fmt"
	"strings"
	"text/tabwriter"
)

func describe(in *Instance, s Solution) (string, map[string]any) {
	visits := in.schedule(s)
	var b strings.Builder
	ids := make([]string, len(s.Tour))
	for k, node := range s.Tour {
		ids[k] = in.id(node)
	}
	fmt.Fprintf(&b, "tour       %s %s\n\n", strings.Join(ids, " "), in.id(0))
	w := tabwriter.NewWriter(&b, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(w, "node\topens\tcloses\tarrival\twait\tstart\tslack\t")
	for _, v := range visits {
		fmt.Fprintf(w, "%s\t%s\t%s\t%.2f\t%.2f\t%.2f\t%.2f\t\n", v.ID, clockText(in.Earliest[v.Node]), clockText(in.Latest[v.Node]), v.Arrival, v.Wait, v.Start, v.Slack)
	}
	_ = w.Flush() // a Builder never fails
	return b.String(), map[string]any{"ids": ids, "schedule": visits, "return": visits[len(visits)-1].Arrival}
}
