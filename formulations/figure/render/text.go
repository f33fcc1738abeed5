package render

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
	"gonum.org/v1/plot/font"

	"github.com/milp/milp/formulations/figure"
)

// withTexts returns a copy of a panel in which every text has been through a function.
func withTexts(panel figure.Panel, f func(string) string) figure.Panel {
	panel.Title, panel.XLabel, panel.YLabel = f(panel.Title), f(panel.XLabel), f(panel.YLabel)
	panel.YNames, panel.Shapes = slices.Clone(panel.YNames), slices.Clone(panel.Shapes)
	for y, name := range panel.YNames {
		panel.YNames[y] = f(name)
	}
	for i := range panel.Shapes {
		if s := &panel.Shapes[i]; s.Text != "" || s.Legend != "" {
			s.Text, s.Legend = f(s.Text), f(s.Legend)
		}
	}
	return panel
}

// printable drops what XML cannot hold from a name out of a user's file.
func printable(s string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) {
			return ' '
		}
		return r
	}, s)
}

// drawable spells out the characters that the font lacks, as in <U+5929>, so that
// names in a PNG stay apart. An SVG leaves them to the viewer's fonts.
func drawable(s string) string {
	face := font.DefaultCache.Lookup(textStyle(10, nil).Font, 10).Face
	var b strings.Builder
	for _, r := range norm.NFC.String(printable(s)) {
		if glyph, err := face.GlyphIndex(nil, r); err == nil && glyph != 0 {
			b.WriteRune(r)
		} else {
			fmt.Fprintf(&b, "<%U>", r)
		}
	}
	return b.String()
}
