package model

import (
	"fmt"
	"math"
)

// piecewise lets the point miss the graph by the tolerance in each coordinate, so
// that a steep piece or a jump is judged as fairly as a flat piece.
func (c *checker) piecewise(g General) error {
	x, y := c.point.Value(g.Args[0]), c.point.at(g.Var)
	_, _, distance := nearestOnGraph(g.X, g.Y, x, y)
	if !c.within(distance, 0, 0, max(math.Abs(x), math.Abs(y))) {
		return fmt.Errorf("has the point (%v, %v), which is %v from its function", x, y, distance)
	}
	return nil
}

// nearestOnGraph finds the point nearest to (x, y) on the line through (xs, ys). It
// lies a share of the way along a piece, at a distance in the worse coordinate.
func nearestOnGraph(xs, ys []float64, x, y float64) (piece int, share, distance float64) {
	distance = Inf
	for i := range len(xs) - 1 {
		dx, dy := xs[i+1]-xs[i], ys[i+1]-ys[i]
		along := 0.0
		if length := math.Hypot(dx, dy); length > 0 {
			projection := (x-xs[i])*(dx/length) + (y-ys[i])*(dy/length)
			along = min(max(projection/length, 0), 1)
		}
		miss := max(math.Abs(xs[i]+along*dx-x), math.Abs(ys[i]+along*dy-y))
		if miss < distance {
			piece, share, distance = i, along, miss
		}
	}
	return piece, share, distance
}
