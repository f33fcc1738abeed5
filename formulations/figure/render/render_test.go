package render

import (
	"bytes"
	"strings"
	"testing"

	"github.com/milp/milp/formulations/figure"
)

func TestNoLabelVanishes(t *testing.T) {
	if got, want := drawable("天 é Ж\x00"), "<U+5929> é Ж "; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	draw := func(name, extension string) string {
		var b bytes.Buffer
		panel := figure.Panel{Shapes: []figure.Shape{figure.Label(figure.Ink, figure.XY{}, name)}}
		if err := Write(&b, figure.Figure{Width: 200, Height: 100, Rows: [][]figure.Panel{{panel}}}, extension); err != nil {
			t.Fatal(err)
		}
		return b.String()
	}
	if draw("天", ".png") == draw("窗", ".png") {
		t.Error("two names look the same in a PNG")
	}
	if !strings.Contains(draw("天窗", ".svg"), "天窗") {
		t.Error("the SVG has lost the name")
	}
}

func TestAnotherFormatIsRefused(t *testing.T) {
	var b bytes.Buffer
	if err := Write(&b, figure.Figure{Width: 200, Height: 100}, ".pdf"); err == nil || b.Len() > 0 {
		t.Errorf("got %v, and %d bytes", err, b.Len())
	}
}
