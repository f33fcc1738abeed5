package certificate

import "math"

// roundoff is twice the relative error of one rounding. The spare factor pays for the
// roundings in adding up the errors themselves.
const roundoff = 0x1p-52

// sum adds products in twice the precision of a float64 (Ogita, Rump and Oishi,
// "Accurate sum and dot product"). The true sum is within err of high + low. An
// overflow or an infinite factor makes it NaN, which fails every comparison.
type sum struct {
	high, low, err float64
	// size is the sum of the products' magnitudes.
	size float64
}

// add adds x × y.
func (s *sum) add(x, y float64) {
	// The conversion keeps the compiler from fusing the product into a later sum.
	product := float64(x * y)
	lostInProduct := math.FMA(x, y, -product)

	total := s.high + product
	part := total - s.high
	lostInSum := (s.high - (total - part)) + (product - part)

	lost := lostInProduct + lostInSum
	s.high = total
	s.low += lost
	s.err += roundoff * (math.Abs(lost) + math.Abs(s.low))
	s.size += math.Abs(product)

	// Near underflow, neither the product's error nor the bound on it is exact.
	const tiny = 0x1p-800
	if math.Abs(product) < tiny && x != 0 && y != 0 {
		s.err += tiny
	}
}

// value returns the sum, rounded.
func (s *sum) value() float64 { return s.high + s.low }

// radius bounds the distance between value and the true sum.
func (s *sum) radius() float64 { return s.err + roundoff*math.Abs(s.value()) }

// upper returns a number that is no less than the true sum.
func (s *sum) upper() float64 { return s.value() + 2*s.radius() }

// decimalError is the relative error allowed to a number that is not whole. It may
// stand for a decimal such as 0.1, or for a short calculation with some.
const decimalError = 0x1p-48

func isWhole(x float64) bool { return x == math.Trunc(x) }

// uncertainty returns how far a number of the model may be from the one that was meant.
func uncertainty(x float64) float64 {
	if isWhole(x) {
		return 0
	}
	return decimalError * math.Abs(x)
}
