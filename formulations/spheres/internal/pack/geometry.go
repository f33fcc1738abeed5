// Package pack holds the searches for sphere packings. A packing is a flat slice
// with x, y and z of each sphere in turn.
package pack

import (
	"math"
	"slices"

	"github.com/milp/milp/formulations/internal/converge"
	"github.com/milp/milp/formulations/internal/stage"
)

// Sink is where a search reports. Its functions are safe for concurrent use.
type Sink struct {
	Threads, Seed int
	// Best returns the least radius so far.
	Best func() float64
	// Offer takes a packing without overlaps, and copies it.
	Offer func(centers []float64)
	// Steps, if set, counts the arrangements tried.
	Steps *stage.Counter
	// Restarts, if set, hears how each independent restart ends.
	Restarts *converge.Restarts
}

type vec [3]float64

func at(x []float64, i int) vec { return vec(x[3*i : 3*i+3]) }

func (a vec) plus(scale float64, b vec) vec {
	return vec{a[0] + scale*b[0], a[1] + scale*b[1], a[2] + scale*b[2]}
}

func (a vec) times(scale float64) vec { return vec{}.plus(scale, a) }

func (a vec) dot(b vec) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

func (a vec) cross(b vec) vec {
	return vec{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}

func (a vec) norm() float64 { return math.Sqrt(a.dot(a)) }

func squaredDistance(a, b vec) float64 {
	x, y, z := a[0]-b[0], a[1]-b[1], a[2]-b[2]
	return x*x + y*y + z*z
}

// NearPairs returns the pairs of spheres whose centres are within a distance.
func NearPairs(x []float64, distance float64) [][2]int32 { return appendNearPairs(nil, x, distance) }

func appendNearPairs(pairs [][2]int32, x []float64, distance float64) [][2]int32 {
	const worthAGrid = 250
	n, limit := len(x)/3, distance*distance
	if n < worthAGrid {
		for i := range n {
			a := at(x, i)
			for j := range i {
				if squaredDistance(a, at(x, j)) < limit {
					pairs = append(pairs, [2]int32{int32(j), int32(i)})
				}
			}
		}
		return pairs
	}
	// Each cell lists its spheres through next. A border of empty cells saves tests.
	extent := max(slices.Max(x[:3*n]), -slices.Min(x[:3*n]))
	width := max(distance, extent/32)
	side := int(2*extent/width) + 3
	first, next := make([]int32, side*side*side), make([]int32, n)
	for i := range n {
		a, cell := at(x, i), 0
		for _, coordinate := range a {
			cell = cell*side + int((coordinate+extent)/width) + 1
		}
		for k := range 27 {
			for j := first[cell+((k/9-1)*side+k/3%3-1)*side+k%3-1] - 1; j >= 0; j = next[j] - 1 {
				if squaredDistance(a, at(x, int(j))) < limit {
					pairs = append(pairs, [2]int32{j, int32(i)})
				}
			}
		}
		first[cell], next[i] = int32(i+1), first[cell]
	}
	return pairs
}

// Separate returns a copy scaled so that the nearest spheres just touch, or nil if
// two have the same centre.
func Separate(x []float64) []float64 {
	x = slices.Clone(x[:len(x)/3*3])
	if len(x) == 3 {
		return make([]float64, 3)
	}
	nearest := 4.2 // a little over touching: a looser packing shrinks only this far
	for _, pair := range NearPairs(x, math.Sqrt(nearest)) {
		nearest = min(nearest, squaredDistance(at(x, int(pair[0])), at(x, int(pair[1]))))
	}
	if nearest < 1e-12 {
		return nil
	}
	// The margin keeps them apart however a checker rounds.
	scale := (2 + 1e-13) / math.Sqrt(nearest)
	for k := range x {
		x[k] *= scale
	}
	return x
}

// radiusOf returns the radius of the container that holds a packing.
func radiusOf(x []float64) float64 {
	farthest := 0.0
	for i := range len(x) / 3 {
		farthest = max(farthest, at(x, i).dot(at(x, i)))
	}
	return math.Sqrt(farthest) + 1
}
