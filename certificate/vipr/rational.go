package vipr

import (
	"maps"
	"math"
	"math/big"
	"slices"
	"strconv"
)

// No function here changes a rational that it is given, so they may be shared.

func whole(n int64) *big.Rat { return big.NewRat(n, 1) }

func plus(x, y *big.Rat) *big.Rat { return new(big.Rat).Add(x, y) }

func minus(x, y *big.Rat) *big.Rat { return new(big.Rat).Sub(x, y) }

func times(x, y *big.Rat) *big.Rat { return new(big.Rat).Mul(x, y) }

func over(x, y *big.Rat) *big.Rat { return new(big.Rat).Quo(x, y) }

func negated(x *big.Rat) *big.Rat { return new(big.Rat).Neg(x) }

func floor(x *big.Rat) *big.Rat { return new(big.Rat).SetInt(new(big.Int).Div(x.Num(), x.Denom())) }

// magnitude returns |x|, rounded.
func magnitude(x *big.Rat) float64 {
	nearest, _ := x.Float64()
	return math.Abs(nearest)
}

// binary returns the exact value of a finite number.
func binary(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }

// decimal returns the number that was most likely meant by a finite one, as 1/10 by 0.1.
func decimal(x float64) *big.Rat {
	if x == math.Trunc(x) {
		return binary(x)
	}
	meant, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'e', -1, 64))
	return meant
}

// weakened returns a bound of few digits that is implied by one of many.
func weakened(bound *big.Rat, s sense) *big.Rat {
	mode := big.ToNegativeInf
	if s == atMost {
		mode = big.ToPositiveInf
	}
	short, _ := new(big.Float).SetPrec(64).SetMode(mode).SetRat(bound).Rat(nil)
	return short
}

// vector is sparse, and holds no zeros.
type vector map[int]*big.Rat

func unit(position int) vector { return vector{position: whole(1)} }

// at returns an entry, which is 0 if it is absent.
func (v vector) at(position int) *big.Rat {
	if x, present := v[position]; present {
		return x
	}
	return new(big.Rat)
}

func (v vector) add(position int, x *big.Rat) {
	v[position] = plus(v.at(position), x)
	if v[position].Sign() == 0 {
		delete(v, position)
	}
}

func (v vector) addTimes(factor *big.Rat, other vector) {
	for position, x := range other {
		v.add(position, times(factor, x))
	}
}

func (v vector) times(factor *big.Rat) vector {
	product := vector{}
	product.addTimes(factor, v)
	return product
}

func (v vector) dot(other vector) *big.Rat {
	total := new(big.Rat)
	for position, x := range v {
		total.Add(total, times(x, other.at(position)))
	}
	return total
}

func (v vector) positions() []int { return slices.Sorted(maps.Keys(v)) }
