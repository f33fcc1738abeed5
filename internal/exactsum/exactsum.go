// Package exactsum adds products with twice the precision of a float64. The terms of
// an expanded square cancel, and a plain sum would lose every digit of what is left.
package exactsum

import "math"

// Sum is a running sum. The zero Sum is 0.
type Sum struct{ high, low float64 }

// Add adds x × y × z.
func (s *Sum) Add(x, y, z float64) {
	// The conversions keep the compiler from fusing a product into a later sum.
	xy := float64(x * y)
	term := float64(xy * z)
	total := s.high + term
	part := total - s.high
	s.low += s.high - (total - part) + (term - part) + math.FMA(xy, z, -term) + math.FMA(x, y, -xy)*z
	s.high = total
}

// Value returns the sum.
func (s Sum) Value() float64 { return s.high + s.low }
