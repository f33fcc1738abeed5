package carseq

import (
	"fmt"
	"strings"
	"sync"
	"text/tabwriter"
)

func describe(in *Instance, s Solution) (string, map[string]any) {
	// On a huge day each half takes long enough to delay a stop.
	var cars []Car
	var now []int
	var wg sync.WaitGroup
	wg.Go(func() {
		cars, _ = in.carsOf(s) // the evaluator has accepted it
		now = in.violations(cars)
	})
	d, before := in.day(), in.violations(in.Cars)
	least := d.LowerBounds()
	wg.Wait()
	levels, given, bounds := in.levelsWith(cars, now), in.levelsWith(in.Cars, before), make([]int, len(in.weights()))
	var b strings.Builder
	w := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, "level\t\tthis order\tthe file's order\tlower bound")
	for level, o := range in.Objectives {
		bounds[level] = least[d.Levels[level].Kind]
		fmt.Fprintf(w, "%d\t%s\t%d\t%d\t%d\n", level+1, o, levels[level], given[level], bounds[level])
	}
	fmt.Fprintln(w, "\noption\tratio\tpriority\tcars\tviolations\tin the file's order")
	violations, counts := map[string]int{}, d.OptionCounts()
	for o, option := range in.Options {
		priority := "low"
		if option.High {
			priority = "high"
		}
		violations[option.Name] = now[o]
		fmt.Fprintf(w, "%s\t%d/%d\t%s\t%d\t%d\t%d\n", option.Name, option.N, option.P, priority, counts[o], now[o], before[o])
	}
	_ = w.Flush() // a Builder never fails
	const shown = 200
	if len(cars) <= shown {
		fmt.Fprintf(&b, "\nsequence   %s\n", strings.Join(s.Sequence, " "))
	} else {
		fmt.Fprintf(&b, "\nsequence   %s ...; -o FILE.csv writes all %d cars\n", strings.Join(s.Sequence[:4], " "), len(cars))
	}
	return b.String(), map[string]any{"levels": levels, "given_levels": given, "level_bounds": bounds, "violations": violations}
}
