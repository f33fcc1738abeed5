package mps

import (
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/milp/milp/model/internal/modeltext"
)

// A ranged row is stored as one end and a width. Floating-point addition cannot
// always recover the other end, so both directions work in decimal.

func decimal(x float64) *big.Rat {
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'g', -1, 64))
	return r
}

func smallWhole(x float64) bool { return math.Abs(x) < 1e15 && x == math.Trunc(x) }

// otherEnd returns rhs + sign × |width|, where text is the width as written.
func otherEnd(rhs, sign, width float64, text string) float64 {
	rounded := rhs + sign*math.Abs(width)
	sumIsExact := width == 0 || len(text) < 15 && smallWhole(rhs) && smallWhole(width)
	if sumIsExact || math.IsInf(rounded, 0) || math.IsNaN(rounded) || len(text) > 40 {
		return rounded
	}
	exact, ok := new(big.Rat).SetString(strings.TrimLeft(text, "+-"))
	if !ok {
		return rounded
	}
	if sign < 0 {
		exact.Neg(exact)
	}
	end, _ := exact.Add(exact, decimal(rhs)).Float64()
	return end
}

// widthText returns the shortest width that leads from rhs to end.
func widthText(rhs, end float64) []byte {
	if smallWhole(rhs) && smallWhole(end) {
		return modeltext.AppendNumber(nil, math.Abs(end-rhs))
	}
	exact := new(big.Rat).Sub(decimal(end), decimal(rhs))
	width := new(big.Float).SetPrec(200).SetRat(exact.Abs(exact))
	var text string
	for digits := 15; digits <= 24; digits++ {
		text = width.Text('g', digits)
		if otherEnd(rhs, math.Copysign(1, end-rhs), end-rhs, text) == end {
			break
		}
	}
	return []byte(text)
}
