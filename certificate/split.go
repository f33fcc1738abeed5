package certificate

import (
	"fmt"
	"math"

	"github.com/milp/milp/model"
)

// Enter moves into one side of a split. If that adds a row, it returns the row's
// number, and otherwise 0. After an error, the box is unchanged.
func (b *Box) Enter(split *Split, right bool) (row int32, err error) {
	if len(split.Index) == 0 {
		return 0, b.enterSet(split.Set, split.Position, right)
	}
	if err := checkTerms(split.Index, split.Value, len(b.lower)); err != nil {
		return 0, err
	}
	if !isFinite(split.At) {
		return 0, fmt.Errorf("a split is at %v", split.At)
	}
	side := Row{split.Index, split.Value, -model.Inf, model.Inf}
	below, above := b.around(side, split.At)
	if right {
		side.Lower = above
	} else {
		side.Upper = below
	}
	if len(side.Index) == 1 && side.Value[0] == 1 {
		b.narrow(side.Index[0], side.Lower, side.Upper)
		return 0, nil
	}
	b.path = append(b.path, side)
	return int32(-len(b.path)), nil
}

func (b *Box) enterSet(number, position int, right bool) error {
	if number < 0 || number >= len(b.a.Sets) {
		return fmt.Errorf("a split is on set %d, of %d", number, len(b.a.Sets))
	}
	set := &b.a.Sets[number]
	if position < 0 || position >= len(set.Vars) {
		return fmt.Errorf("a split is at member %d of a set of %d", position, len(set.Vars))
	}
	zeros := set.Vars[position+1:]
	if right {
		zeros = set.Vars[:position+2-set.Type]
	}
	for _, v := range zeros {
		b.narrow(int32(v.Index()), 0, 0)
	}
	return nil
}

// SetCutoff holds the [Objective] row at or below a cutoff, which may be +Inf. It
// returns the bound on that row which follows if no solution is left: the cutoff, or
// the next value above it if the objective moves in steps.
func (b *Box) SetCutoff(cutoff float64) (bound float64) {
	b.path[0].Upper, bound = b.around(b.path[0], cutoff)
	return bound
}

// exactlyCounted is a size below which whole numbers, and sums of two, are exact.
const exactlyCounted = 1 << 52

// around returns two values such that a row's sum is at most below, or at least above,
// at every solution. They are at, or else the sum's steps on either side of it.
func (b *Box) around(row Row, at float64) (below, above float64) {
	step, scale := b.stepOf(row)
	if step == 0 || !(math.Abs(at*scale)+step < exactlyCounted) {
		return at, at
	}
	// Any whole number of steps would be valid, so the rounding here does not matter.
	steps := math.Floor(at * scale / step)
	row.Upper = steps * step / scale
	row.Lower = (steps + 1) * step / scale
	row = b.widened(row)
	return row.Upper, row.Lower
}

// stepOf returns a whole number and a power of ten, such that a row's sum is always a
// multiple of step / scale. If it finds none, step is 0.
func (b *Box) stepOf(row Row) (step, scale float64) {
	for _, j := range row.Index {
		if !b.a.Kind[j].IsInteger() {
			return 0, 1
		}
	}
	if b.mayStray(row) {
		return 0, 1
	}
	for _, scale := range [...]float64{1, 1e2, 1e4} {
		if step := commonDivisor(row.Value, scale); step > 0 {
			return step, scale
		}
	}
	return 0, 1
}

// mayStray reports whether the rounding of decimal coefficients can take a row's sum
// further from its steps than widening covers. That needs large terms which cancel.
func (b *Box) mayStray(row Row) bool {
	var large, positive, negative bool
	for k, j := range row.Index {
		value := row.Value[k]
		atLower, atUpper := value*b.a.Lower[j], value*b.a.Upper[j]
		large = large || !isWhole(value) && reach(&b.a, j) > largestValue
		positive = positive || atLower > 0 || atUpper > 0
		negative = negative || atLower < 0 || atUpper < 0
	}
	return large && positive && negative
}

// commonDivisor returns the greatest common divisor of values × scale, or 0 unless
// each value is the float64 nearest to a whole number divided by scale.
func commonDivisor(values []float64, scale float64) float64 {
	divisor := 0.0
	for _, value := range values {
		whole := math.Round(math.Abs(value) * scale)
		if whole/scale != math.Abs(value) || whole > exactlyCounted {
			return 0
		}
		for whole > 0 && divisor != 1 {
			divisor, whole = whole, math.Mod(divisor, whole)
		}
	}
	return max(divisor, 1)
}
