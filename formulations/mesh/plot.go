package mesh

import (
	"fmt"
	"image/color"
	"strconv"

	"github.com/milp/milp/formulations/figure"
)

// mostSquares is how many fit along a side. A larger grid is drawn in blocks of cells.
const mostSquares = 150

// square sums up a block of cells.
type square struct{ handicap, inside, chosen float64 }

func squaresOf(in *Instance, s Solution, block int) map[[2]int]square {
	squares, chosen := map[[2]int]square{}, chosenIn(in, s)
	for i, row := range in.Ha {
		for j := range row {
			if in.inside(i, j) {
				at := [2]int{i / block, j / block}
				sq := squares[at]
				sq.handicap, sq.inside = sq.handicap+in.Ha[i][j]+in.Hp[i][j], sq.inside+1
				if chosen(i, j) {
					sq.chosen++
				}
				squares[at] = sq
			}
		}
	}
	return squares
}

// plot outlines the region on a heat map of Ha + Hp, which is white at the threshold.
func plot(in *Instance, s Solution) figure.Figure {
	rows, columns := len(in.Ha), len(in.Ha[0])
	block := (max(rows, columns) + mostSquares - 1) / mostSquares
	squares := squaresOf(in, s, block)
	chosen := func(i, j int) bool { sq := squares[[2]int{i, j}]; return sq.chosen > 0 && 2*sq.chosen >= sq.inside }
	_, ratio := in.means(s)
	panel := figure.Panel{Title: fmt.Sprintf("%d cells, with a ratio of %.4f", len(s.Cells), ratio), Map: true}
	least, most := in.Threshold, in.Threshold
	for _, sq := range squares {
		least, most = min(least, sq.handicap/sq.inside), max(most, sq.handicap/sq.inside)
	}
	heat := func(handicap float64) color.Color {
		if handicap > in.Threshold {
			return figure.Mix(color.White, figure.Series(5), 0.25+0.75*(handicap-in.Threshold)/(most-in.Threshold))
		}
		return figure.Mix(color.White, figure.Series(0), 0.6*(in.Threshold-handicap)/max(in.Threshold-least, 1e-300))
	}
	panel.Add(figure.Shape{Fill: heat(least), Legend: fmt.Sprintf("Ha + Hp = %.3g", least)},
		figure.Shape{Fill: color.White, Stroke: figure.Muted, Width: 0.5, Legend: fmt.Sprintf("%v, the threshold", in.Threshold)},
		figure.Shape{Fill: heat(most), Legend: fmt.Sprintf("%.3g", most)},
		figure.Box(color.Gray{Y: 0xd8}, 0, 0, float64(columns), -float64(rows)).Named("outside the territory"))
	// A cell's side is so many points.
	side, size := 560/float64(max(rows, columns)), float64(block)
	marks := figure.Shape{Fill: figure.Ink, Dot: min(side*size/7, 2.5), Legend: "chosen"}
	if block > 1 {
		marks.Legend = fmt.Sprintf("mostly chosen, of %d × %d cells", block, block)
	}
	var outline []figure.Shape
	for i := 0; i*block < rows; i++ {
		for j := 0; j*block < columns; j++ {
			x0, y0 := float64(j)*size, -float64(i)*size
			x1, y1 := min(x0+size, float64(columns)), max(y0-size, -float64(rows))
			if sq := squares[[2]int{i, j}]; sq.inside > 0 {
				panel.Add(figure.Box(heat(sq.handicap/sq.inside), x0, y0, x1, y1))
			}
			if !chosen(i, j) {
				continue
			}
			marks.Points = append(marks.Points, figure.XY{X: (x0 + x1) / 2, Y: (y0 + y1) / 2})
			corners := [...]figure.XY{{X: x0, Y: y0}, {X: x1, Y: y0}, {X: x1, Y: y1}, {X: x0, Y: y1}, {X: x0, Y: y0}}
			for k, step := range [...][2]int{{-1, 0}, {0, 1}, {1, 0}, {0, -1}} {
				if !chosen(i+step[0], j+step[1]) {
					outline = append(outline, figure.Line(figure.Ink, min(side*size/6, 2), corners[k], corners[k+1]))
				}
			}
		}
	}
	panel.Add(append(outline, marks)...)
	panel.Add(numbers(rows, columns, side)...)
	return figure.Figure{Width: max(side*float64(columns), 480) + 70, Height: side*float64(rows) + 110, Rows: [][]figure.Panel{{panel}}}
}

// numbers labels the rows and columns from 0, at a round step that leaves each room.
func numbers(rows, columns int, side float64) (labels []figure.Shape) {
	step := 1
	for k := 0; float64(step)*side < 12+4*float64(len(strconv.Itoa(columns-1))); k++ {
		step = step * [...]int{4, 5, 4}[k%3] / 2
	}
	for j := 0; j < columns; j += step {
		labels = append(labels, figure.Label(figure.Ink, figure.XY{X: float64(j) + 0.5, Y: 8 / side}, strconv.Itoa(j)))
	}
	for i := 0; i < rows; i += step {
		labels = append(labels, figure.Label(figure.Ink, figure.XY{X: -12 / side, Y: -float64(i) - 0.5}, strconv.Itoa(i)))
	}
	return labels
}
