// Package grid holds the territory as a graph, and the algorithms on it: a bound
// by sorting, the separation of connectivity cuts, and annealing.
package grid

import (
	"cmp"
	"math"
	"slices"
)

// Cell is a cell of the territory. H and C hold the slope's handicap and weight,
// and then the altitude's.
type Cell struct {
	Row, Column int
	H, C        [2]float64
}

// Grid is the territory. A region is a list of indices into Cells.
type Grid struct {
	Cells      []Cell
	Threshold  float64
	Neighbours [][]int
	// Ranked lists the cells, from those that add most to the ratio.
	Ranked []int
	// TypicalDeficit is how far a cell usually is from the threshold; never 0.
	TypicalDeficit float64
	// ring holds each cell's eight surrounding cells, clockwise from the one above.
	// A missing one is len(Cells).
	ring [][8]int32
}

// New links the cells of a grid of this size.
func New(cells []Cell, rows, columns int, threshold float64) *Grid {
	g := &Grid{Cells: cells, Threshold: threshold, Neighbours: make([][]int, len(cells)), ring: make([][8]int32, len(cells))}
	index := slices.Repeat([]int32{int32(len(cells))}, (rows+2)*(columns+2))
	for v, cell := range cells {
		index[(cell.Row+1)*(columns+2)+cell.Column+1] = int32(v)
	}
	for v, cell := range cells {
		for k, step := range [8][2]int{{-1, 0}, {-1, 1}, {0, 1}, {1, 1}, {1, 0}, {1, -1}, {0, -1}, {-1, -1}} {
			u := index[(cell.Row+1+step[0])*(columns+2)+cell.Column+1+step[1]]
			if g.ring[v][k] = u; k%2 == 0 && int(u) < len(cells) {
				g.Neighbours[v] = append(g.Neighbours[v], int(u))
			}
		}
		g.Ranked = append(g.Ranked, v)
		g.TypicalDeficit += math.Abs(cell.H[0]+cell.H[1]-threshold) / float64(len(cells))
	}
	g.TypicalDeficit = max(g.TypicalDeficit, 1e-9*max(math.Abs(threshold), 1))
	worth := func(v int) float64 {
		c := cells[v]
		return (c.H[0]-threshold/2)*c.C[0] + (c.H[1]-threshold/2)*c.C[1]
	}
	slices.SortStableFunc(g.Ranked, func(u, v int) int { return cmp.Compare(worth(v), worth(u)) })
	return g
}

// sums holds Σ H·C and Σ C for the slope, the same for the altitude, and the size.
type sums struct{ slope, slopeWeight, altitude, altitudeWeight, size float64 }

func (s sums) plus(sign float64, c *Cell) sums {
	return sums{
		s.slope + sign*c.H[0]*c.C[0], s.slopeWeight + sign*c.C[0],
		s.altitude + sign*c.H[1]*c.C[1], s.altitudeWeight + sign*c.C[1], s.size + sign,
	}
}

func (g *Grid) sumsOf(region []int) (s sums) {
	for _, v := range region {
		s = s.plus(1, &g.Cells[v])
	}
	return s
}

// Means returns a region's two weighted means.
func (g *Grid) Means(region []int) (slope, altitude float64) {
	s := g.sumsOf(region)
	return s.slope / s.slopeWeight, s.altitude / s.altitudeWeight
}

// Weights returns a region's two sums of weights.
func (g *Grid) Weights(region []int) [2]float64 {
	s := g.sumsOf(region)
	return [2]float64{s.slopeWeight, s.altitudeWeight}
}

// ShareRange returns an interval that holds the slope's mean of every region.
func (g *Grid) ShareRange() (lower, upper float64) {
	for v, cell := range g.Cells {
		if v == 0 {
			lower, upper = cell.H[0], cell.H[0]
		}
		lower, upper = min(lower, cell.H[0]), max(upper, cell.H[0])
	}
	return lower, upper
}

// components returns the connected parts of the cells that pass a test.
func (g *Grid) components(member func(v int) bool) (parts [][]int) {
	seen := make([]bool, len(g.Cells))
	for first := range g.Cells {
		if seen[first] || !member(first) {
			continue
		}
		part := []int{first}
		seen[first] = true
		for i := 0; i < len(part); i++ {
			for _, u := range g.Neighbours[part[i]] {
				if !seen[u] && member(u) {
					seen[u], part = true, append(part, u)
				}
			}
		}
		parts = append(parts, part)
	}
	return parts
}
