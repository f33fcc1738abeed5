package spheres

import "math"

// mostWithBound is the largest count whose bound a packing can meet.
const mostWithBound = 6

// leastRadius returns a lower bound on the container's radius for n unit spheres.
// Let every centre be within r of the middle.
//
// The squared distances of all pairs sum to at most n² r², and each is at least 4, so
// r² ≥ 2(n − 1)/n. Among five centres, two make an angle of at most 90° at the middle,
// so their squared distance is at most 2 r², and r² ≥ 2.
func leastRadius(n int) float64 {
	if n >= 5 {
		return 1 + math.Sqrt2
	}
	return 1 + math.Sqrt(2*float64(n-1)/float64(n))
}
