package figure_test

import (
	"fmt"
	"image/color"
	"math"

	"github.com/milp/milp/formulations/figure"
)

func ExampleArc() {
	quarter := figure.Line(figure.Ink, 1, figure.Arc(figure.XY{X: 1, Y: 1}, 2, 0, math.Pi/2)...).Named("rim")
	fmt.Printf("%s from %.1f to %.1f\n", quarter.Legend, quarter.Points[0], quarter.Points[len(quarter.Points)-1])
	// Output: rim from {3.0 1.0} to {1.0 3.0}
}

func ExampleMix() {
	fmt.Println(figure.Series(0), figure.Mix(figure.Series(0), color.Black, 0.5))
	// Output: {0 114 178 255} {0 57 89 255}
}
