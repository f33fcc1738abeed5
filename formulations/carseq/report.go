package carseq

import (
	"encoding/csv"
	"fmt"
	"image/color"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/milp/milp/formulations/figure"
	"github.com/milp/milp/internal/textin"
)

func describe(in *Instance, s Solution) (string, map[string]any) {
	cars, _ := in.carsOf(s) // the evaluator has accepted it
	d := in.day()
	levels, given, bounds := in.levels(cars), in.levels(in.Cars), make([]int, len(in.weights()))
	var b strings.Builder
	w := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, "level\t\tthis order\tthe file's order\tlower bound")
	least := d.LowerBounds()
	for level, o := range in.Objectives {
		bounds[level] = least[d.Levels[level].Kind]
		fmt.Fprintf(w, "%d\t%s\t%d\t%d\t%d\n", level+1, o, levels[level], given[level], bounds[level])
	}
	fmt.Fprintln(w, "\noption\tratio\tpriority\tcars\tviolations\tin the file's order")
	violations := map[string]int{}
	for o, option := range in.Options {
		priority, count := "low", 0
		if option.High {
			priority = "high"
		}
		for _, car := range cars {
			if car.Has[o] {
				count++
			}
		}
		violations[option.Name] = in.violations(cars, o)
		fmt.Fprintf(w, "%s\t%d/%d\t%s\t%d\t%d\t%d\n", option.Name, option.N, option.P, priority, count, violations[option.Name], in.violations(in.Cars, o))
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

func writeCSV(w io.Writer, in *Instance, s Solution) error {
	cars, err := in.carsOf(s)
	if err != nil {
		return err
	}
	rows := [][]string{{"SeqRank", "Ident", "Paint Color"}}
	for _, o := range in.Options {
		rows[0] = append(rows[0], textin.Inert(o.Name))
	}
	for i, car := range cars {
		row := []string{strconv.Itoa(i + 1), textin.Inert(car.Ident), textin.Inert(car.Color)}
		for _, has := range car.Has {
			row = append(row, map[bool]string{false: "0", true: "1"}[has])
		}
		rows = append(rows, row)
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// plot draws the line in strips, each with a row for the colours and for each option.
func plot(in *Instance, s Solution) figure.Figure {
	cars, _ := in.carsOf(s) // the evaluator has accepted it
	strips := min((len(cars)+399)/400, 6)
	perStrip := (len(cars) + strips - 1) / strips
	f := figure.Figure{Width: 1000, Height: float64(strips * (100 + 12*(len(in.Options)+1)))}
	names, colors := make([]string, len(in.Options)+1), in.day().Colors
	excess := make([][]int, len(in.Options))
	for o, option := range in.Options {
		names[len(in.Options)-1-o], excess[o] = fmt.Sprintf("%s %d/%d", option.Name, option.N, option.P), in.excess(cars, o)
	}
	if !in.CSPLib {
		names[len(in.Options)] = "colour"
	}
	shade := map[bool]color.Color{true: figure.Ink, false: figure.Mix(figure.Ink, color.White, 0.55)}
	for from := 0; from < len(cars); from += perStrip {
		to := min(from+perStrip, len(cars))
		panel := figure.Panel{Title: fmt.Sprintf("cars %d to %d; levels %v", from+1, to, in.levels(cars)), YNames: names}
		panel.Add(figure.Box(color.White, float64(from)+0.5, -0.5, float64(from+perStrip)+0.5, float64(len(in.Options))-0.5))
		cell := func(c color.Color, i, row int) {
			panel.Add(figure.Box(c, float64(i)+0.5, float64(row)-0.4, float64(i)+1.5, float64(row)+0.4))
		}
		for i := from; i < to; i++ {
			if !in.CSPLib {
				cell(figure.Series(slices.Index(colors, cars[i].Color)), i, len(in.Options))
			}
			for o, option := range in.Options {
				if cars[i].Has[o] && excess[o][i] > 0 {
					cell(figure.Alert, i, len(in.Options)-1-o)
				} else if cars[i].Has[o] {
					cell(shade[option.High], i, len(in.Options)-1-o)
				}
			}
		}
		panel.Add(figure.Shape{Fill: shade[true], Legend: "high priority"}, figure.Shape{Fill: shade[false], Legend: "low priority"},
			figure.Shape{Fill: figure.Alert, Legend: "one too many in its window"})
		f.Rows = append(f.Rows, []figure.Panel{panel})
	}
	return f
}
