package spheres

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// Evaluate returns the radius of the container, or names two spheres that
// overlap. It allows no tolerance.
func (in *Instance) Evaluate(s Solution) (float64, error) {
	if len(s.Centers) != in.N {
		return 0, fmt.Errorf("there are %d centres, and N is %d", len(s.Centers), in.N)
	}
	radius := 0.0
	for i, a := range s.Centers {
		if len(a) != 3 || !(length(a) < math.Inf(1)) {
			return 0, fmt.Errorf("centre %d is %v, not three finite numbers", i+1, a)
		}
		radius = max(radius, length(a)+1)
	}
	// From left to right, a sphere can only overlap those less than 2 behind it.
	order := make([]int, in.N)
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(s.Centers[i][0], s.Centers[j][0]) })
	for k, i := range order {
		a := s.Centers[i]
		for _, j := range slices.Backward(order[:k]) {
			b := s.Centers[j]
			x, y, z := a[0]-b[0], a[1]-b[1], a[2]-b[2]
			if x > 2 {
				break
			}
			if x*x+y*y+z*z < 4 {
				return 0, fmt.Errorf("spheres %d and %d overlap: their centres are %v apart", min(i, j)+1, max(i, j)+1, math.Sqrt(x*x+y*y+z*z))
			}
		}
	}
	return radius, nil
}

func length(v []float64) float64 { return math.Sqrt(v[0]*v[0] + v[1]*v[1] + v[2]*v[2]) }
