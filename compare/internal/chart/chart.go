// Package chart draws step functions over a logarithmic axis, as SVG.
package chart

import (
	"cmp"
	"fmt"
	"html"
	"math"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Point is a place in the chart's own units.
type Point struct{ X, Y float64 }

// Series holds each point's height until the next, and the last until End.
type Series struct {
	// Name, if set, lists the series in the legend.
	Name   string
	Points []Point
	End    float64
	Color  string
	Width  float64
	// Dashes is an SVG dash pattern, and Dot marks the end.
	Dashes string
	Dot    bool
	// Lift moves the line by so many pixels, up and to the left, to show it beside
	// others of the same value.
	Lift float64
}

// Range is the part of an axis that holds the data. The chart leaves room round it,
// so that no line lies on the frame.
type Range struct{ Low, High float64 }

// Chart is one set of axes. Its Height is without the legend.
type Chart struct {
	Title, XLabel, YLabel string
	Width, Height         float64
	X, Y                  Range
	Series                []Series
}

const (
	top, right, bottom = 24.0, 10.0, 38.0
	// room is the space inside the frame, and letter the width of a character.
	room, letter = 14.0, 6.4
	legendLine   = 17.0
)

// Color returns the i-th of the colours of Okabe and Ito, without their yellow,
// which cannot be seen as a line.
func Color(i int) string {
	colors := []string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#444444"}
	return colors[i%len(colors)]
}

// Dashes returns the i-th pattern, for print without colour.
func Dashes(i int) string { return []string{"", "7 3", "2 2.5", "9 3 2 3"}[i%4] }

// escape also drops what XML cannot hold from a name out of a user's file.
func escape(s string) string {
	return html.EscapeString(strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) {
			return ' '
		}
		return r
	}, s))
}

func width(s string) float64 { return letter * float64(utf8.RuneCountInString(s)) }

type canvas struct {
	strings.Builder
	*Chart
	left float64
}

func (c *canvas) printf(format string, args ...any) { fmt.Fprintf(c, format, args...) }

func (c *canvas) text(x, y float64, attributes, s string) {
	c.printf(`<text x="%.1f" y="%.1f" %s>%s</text>`, x, y, attributes, escape(s))
}

func (c *canvas) x(value float64) float64 {
	share := math.Log(max(value, c.X.Low)/c.X.Low) / math.Log(c.X.High/c.X.Low)
	return c.left + room + share*(c.Width-right-c.left-2*room)
}

// y keeps a value that is off the scale just out of sight.
func (c *canvas) y(value float64) float64 {
	share := min(max((value-c.Y.Low)/(c.Y.High-c.Y.Low), -1), 2)
	return c.Height - bottom - room - share*(c.Height-bottom-top-2*room)
}

// SVG returns the chart as a document that can also stand within HTML.
func (chart *Chart) SVG() string {
	c := &canvas{Chart: chart, left: 36}
	yTicks := roundTicks(c.Y)
	for _, value := range yTicks {
		c.left = max(c.left, 26+width(tickLabel(value)))
	}
	c.axes(yTicks)
	w, h := c.Width-right-c.left, c.Height-bottom-top
	// An inner svg element clips what it holds.
	c.printf(`<svg x="%.1f" y="%.1f" width="%.1f" height="%.1f" viewBox="%.1[1]f %.1[2]f %.1[3]f %.1[4]f">`, c.left, top, w, h)
	for _, s := range c.Series {
		c.steps(s)
	}
	c.printf(`</svg><rect x="%.1f" y="%.1f" width="%.1f" height="%.1f" fill="none" stroke="#888"/>`, c.left, top, w, h)
	height := c.legend()
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" role="img" width="%.0f" height="%.0f" viewBox="0 0 %.0[1]f %.0[2]f" `+
		`font-family="Helvetica, Arial, sans-serif" font-size="11" fill="#222"><title>%[3]s</title>%[4]s</svg>`, c.Width, height, escape(c.Title), c.String())
}

func (c *canvas) axes(yTicks []float64) {
	const centred = `text-anchor="middle"`
	middle, floor := (c.left+c.Width-right)/2, c.Height-bottom
	title := `font-size="12" font-weight="bold" ` + centred
	if space := c.Width - right - c.left; 1.05*width(c.Title) > space {
		title += fmt.Sprintf(` textLength="%.0f" lengthAdjust="spacingAndGlyphs"`, space)
	}
	c.text(middle, top-8, title, c.Title)
	for _, value := range yTicks {
		c.printf(`<path d="M%.1f %.1fH%.1f" stroke="#eee"/>`, c.left, c.y(value), c.Width-right)
		c.text(c.left-5, c.y(value)+4, `text-anchor="end"`, tickLabel(value))
	}
	for _, value := range logTicks(c.X, int((c.Width-c.left)/42)) {
		c.printf(`<path d="M%.1f %.1fV%.1f" stroke="#eee"/>`, c.x(value), top, floor)
		c.text(c.x(value), floor+14, centred, tickLabel(value))
	}
	c.text(middle, floor+30, centred, c.XLabel)
	c.text(-(top+floor)/2, 12, centred+` transform="rotate(-90)"`, c.YLabel)
}

func (s Series) stroke() string {
	return fmt.Sprintf(`fill="none" stroke="%s" stroke-width="%g" stroke-dasharray="%s"`, s.Color, s.Width, cmp.Or(s.Dashes, "none"))
}

func (c *canvas) steps(s Series) {
	if len(s.Points) == 0 {
		return
	}
	// Of the steps before the axis starts, only the last can be seen.
	for len(s.Points) > 1 && s.Points[1].X <= c.X.Low {
		s.Points = s.Points[1:]
	}
	y := c.y(s.Points[0].Y) - s.Lift
	c.printf(`<path %s d="M%.1f %.1f`, s.stroke(), c.x(s.Points[0].X)-s.Lift, y)
	for _, p := range s.Points[1:] {
		if next := c.y(p.Y) - s.Lift; math.Abs(next-y) >= 0.1 {
			y = next
			c.printf("H%.1fV%.1f", c.x(p.X)-s.Lift, y)
		}
	}
	end := c.x(s.End) - s.Lift
	c.printf(`H%.1f"/>`, end)
	if s.Dot {
		c.printf(`<circle cx="%.1f" cy="%.1f" r="%.1f" fill="%s"/>`, end, y, 1.2+s.Width, s.Color)
	}
}

// legend goes under the chart, where it hides nothing. It returns the whole height.
func (c *canvas) legend() float64 {
	const swatch = 26
	x, y, height := c.left, c.Height+8, c.Height
	for _, s := range c.Series {
		if s.Name == "" {
			continue
		}
		needed := swatch + width(s.Name) + 14
		if x > c.left && x+needed > c.Width {
			x, y = c.left, y+legendLine
		}
		c.printf(`<path %s d="M%.1f %.1fh%d"/>`, s.stroke(), x, y, swatch)
		c.text(x+swatch+5, y+4, "", s.Name)
		x, height = x+needed, y+legendLine/2
	}
	return height
}
