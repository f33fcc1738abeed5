package certificate

import (
	"fmt"
	"math"

	"github.com/milp/milp/model"
)

// A multiplier such as 1/3 has no finite binary form, so a coefficient that should be
// 0 is only nearly so. If its variable has no bound, and it has cancelled to the share
// cancelled of its terms, the variable is taken to be within the horizon.
const (
	cancelled = 0x1p-80
	horizon   = 1e20
)

// Apply takes a step. Every solution in the box satisfies its sum of rows,
//
//	Σ g[j] × x[j] ≥ β,
//
// so there is none if the left side cannot reach β. Otherwise each variable must make
// up what the others cannot, which may narrow its bounds.
//
// If the step gives the objective the multiplier -1, least is a lower bound on the
// objective row within the box, and otherwise it is -Inf. After an error, the box is unchanged.
func (b *Box) Apply(step Step) (least float64, err error) {
	defer b.clearSum()
	surplus, objectiveWeight, err := b.addRows(step)
	if err != nil {
		return -model.Inf, err
	}

	// From here on, surplus is the most by which the left side can exceed β, apart from
	// the cutoff's share of β and the terms that have no limit.
	unlimited := 0
	for _, j := range b.touched {
		if !b.addMost(&surplus, j) {
			unlimited++
		}
		if magnitude := max(b.lower[j], -b.upper[j]); magnitude > largestValue {
			surplus.add(decimalError*b.coefs[j].size, magnitude)
		}
	}
	least = -model.Inf
	if bound := -surplus.upper(); objectiveWeight == -1 && unlimited == 0 && isFinite(bound) {
		least = bound
	}
	if objectiveWeight != 0 {
		surplus.add(-objectiveWeight, b.path[0].Upper)
	}

	if unlimited == 0 && surplus.upper() < 0 {
		b.empty = true
	} else if unlimited <= 1 {
		for _, j := range b.touched {
			b.tighten(j, surplus, unlimited)
		}
	}
	return least, nil
}

// addRows puts a step's coefficients in b.coefs. It returns -β without the objective's
// share, and the objective's multiplier.
func (b *Box) addRows(step Step) (negatedSide sum, objectiveWeight float64, err error) {
	for _, y := range step {
		row, holds := b.Row(y.Row)
		if !holds || !isFinite(y.Value) || y.Value == 0 {
			return sum{}, 0, fmt.Errorf("a step has %v times row %d, which cannot be used there", y.Value, y.Row)
		}
		switch {
		case y.Row == Objective && y.Value < 0 && objectiveWeight == 0:
			objectiveWeight = y.Value
		case y.Value > 0:
			negatedSide.add(-y.Value, row.Lower)
		default:
			negatedSide.add(-y.Value, row.Upper)
		}
		for k, j := range row.Index {
			if !b.inSum[j] {
				b.inSum[j] = true
				b.touched = append(b.touched, j)
			}
			b.coefs[j].add(y.Value, row.Value[k])
		}
	}
	return negatedSide, objectiveWeight, nil
}

func (b *Box) clearSum() {
	for _, j := range b.touched {
		b.coefs[j], b.inSum[j] = sum{}, false
	}
	b.touched = b.touched[:0]
}

// best returns the bound of a variable at which its term is greatest. If rounding has
// left the sign of the coefficient in doubt, it returns the size of the larger bound.
func (b *Box) best(j int32) (bound float64, signKnown bool) {
	g := &b.coefs[j]
	switch {
	case g.value() > 4*g.radius():
		return b.upper[j], true
	case g.value() < -4*g.radius():
		return b.lower[j], true
	}
	return max(-b.lower[j], b.upper[j]), false
}

// addMost adds the greatest value of a variable's term, or reports that it has none.
func (b *Box) addMost(total *sum, j int32) (limited bool) {
	g := &b.coefs[j]
	bound, signKnown := b.best(j)
	if signKnown && isFinite(bound) {
		total.add(g.high, bound)
		total.add(g.low, bound)
		total.err += g.err * math.Abs(bound)
		return true
	}
	most := math.Abs(g.value()) + g.radius()
	if isFinite(bound) {
		total.add(most, bound)
		return true
	}
	if most <= cancelled*g.size {
		total.add(most, horizon)
		return true
	}
	return false
}

// tighten narrows a variable by g × x ≥ -rest, where rest is the surplus without its own term.
func (b *Box) tighten(j int32, rest sum, unlimited int) {
	g := &b.coefs[j]
	bound, signKnown := b.best(j)
	size := math.Abs(g.value())
	switch {
	case !signKnown || size <= cancelled*g.size:
		return
	case !isFinite(bound):
		// It is the one term without a limit, which the surplus leaves out.
	case unlimited > 0 || size*(b.upper[j]-b.lower[j]) <= rest.value():
		return
	default:
		rest.add(g.high, -bound)
		rest.add(g.low, -bound)
	}
	limit := -rest.upper() / g.value()
	// The margin covers the error in g, the division, and an underflow in it.
	margin := math.Abs(limit) * 4 * g.radius() / size
	if rest.upper() != 0 {
		margin += math.SmallestNonzeroFloat64
	}
	if g.value() > 0 {
		b.narrow(j, limit-margin, model.Inf)
	} else {
		b.narrow(j, -model.Inf, limit+margin)
	}
}
