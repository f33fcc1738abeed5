package vipr

import (
	"maps"
	"math/big"
	"slices"
)

// system finds a small correction that makes some nearly true equations exactly true,
// by Gaussian elimination.
type system []equation

type equation struct {
	terms vector
	side  *big.Rat
	pivot int
}

// add adds an equation, unless it nearly depends on the others. To meet such a one, the
// correction would have to be large.
func (s *system) add(terms vector, side *big.Rat) {
	const leastPivot = 1e-9
	_, size := largest(terms)
	terms = maps.Clone(terms)
	for _, earlier := range *s {
		if x, present := terms[earlier.pivot]; present {
			factor := negated(over(x, earlier.terms[earlier.pivot]))
			terms.addTimes(factor, earlier.terms)
			side = plus(side, times(factor, earlier.side))
		}
	}
	if pivot, left := largest(terms); left > leastPivot*size {
		*s = append(*s, equation{terms, side, pivot})
	}
}

func largest(v vector) (position int, size float64) {
	for _, k := range v.positions() {
		if x := magnitude(v[k]); x > size {
			position, size = k, x
		}
	}
	return position, size
}

// solve returns the solution in which only the pivots are not 0.
func (s system) solve() vector {
	solution := vector{}
	for _, e := range slices.Backward(s) {
		solution.add(e.pivot, over(minus(e.side, e.terms.dot(solution)), e.terms[e.pivot]))
	}
	return solution
}
