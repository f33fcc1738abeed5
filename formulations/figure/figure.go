// Package figure describes pictures as plain data, so that a problem can have a
// plot without linking the code that draws it.
package figure

import (
	"image/color"
	"math"
)

// Figure is a grid of panels. Its size is in points.
type Figure struct {
	Width, Height float64
	// Rows holds the panels, side by side within a row.
	Rows [][]Panel
}

// Panel is one set of axes, which cover all its shapes.
type Panel struct {
	Title, XLabel, YLabel string
	// Map hides the axes, and keeps x and y to one scale.
	Map  bool
	LogX bool
	// YNames, if set, label y = 0, 1, 2 and so on.
	YNames []string
	// Shapes are drawn in order.
	Shapes []Shape
}

// XY is a point in a panel's own units.
type XY struct{ X, Y float64 }

// Shape is a polygon if it has a Fill, and otherwise a line through its points.
// With Dot or Text, it is that mark at each point.
type Shape struct {
	Points       []XY
	Fill, Stroke color.Color
	// Width is that of the stroke, and Dot the radius of the marks, in points.
	Width, Dot float64
	Text       string
	// Offset moves the text or shape from its points, in points.
	Offset XY
	// Dashes, if set, gives the lengths of the stroke's dashes and gaps in turn, in points.
	Dashes []float64
	// Legend, if set, lists the shape under this name.
	Legend string
}

// Add appends shapes.
func (p *Panel) Add(shapes ...Shape) { p.Shapes = append(p.Shapes, shapes...) }

// Line returns a line through points.
func Line(c color.Color, width float64, points ...XY) Shape {
	return Shape{Points: points, Stroke: c, Width: width}
}

// Box returns a filled rectangle.
func Box(c color.Color, x0, y0, x1, y1 float64) Shape {
	return Shape{Points: []XY{{x0, y0}, {x1, y0}, {x1, y1}, {x0, y1}}, Fill: c}
}

// Label returns text centred on a point.
func Label(c color.Color, at XY, text string) Shape {
	return Shape{Points: []XY{at}, Fill: c, Text: text}
}

// Arc returns points on a circle, from one angle to another in radians.
func Arc(center XY, radius, from, to float64) []XY {
	steps := int(math.Abs(to-from)*8*math.Sqrt(max(radius, 1))) + 1
	points := make([]XY, steps+1)
	for i := range points {
		sin, cos := math.Sincos(from + (to-from)*float64(i)/float64(steps))
		points[i] = XY{center.X + radius*cos, center.Y + radius*sin}
	}
	return points
}

// Named returns the shape with a legend entry.
func (s Shape) Named(legend string) Shape {
	s.Legend = legend
	return s
}

// Colours that every plot shares.
var (
	Ink   color.Color = color.RGBA{0x22, 0x22, 0x22, 0xff}
	Muted color.Color = color.RGBA{0xbb, 0xbb, 0xbb, 0xff}
	Alert color.Color = color.RGBA{0xd5, 0x1e, 0x1e, 0xff}
)

// Series returns the i-th of a run of distinct colours. It starts with the
// palette of Okabe and Ito, for readers who are colour-blind.
func Series(i int) color.Color {
	palette := [...]uint32{0x0072b2, 0xe69f00, 0x009e73, 0xcc79a7, 0x56b4e9, 0xd55e00, 0xf0e442, 0x555555}
	rgb := palette[i%len(palette)]
	base := color.RGBA{uint8(rgb >> 16), uint8(rgb >> 8), uint8(rgb), 0xff}
	switch i / len(palette) {
	case 0:
		return base
	case 1:
		return Mix(base, color.White, 0.6)
	case 2:
		return Mix(base, color.Black, 0.5)
	}
	// Steps of irrational length never come back to a colour.
	channel := func(step float64) uint8 { return uint8(40 + 200*math.Mod(float64(i)*step, 1)) }
	return color.RGBA{channel(0.8191725134), channel(0.6710436067), channel(0.5497004779), 0xff}
}

// Mix returns the colour a fraction t of the way from a to b.
func Mix(a, b color.Color, t float64) color.Color {
	t = min(max(t, 0), 1)
	ar, ag, ab, _ := a.RGBA()
	br, bg, bb, _ := b.RGBA()
	channel := func(x, y uint32) uint8 { return uint8(((1-t)*float64(x) + t*float64(y)) / 257) }
	return color.RGBA{channel(ar, br), channel(ag, bg), channel(ab, bb), 0xff}
}
