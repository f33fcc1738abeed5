package vipr

import (
	"math"
	"math/big"
	"sync"

	"github.com/milp/milp/certificate"
	"github.com/milp/milp/model"
)

// disjunction is a split as VIPR has it: two assumptions about a sum of integers, and the
// sides of the certificate's split, which follow from them.
type disjunction struct {
	assumptions func() sides
	left, right promise
	// used says that the assumptions have been written.
	used bool
}

// cases returns the uses of the rule "uns", given what follows on each side.
func (d *disjunction) cases(left, right *line) []use {
	assumed := d.assumptions()
	return []use{{line: left}, {line: assumed.upper}, {line: right}, {line: assumed.lower}}
}

// assume writes sum ≤ most and sum ≥ most + 1.
func (r *replayer) assume(d *disjunction, sum vector, most *big.Rat) sides {
	d.used = true
	return sides{upper: r.derive(sum, atMost, most, "asm"), lower: r.derive(sum, atLeast, plus(most, whole(1)), "asm")}
}

// splitObjective returns the split at the cutoff, or nil if that is infinite.
func (r *replayer) splitObjective(cutoff float64) *disjunction {
	above := r.box.SetCutoff(cutoff)
	if cutoff == model.Inf {
		return nil
	}
	row, _ := r.box.Row(certificate.Objective)
	return r.splitRow(row, above)
}

func (r *replayer) splitSum(split *certificate.Split) (*disjunction, error) {
	row := certificate.Row{Index: split.Index, Value: split.Value, Upper: split.At}
	isBound := len(split.Index) == 1 && split.Value[0] == 1
	if isBound && r.a.Kind[split.Index[0]].IsInteger() {
		row.Upper = math.Floor(split.At)
		return r.splitSteps(row), nil
	}
	if isBound {
		return r.splitRow(row, split.At), nil
	}
	defer r.box.Undo(r.box.Mark())
	var entered [2]certificate.Row
	for side := range entered {
		number, err := r.box.Enter(split, side == 1)
		if err != nil {
			return nil, err
		}
		entered[side], _ = r.box.Row(number)
	}
	return r.splitRow(entered[0], entered[1].Lower), nil
}

// splitRow returns the split between a row's upper bound and the value above it.
func (r *replayer) splitRow(row certificate.Row, above float64) *disjunction {
	if row.Upper < above {
		return r.splitSteps(row)
	}
	sum := vector{}
	for k, j := range row.Index {
		// A part of the objective must cancel against it. A cut was proved for its binary values.
		if value := row.Value[k]; math.Abs(value) == math.Abs(r.a.Cost[j]) {
			sum.add(int(j), decimal(value))
		} else {
			sum.add(int(j), binary(value))
		}
	}
	at := binary(row.Upper)
	d := &disjunction{}
	var helper sides
	d.assumptions = sync.OnceValue(func() sides {
		var position int
		position, helper = r.addHelper(sum, at)
		return r.assume(d, unit(position), whole(-1))
	})
	d.left = sync.OnceValue(func() *line {
		assumed := d.assumptions()
		return r.derive(sum, atMost, at, "lin", use{assumed.upper, whole(1)}, use{helper.upper, whole(1)})
	})
	d.right = sync.OnceValue(func() *line {
		assumed := d.assumptions()
		return r.derive(sum, atLeast, at, "lin", use{assumed.lower, whole(1)}, use{helper.lower, whole(1)})
	})
	return d
}

// splitSteps returns the split of a sum that moves in steps, after the step that is
// nearest to the row's upper bound.
func (r *replayer) splitSteps(row certificate.Row) *disjunction {
	sum, step := decimalTerms(row.Index, row.Value), commonDivisor(row.Value)
	most := floor(plus(over(binary(row.Upper), step), big.NewRat(1, 2)))
	d := &disjunction{}
	d.assumptions = sync.OnceValue(func() sides { return r.assume(d, sum.times(over(whole(1), step)), most) })
	scaled := func(assumed *line) *line {
		if step.Cmp(whole(1)) == 0 {
			return assumed
		}
		return r.derive(sum, assumed.sense, times(assumed.side, step), "lin", use{assumed, step})
	}
	d.left = sync.OnceValue(func() *line { return scaled(d.assumptions().upper) })
	d.right = sync.OnceValue(func() *line { return scaled(d.assumptions().lower) })
	return d
}

// commonDivisor returns the greatest number of which some decimals are whole multiples,
// or 1 if they are all 0.
func commonDivisor(values []float64) *big.Rat {
	divisor := new(big.Rat)
	for _, value := range values {
		for rest := decimal(math.Abs(value)); rest.Sign() > 0; {
			divisor, rest = rest, minus(divisor, times(rest, floor(over(divisor, rest))))
		}
	}
	if divisor.Sign() == 0 {
		return whole(1)
	}
	return divisor
}
