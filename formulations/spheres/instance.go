package spheres

import "fmt"

const maxSpheres = 10_000

// Instance is a number of spheres of radius 1.
type Instance struct {
	N int
}

// Solution is a packing, in a container centred on the origin.
type Solution struct {
	// Centers holds x, y and z for each sphere.
	Centers [][]float64 `json:"centers"`
}

// Validate returns an error if N is out of range.
func (in *Instance) Validate() error {
	if in.N < 1 || in.N > maxSpheres {
		return fmt.Errorf("the count N is %d, and must be from 1 to %d", in.N, maxSpheres)
	}
	return nil
}

// solutionOf takes x, y and z of each sphere in turn.
func solutionOf(flat []float64) Solution {
	s := Solution{make([][]float64, len(flat)/3)}
	for i := range s.Centers {
		s.Centers[i] = []float64{flat[3*i], flat[3*i+1], flat[3*i+2]}
	}
	return s
}
