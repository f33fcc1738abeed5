package carseq

import (
	"fmt"
	"image/color"
	"slices"
	"strings"

	"github.com/milp/milp/formulations/figure"
)

const (
	// mostDrawn is the most cars that can be told apart in a plot.
	mostDrawn = 6000
	// mostInKey is the most paints that a strip's key names.
	mostInKey = 40
)

// plot draws the line in strips, each with a row for the paint and for each option.
func plot(in *Instance, s Solution) figure.Figure {
	cars, _ := in.carsOf(s) // the evaluator has accepted it
	drawn := min(len(cars), mostDrawn)
	strips := min((drawn+399)/400, 6)
	perStrip := (drawn + strips - 1) / strips
	names, paints := make([]string, len(in.Options)+1), in.day().Colors
	over := map[[2]int]bool{}
	in.windows(cars[:drawn], func(o int, excess []int) {
		for w, by := range excess {
			if by > 0 {
				over[[2]int{o, w}] = true
			}
		}
	})
	for o, option := range in.Options {
		names[len(in.Options)-1-o] = fmt.Sprintf("%s: at most %d in %d", option.Name, option.N, option.P)
	}
	if !in.CSPLib {
		names[len(in.Options)] = "paint"
	}
	f := figure.Figure{Width: 1000, Height: float64(strips * (100 + 12*len(names) + 14*(min(len(paints), mostInKey)/10)))}
	shade := map[bool]color.Color{true: figure.Ink, false: figure.Mix(figure.Ink, color.White, 0.55)}
	for from := 0; from < drawn; from += perStrip {
		to := min(from+perStrip, drawn)
		panel := figure.Panel{Title: fmt.Sprintf("cars %d to %d", from+1, to), YNames: names}
		if from == 0 {
			panel.Title = fmt.Sprintf("%s, of %d with %s", panel.Title, len(cars), in.score(cars))
		}
		panel.Add(figure.Box(color.White, float64(from)+0.5, -0.5, float64(from+perStrip)+0.5, float64(len(in.Options))-0.5))
		cell := func(c color.Color, i, row int) {
			panel.Add(figure.Box(c, float64(i)+0.5, float64(row)-0.4, float64(i)+1.5, float64(row)+0.4))
		}
		for i := from; i < to; i++ {
			if !in.CSPLib {
				cell(figure.Series(slices.Index(paints, cars[i].Color)), i, len(in.Options))
			}
			for o, option := range in.Options {
				if cars[i].Has[o] && over[[2]int{o, i}] {
					cell(figure.Alert, i, len(in.Options)-1-o)
				} else if cars[i].Has[o] {
					cell(shade[option.High], i, len(in.Options)-1-o)
				}
			}
		}
		if in.CSPLib {
			panel.Add(figure.Shape{Fill: shade[true], Legend: "has the option"})
		} else {
			panel.Add(figure.Shape{Fill: shade[true], Legend: "high priority"}, figure.Shape{Fill: shade[false], Legend: "low priority"})
		}
		panel.Add(figure.Shape{Fill: figure.Alert, Legend: "one too many in its window"})
		if !in.CSPLib {
			panel.Add(paintKey(paints, cars[from:to])...)
		}
		f.Rows = append(f.Rows, []figure.Panel{panel})
	}
	return f
}

// paintKey names the paints of some cars, in the order in which they come.
func paintKey(paints []string, cars []Car) (key []figure.Shape) {
	named := map[string]bool{}
	for _, car := range cars {
		if !named[car.Color] && len(key) < mostInKey {
			named[car.Color] = true
			key = append(key, figure.Shape{Fill: figure.Series(slices.Index(paints, car.Color)), Legend: "paint " + car.Color})
		}
	}
	return key
}

// score says an order's levels in words.
func (in *Instance) score(cars []Car) string {
	nouns := map[Objective]string{HighPriority: "high-priority violation", LowPriority: "low-priority violation", ColorChanges: "colour change"}
	levels, parts := in.levels(cars), make([]string, len(in.Objectives))
	for level, o := range in.Objectives {
		if in.CSPLib {
			nouns[o] = "violation"
		}
		parts[level] = fmt.Sprint(levels[level], " ", nouns[o])
		if levels[level] != 1 {
			parts[level] += "s"
		}
	}
	return strings.Join(parts, ", ")
}
