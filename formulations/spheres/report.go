package spheres

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"

	"github.com/milp/milp/formulations/figure"
	"github.com/milp/milp/formulations/spheres/internal/pack"
)

// touching is how near counts as a contact in a report.
const touching = 1e-6

func describe(in *Instance, s Solution) (string, map[string]any) {
	radius, _ := in.Evaluate(s) // it has been accepted
	density, contacts, outer := float64(in.N)/(radius*radius*radius), len(pack.NearPairs(slices.Concat(s.Centers...), 2+touching)), 0
	for _, c := range s.Centers {
		if length(c)+1 > radius-touching {
			outer++
		}
	}
	var b strings.Builder
	fmt.Fprintf(&b, "radius     %v\ndensity    %.6f\ncontacts   %d between spheres, %d with the container\n", radius, density, contacts, outer)
	const shown = 20
	if in.N <= shown {
		b.WriteString("centres\n" + rows(s, "  %v %v %v\n"))
	} else {
		b.WriteString("centres    -o FILE.csv or -o FILE.xyz writes them\n")
	}
	return b.String(), map[string]any{"radius": radius, "density": density, "contacts": contacts, "container_contacts": outer}
}

// rows prints every digit, since a rounded packing may overlap.
func rows(s Solution, format string) string {
	var b strings.Builder
	for _, c := range s.Centers {
		fmt.Fprintf(&b, format, c[0], c[1], c[2])
	}
	return b.String()
}

// plot draws the packing, and beside it the far half alone, to show the inside.
func plot(in *Instance, s Solution) figure.Figure {
	radius, _ := in.Evaluate(s) // it has been accepted
	farFirst := slices.SortedFunc(slices.Values(s.Centers), func(a, b []float64) int { return cmp.Compare(a[2], b[2]) })
	view := func(title string, nearest float64) figure.Panel {
		panel := figure.Panel{Title: title, Map: true}
		panel.Add(figure.Shape{Points: figure.Arc(figure.XY{}, radius, 0, 2*math.Pi), Fill: color.Gray{Y: 0xf4}, Stroke: figure.Ink, Width: 1},
			figure.Shape{Fill: figure.Series(0), Legend: "outer layer"}, figure.Shape{Fill: figure.Series(1), Legend: "inside"})
		for _, c := range farFirst {
			// In a large packing, only spheres near the visible surface can be seen.
			if front := min(nearest, math.Sqrt(max(radius*radius-c[0]*c[0]-c[1]*c[1], 0))); c[2] <= nearest && c[2] > front-8 {
				base := figure.Series(0)
				if length(c) < radius-2 {
					base = figure.Series(1)
				}
				panel.Add(ball(figure.XY{X: c[0], Y: c[1]}, figure.Mix(base, color.Black, 0.5*(min(nearest, radius)-c[2])/(2*radius)), in.N)...)
			}
		}
		return panel
	}
	return figure.Figure{Width: 800, Height: 430, Rows: [][]figure.Panel{{
		view(fmt.Sprintf("%d spheres in a radius of %.7g", in.N, radius), math.Inf(1)), view("with the near half taken away", 0.5),
	}}}
}

// ball shades a disc with smaller and lighter ones, towards a light at the upper left.
func ball(at figure.XY, base color.Color, count int) []figure.Shape {
	discs := make([]figure.Shape, min(max(2000/count, 5), 16))
	for k := range discs {
		t := float64(k) / float64(len(discs))
		shade := figure.Mix(figure.Mix(base, color.Black, 0.45-1.2*t), color.White, 1.3*(t-0.4))
		discs[k] = figure.Shape{Points: figure.Arc(figure.XY{X: at.X - 0.35*t, Y: at.Y + 0.35*t}, 1-t, 0, 2*math.Pi), Fill: shade}
	}
	return discs
}
