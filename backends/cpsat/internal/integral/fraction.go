package integral

import (
	"math"
	"math/big"
	"math/bits"
	"strconv"
	"strings"
)

// largest is the size up to which a float64 holds every whole number. Every sum of a
// [Program] stays within it, so that arithmetic on them is exact.
const largest = 1 << 53

// fraction is a rational number that is not negative, in lowest terms. The zero value
// stands for one that cannot be held, and spreads through arithmetic as NaN does.
type fraction struct{ num, den uint64 }

var zero, one, half = fraction{0, 1}, fraction{1, 1}, fraction{1, 2}

func (f fraction) valid() bool { return f.den != 0 }

// magnitude returns the number that |x| was written as: a whole number, a simple fraction
// such as 1/3, or a decimal of up to 15 digits. Its nearest float64 is always |x| itself.
func magnitude(x float64) fraction {
	x = math.Abs(x)
	if !(x <= largest) {
		return fraction{}
	}
	if x == math.Trunc(x) {
		return fraction{uint64(x), 1}
	}
	if f := simpleFraction(x); f.valid() {
		return f
	}
	return shortDecimal(x)
}

// simpleFraction looks among the convergents of x's continued fraction.
func simpleFraction(x float64) fraction {
	const mostDenominator = 10_000
	num, den := math.Floor(x), 1.0
	lastNum, lastDen := 1.0, 0.0
	for rest := x - num; den <= mostDenominator && num <= largest; {
		if num/den == x {
			return fraction{uint64(num), uint64(den)}
		}
		var whole float64
		whole, rest = math.Modf(1 / rest)
		num, lastNum = whole*num+lastNum, num
		den, lastDen = whole*den+lastDen, den
	}
	return fraction{}
}

func shortDecimal(x float64) fraction {
	const mostDigits, mostPlaces = 15, 18
	whole, places, _ := strings.Cut(strconv.FormatFloat(x, 'f', -1, 64), ".")
	digits := strings.TrimLeft(whole+places, "0")
	if len(digits) > mostDigits || len(places) > mostPlaces {
		return fraction{}
	}
	num, _ := strconv.ParseUint(digits, 10, 64) // so few digits always fit
	return fraction{num, 1}.over(fraction{uint64(math.Pow10(len(places))), 1})
}

func gcd(a, b uint64) uint64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

func (f fraction) times(g fraction) fraction {
	if !f.valid() || !g.valid() {
		return fraction{}
	}
	a, b := gcd(f.num, g.den), gcd(g.num, f.den)
	numOverflow, num := bits.Mul64(f.num/a, g.num/b)
	denOverflow, den := bits.Mul64(f.den/b, g.den/a)
	if numOverflow != 0 || denOverflow != 0 {
		return fraction{}
	}
	return fraction{num, den}
}

func (f fraction) over(g fraction) fraction {
	if !g.valid() {
		return fraction{}
	}
	return f.times(fraction{g.den, g.num})
}

// common returns the greatest number of which f and g are both whole multiples.
func (f fraction) common(g fraction) fraction {
	if !f.valid() || !g.valid() {
		return fraction{}
	}
	overflow, den := bits.Mul64(f.den/gcd(f.den, g.den), g.den)
	if overflow != 0 {
		return fraction{}
	}
	return fraction{gcd(f.num, g.num), den}
}

// orOne turns the common unit of nothing but zeros into one that can be divided by.
func (f fraction) orOne() fraction {
	if f == zero {
		return one
	}
	return f
}

// multiple returns count times f.
func (f fraction) multiple(count float64) float64 { return count * float64(f.num) / float64(f.den) }

func (f fraction) rat() *big.Rat {
	return new(big.Rat).SetFrac(new(big.Int).SetUint64(f.num), new(big.Int).SetUint64(f.den))
}

// floor returns the most steps of size f that fit under a bound. As elsewhere in the
// module, a bound such as 4.1 - 0.1 is meant to be 4, whichever way it was rounded.
func (f fraction) floor(bound float64) float64 {
	if math.IsInf(bound, 0) || f == one && bound == math.Trunc(bound) {
		return bound
	}
	steps := new(big.Rat).SetFloat64(math.Abs(bound))
	if written := magnitude(bound); written.valid() {
		steps = written.rat()
	}
	if bound < 0 {
		steps.Neg(steps)
	}
	steps.Quo(steps, f.rat())
	const mostOutright, mostOfAStep = 1e-9, 1e-6
	steps.Add(steps, new(big.Rat).SetFloat64(min(mostOutright/f.multiple(1), mostOfAStep)))
	whole, _ := new(big.Int).Div(steps.Num(), steps.Denom()).Float64()
	return whole
}

// ceil returns the fewest steps of size f that reach a bound.
func (f fraction) ceil(bound float64) float64 { return -f.floor(-bound) }
