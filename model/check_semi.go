package model

import "math"

// isSwitchedOff reports whether variable j is semi-continuous or semi-integer, and
// is 0. Its bounds then do not apply.
func (c *checker) isSwitchedOff(j int) bool {
	return c.arrays.Kind[j].IsSemi() && math.Abs(c.point[j]) <= c.tolerance
}
