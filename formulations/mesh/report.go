package mesh

import (
	"fmt"
	"image/color"
	"strings"

	"github.com/milp/milp/formulations/figure"
)

func chosenSet(s Solution) map[[2]int]bool {
	chosen := map[[2]int]bool{}
	for _, cell := range s.Cells {
		chosen[[2]int(cell)] = true
	}
	return chosen
}

func describe(in *Instance, s Solution) (string, map[string]any) {
	ratio, _ := in.ratio(s).Float64()
	slope, _ := weightedMean(in.Hp, in.Cp, s).Float64()
	var b strings.Builder
	fmt.Fprintf(&b, "cells      %d (#), in a grid of %d rows and %d columns\nratio      %.6f (slope %.6f + altitude %.6f), for a threshold of %v\n\n",
		len(s.Cells), len(in.Ha), len(in.Ha[0]), ratio, slope, ratio-slope, in.Threshold)
	chosen := chosenSet(s)
	for i, row := range in.Ha {
		for j := range row {
			switch {
			case chosen[[2]int{i, j}]:
				b.WriteByte('#')
			case in.inside(i, j):
				b.WriteByte('.')
			default:
				b.WriteByte(' ')
			}
		}
		b.WriteByte('\n')
	}
	return b.String(), map[string]any{"ratio": ratio, "slope_mean": slope, "altitude_mean": ratio - slope}
}

// plot outlines the region on a heat map of Ha + Hp, which is white at the threshold.
func plot(in *Instance, s Solution) figure.Figure {
	g, chosen := in.territory(), chosenSet(s)
	ratio, _ := in.ratio(s).Float64()
	panel := figure.Panel{Title: fmt.Sprintf("%d cells, with a ratio of %.4f", len(s.Cells), ratio), Map: true}
	least, most := in.Threshold, in.Threshold
	for _, cell := range g.Cells {
		least, most = min(least, cell.H[0]+cell.H[1]), max(most, cell.H[0]+cell.H[1])
	}
	heat := func(handicap float64) color.Color {
		if handicap > in.Threshold {
			return figure.Mix(color.White, figure.Series(5), 0.25+0.75*(handicap-in.Threshold)/(most-in.Threshold))
		}
		return figure.Mix(color.White, figure.Series(0), 0.6*(in.Threshold-handicap)/max(in.Threshold-least, 1e-300))
	}
	rows, columns := float64(len(in.Ha)), float64(len(in.Ha[0]))
	panel.Add(figure.Shape{Fill: heat(least), Legend: fmt.Sprintf("Ha + Hp = %.3g", least)},
		figure.Shape{Fill: color.White, Stroke: figure.Muted, Width: 0.5, Legend: fmt.Sprintf("%v, the threshold", in.Threshold)},
		figure.Shape{Fill: heat(most), Legend: fmt.Sprintf("%.3g", most)},
		figure.Box(color.Gray{Y: 0xd8}, 0, 0, columns, -rows).Named("outside the territory"))
	side := 560 / max(rows, columns)
	var marks []figure.XY
	var outline []figure.Shape
	for _, cell := range g.Cells {
		x, y := float64(cell.Column), -float64(cell.Row)
		panel.Add(figure.Box(heat(cell.H[0]+cell.H[1]), x, y, x+1, y-1))
		if !chosen[[2]int{cell.Row, cell.Column}] {
			continue
		}
		marks = append(marks, figure.XY{X: x + 0.5, Y: y - 0.5})
		corners := [...]figure.XY{{X: x, Y: y}, {X: x + 1, Y: y}, {X: x + 1, Y: y - 1}, {X: x, Y: y - 1}, {X: x, Y: y}}
		for k, step := range [...][2]int{{-1, 0}, {0, 1}, {1, 0}, {0, -1}} {
			if !chosen[[2]int{cell.Row + step[0], cell.Column + step[1]}] {
				outline = append(outline, figure.Line(figure.Ink, min(side/6, 2), corners[k], corners[k+1]))
			}
		}
	}
	panel.Add(append(outline, figure.Shape{Points: marks, Fill: figure.Ink, Dot: min(side/7, 2.5), Legend: "chosen"})...)
	return figure.Figure{Width: max(side*columns, 480) + 40, Height: side*rows + 90, Rows: [][]figure.Panel{{panel}}}
}
