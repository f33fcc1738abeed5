package solfile

import (
	"encoding/xml"
	"io"
	"strings"

	"github.com/milp/milp/internal/textin"
)

// parseCPLEX reads the first solution of an XML file, which in a pool is the best.
func parseCPLEX(lines []textin.Line) (l listing, err error) {
	var text strings.Builder
	for _, line := range lines {
		text.WriteString(line.Text + "\n")
	}
	d := xml.NewDecoder(strings.NewReader(text.String()))
	// The text is UTF-8 by now, whatever it declares.
	d.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	for {
		token, err := d.Token()
		number, _ := d.InputPos()
		place := lines[min(number, len(lines))-1]
		if err != nil {
			return l, place.Errorf("this is not a whole CPLEXSolution with its variables: %w", err)
		}
		switch element := token.(type) {
		case xml.EndElement:
			if element.Name.Local == "CPLEXSolution" && len(l.entries) > 0 {
				return l, nil
			}
		case xml.StartElement:
			if element.Name.Local != "variable" {
				continue
			}
			e := entry{value: place, index: -1}
			e.value.Text = ""
			for _, attribute := range element.Attr {
				switch attribute.Name.Local {
				case "name":
					e.name = attribute.Value
				case "value":
					e.value.Text = attribute.Value
				}
			}
			if e.name == "" {
				return l, malformed(place)
			}
			l.entries = append(l.entries, e)
		}
	}
}
