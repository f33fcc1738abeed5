// Package render draws figures as SVG or PNG, with gonum/plot.
package render

import (
	"fmt"
	"image/color"
	"io"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/milp/milp/formulations/figure"
)

const margin = 10

// Write draws a figure. The extension is ".svg" or ".png".
func Write(w io.Writer, f figure.Figure, extension string) error {
	if extension != ".svg" && extension != ".png" {
		return fmt.Errorf("a figure can be drawn as .svg or .png, and not as %q", extension)
	}
	width, height := vg.Length(f.Width), vg.Length(f.Height)
	var canvas vg.CanvasWriterTo = vgsvg.New(width, height)
	if extension == ".png" {
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(120))}
	}
	legible := printable
	if extension == ".png" {
		legible = drawable
	}
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Path())
	for i, row := range f.Rows {
		tiles := draw.Tiles{Rows: len(f.Rows), Cols: len(row)}
		for j, panel := range row {
			drawPanel(draw.Crop(tiles.At(page, j, i), margin, -margin, margin, -margin), withTexts(panel, legible))
		}
	}
	_, err := canvas.WriteTo(w)
	return err
}

func textStyle(size vg.Length, c color.Color) text.Style {
	return text.Style{Color: c, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}, Handler: plot.DefaultTextHandler}
}

func drawPanel(c draw.Canvas, panel figure.Panel) {
	c = drawLegend(c, panel.Shapes)
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = panel.Title, panel.XLabel, panel.YLabel
	p.Title.Padding = 6
	p.Title.TextStyle.Font = textStyle(12, nil).Font
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font, axis.Tick.Marker = textStyle(10, nil).Font, textStyle(9, nil).Font, roundTicks{}
	}
	p.Add(shapes(panel.Shapes))
	if panel.LogX {
		p.X.Scale, p.X.Tick.Marker = plot.LogScale{}, logTicks{}
	}
	if panel.YNames != nil {
		var ticks plot.ConstantTicks
		for y, name := range panel.YNames {
			if name != "" {
				ticks = append(ticks, plot.Tick{Value: float64(y), Label: name})
			}
		}
		p.Y.Tick.Marker = ticks
	}
	if panel.Map {
		p.HideAxes()
		p.X.Padding, p.Y.Padding = 0, 0
		equalScales(p, p.DataCanvas(c).Size())
	}
	p.Draw(c)
}

func equalScales(p *plot.Plot, size vg.Point) {
	perPoint := 1.04 * max((p.X.Max-p.X.Min)/float64(size.X), (p.Y.Max-p.Y.Min)/float64(size.Y), 1e-9)
	for axis, length := range map[*plot.Axis]vg.Length{&p.X: size.X, &p.Y: size.Y} {
		middle, half := (axis.Min+axis.Max)/2, perPoint*float64(length)/2
		axis.Min, axis.Max = middle-half, middle+half
	}
}

// drawLegend puts the legend under the panel, where it hides nothing, and returns
// the room that is left.
func drawLegend(c draw.Canvas, all []figure.Shape) draw.Canvas {
	const swatch, lineHeight = 18, 14
	style := textStyle(9, figure.Ink)
	style.YAlign = text.YCenter
	var entries []figure.Shape
	var places []vg.Point
	var at vg.Point
	for _, s := range all {
		if s.Legend == "" {
			continue
		}
		width := swatch + style.Width(s.Legend) + 16
		if at.X > 0 && at.X+width > c.Size().X {
			at = vg.Point{Y: at.Y + lineHeight}
		}
		entries, places = append(entries, s), append(places, at)
		at.X += width
	}
	if entries == nil {
		return c
	}
	for i, s := range entries {
		x, y := c.Min.X+places[i].X, c.Min.Y+at.Y-places[i].Y+lineHeight/2
		switch {
		case s.Dot > 0:
			s.Dot = min(max(s.Dot, 1.5), 4)
			drawShape(c, s, []vg.Point{{X: x + swatch/2, Y: y}})
		case s.Fill != nil:
			drawShape(c, s, []vg.Point{{X: x, Y: y - 4}, {X: x + swatch, Y: y - 4}, {X: x + swatch, Y: y + 4}, {X: x, Y: y + 4}})
		default:
			drawShape(c, s, []vg.Point{{X: x, Y: y}, {X: x + swatch, Y: y}})
		}
		c.FillText(style, vg.Point{X: x + swatch + 4, Y: y}, s.Legend)
	}
	return draw.Crop(c, 0, 0, at.Y+lineHeight+4, 0)
}

type shapes []figure.Shape

func (all shapes) DataRange() (xmin, xmax, ymin, ymax float64) {
	xmin, xmax, ymin, ymax = math.Inf(1), math.Inf(-1), math.Inf(1), math.Inf(-1)
	for _, s := range all {
		for _, p := range s.Points {
			xmin, xmax, ymin, ymax = min(xmin, p.X), max(xmax, p.X), min(ymin, p.Y), max(ymax, p.Y)
		}
	}
	if xmin > xmax {
		return 1, 2, 0, 1
	}
	return xmin, xmax, ymin, ymax
}

func (all shapes) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	for _, s := range all {
		points := make([]vg.Point, len(s.Points))
		for i, at := range s.Points {
			points[i] = vg.Point{X: x(at.X) + vg.Length(s.Offset.X), Y: y(at.Y) + vg.Length(s.Offset.Y)}
		}
		if len(points) > 0 {
			drawShape(c, s, points)
		}
	}
}

func drawShape(c draw.Canvas, s figure.Shape, points []vg.Point) {
	switch {
	case s.Text != "":
		style := textStyle(8, s.Fill)
		style.XAlign, style.YAlign = text.XCenter, text.YCenter
		for _, at := range points {
			c.FillText(style, at, s.Text)
		}
		return
	case s.Dot > 0:
		for _, at := range points {
			c.DrawGlyphNoClip(draw.GlyphStyle{Color: s.Fill, Radius: vg.Length(s.Dot), Shape: draw.CircleGlyph{}}, at)
		}
		return
	case s.Fill != nil:
		c.FillPolygon(s.Fill, points)
		points = append(points, points[0])
	}
	if s.Stroke != nil {
		style := draw.LineStyle{Color: s.Stroke, Width: vg.Length(s.Width)}
		for _, length := range s.Dashes {
			style.Dashes = append(style.Dashes, vg.Length(length))
		}
		c.StrokeLines(style, points)
	}
}
