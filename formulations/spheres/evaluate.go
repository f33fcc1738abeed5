package spheres

import (
	"fmt"
	"math"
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
		for j, b := range s.Centers[:i] {
			if x, y, z := a[0]-b[0], a[1]-b[1], a[2]-b[2]; x*x+y*y+z*z < 4 {
				return 0, fmt.Errorf("spheres %d and %d overlap: their centres are %v apart", j+1, i+1, math.Sqrt(x*x+y*y+z*z))
			}
		}
		radius = max(radius, length(a)+1)
	}
	return radius, nil
}

func length(v []float64) float64 { return math.Sqrt(v[0]*v[0] + v[1]*v[1] + v[2]*v[2]) }
