// Package grid holds the territory as a graph, and the algorithms on it: a bound
// by sorting, the separation of connectivity cuts, and annealing.
package grid

import (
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
	// index holds the cells by row and column, within a border of missing ones.
	index   []int32
	columns int
}

// New links the cells of a grid of this size.
func New(cells []Cell, rows, columns int, threshold float64) *Grid {
	g := &Grid{Cells: cells, Threshold: threshold, Neighbours: make([][]int, len(cells)), ring: make([][8]int32, len(cells))}
	index := slices.Repeat([]int32{int32(len(cells))}, (rows+2)*(columns+2))
	for v, cell := range cells {
		index[(cell.Row+1)*(columns+2)+cell.Column+1] = int32(v)
	}
	g.index, g.columns = index, columns
	links := make([]int, 4*len(cells))
	for v, cell := range cells {
		g.Neighbours[v] = links[4*v : 4*v : 4*v+4]
		for k, step := range [8][2]int{{-1, 0}, {-1, 1}, {0, 1}, {1, 1}, {1, 0}, {1, -1}, {0, -1}, {-1, -1}} {
			u := index[(cell.Row+1+step[0])*(columns+2)+cell.Column+1+step[1]]
			g.ring[v][k] = u
			if k%2 == 0 && int(u) < len(cells) {
				g.Neighbours[v] = append(g.Neighbours[v], int(u))
			}
		}
		g.TypicalDeficit += math.Abs(cell.H[0]+cell.H[1]-threshold) / float64(len(cells))
	}
	g.TypicalDeficit = max(g.TypicalDeficit, 1e-9*max(math.Abs(threshold), 1))
	g.Ranked = ranking(len(cells), func(v int) float64 {
		c := &cells[v]
		return (c.H[0]-threshold/2)*c.C[0] + (c.H[1]-threshold/2)*c.C[1]
	})
	return g
}

// ranking returns 0 to n-1 from the greatest worth down. A million cells would take
// a second to sort by comparisons, so this is a radix sort on the floats' bits.
func ranking(n int, worth func(int) float64) []int {
	type keyed struct {
		key  uint64
		cell int
	}
	list, next := make([]keyed, n), make([]keyed, n)
	for v := range list {
		list[v] = (keyed{math.Float64bits(worth(v) + 0), v})
		if list[v].key>>63 == 0 {
			list[v].key ^= 1<<63 - 1
		}
	}
	for shift := 0; shift < 64; shift += 11 {
		var starts [1<<11 + 1]int
		for _, k := range list {
			starts[k.key>>shift%(1<<11)+1]++
		}
		for digit := range 1 << 11 {
			starts[digit+1] += starts[digit]
		}
		for _, k := range list {
			at := &starts[k.key>>shift%(1<<11)]
			next[*at] = k
			*at++
		}
		list, next = next, list
	}
	ranked := make([]int, n)
	for i, k := range list {
		ranked[i] = k.cell
	}
	return ranked
}

// At returns the index of the territory's cell in a row and a column.
func (g *Grid) At(row, column int) int { return int(g.index[(row+1)*(g.columns+2)+column+1]) }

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

// Distances returns the steps from a cell to each, or -1 where no path leads.
func (g *Grid) Distances(from int) []int {
	distance := slices.Repeat([]int{-1}, len(g.Cells))
	distance[from] = 0
	for queue := []int{from}; len(queue) > 0; queue = queue[1:] {
		for _, u := range g.Neighbours[queue[0]] {
			if distance[u] < 0 {
				distance[u], queue = distance[queue[0]]+1, append(queue, u)
			}
		}
	}
	return distance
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
