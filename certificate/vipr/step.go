package vipr

import (
	"math"
	"math/big"
	"slices"
	"sync"

	"github.com/milp/milp/certificate"
)

// total is a step, with the rows and bounds that held when it was taken.
type total struct {
	*replayer
	step    certificate.Step
	sides   []promise // one for each multiplier
	columns map[int]column

	// Once summed, uses add up to coefs × x ≥ side.
	uses  []use
	coefs vector
	side  *big.Rat
}

// column is a variable as a step finds it.
type column struct {
	bounds       interval
	lower, upper float64
	// size is the sum of its terms' magnitudes.
	size float64
}

func (r *replayer) capture(step certificate.Step) *total {
	t := &total{replayer: r, step: step, columns: map[int]column{}}
	lower, upper := r.box.Bounds()
	for _, y := range step {
		t.sides = append(t.sides, r.row(y.Row).side(sense(math.Copysign(1, y.Value))))
		row, _ := r.box.Row(y.Row)
		for k, j := range row.Index {
			size := t.columns[int(j)].size + math.Abs(y.Value*row.Value[k])
			t.columns[int(j)] = column{r.variables[j], lower[j], upper[j], size}
		}
	}
	return t
}

func (r *replayer) row(number int32) interval {
	if number < 0 {
		return r.path[-1-number]
	}
	return interval{known(r.rows[number].lower), known(r.rows[number].upper)}
}

// sum adds up the rows, if that has not been done. The step must have had an effect, so
// that its rows have the sides that it uses.
func (t *total) sum() {
	if t.coefs != nil {
		return
	}
	places := map[*line]int{}
	for k, y := range t.step {
		l := t.sides[k]()
		if _, seen := places[l]; !seen {
			places[l] = len(t.uses)
			t.uses = append(t.uses, use{l, new(big.Rat)})
		}
		u := &t.uses[places[l]]
		u.weight = plus(u.weight, binary(y.Value))
	}
	t.addUses()
	t.cancelExactly()
}

func (t *total) addUses() {
	t.coefs, t.side = vector{}, new(big.Rat)
	for _, u := range t.uses {
		t.coefs.addTimes(u.weight, u.line.terms)
		t.side.Add(t.side, times(u.weight, u.line.side))
	}
}

// isResidue reports whether a variable's coefficient is meant to be 0, and is large
// enough to matter when it meets the variable's bound.
func (t *total) isResidue(j int) bool {
	const meantAsZero, wide, harmless = 1e-9, 1e4, 1e-13
	c, coef := t.columns[j], t.coefs[j]
	bound := math.Abs(c.lower)
	if coef.Sign() > 0 {
		bound = math.Abs(c.upper)
	}
	share := magnitude(coef) / c.size
	return share < meantAsZero && bound > wide && !(share*bound < harmless)
}

// cancelExactly changes the multipliers by tiny shares, until no residue is left.
func (t *total) cancelExactly() {
	given, residues := slices.Clone(t.uses), t.coefs
	var shares system
	tried := map[int]bool{}
	for t.ctx.Err() == nil {
		before := len(shares)
		for _, j := range t.coefs.positions() {
			if tried[j] || !t.isResidue(j) || t.ctx.Err() != nil {
				continue
			}
			tried[j] = true
			terms := vector{}
			for k, u := range given {
				if coef, present := u.line.terms[j]; present {
					terms.add(k, times(u.weight, coef))
				}
			}
			shares.add(terms, negated(residues.at(j)))
		}
		if len(shares) == before {
			return
		}
		solution := shares.solve()
		for k, u := range given {
			factor := plus(whole(1), solution.at(k))
			if factor.Sign() < 0 && u.line.sense != equal {
				factor = new(big.Rat) // it would use a side that the line lacks
			}
			t.uses[k].weight = times(u.weight, factor)
		}
		t.addUses()
	}
}

// without cancels every variable but one by its bound. It returns the lines that add up
// to that one's term ≥ side, or false if a bound is missing.
func (t *total) without(kept int) (uses []use, side *big.Rat, ok bool) {
	uses, side = slices.Clone(t.uses), t.side
	for _, j := range t.coefs.positions() {
		if j == kept {
			continue
		}
		weight := negated(t.coefs[j])
		bound := t.columns[j].bounds.side(sense(weight.Sign()))()
		if bound == nil {
			return nil, nil, false
		}
		uses = append(uses, use{bound, weight})
		side = plus(side, times(weight, bound.side))
	}
	return uses, side, true
}

// absurdity derives one from a step that empties the box.
func (t *total) absurdity() (*line, error) {
	t.sum()
	uses, side, ok := t.without(-1)
	if err := t.ctx.Err(); err != nil {
		return nil, err
	}
	if !ok || side.Sign() <= 0 {
		return nil, errInexact
	}
	return t.file.absurdity("lin", uses...), nil
}

// bound promises the bound to which a step narrows a variable. If exact arithmetic gives
// none, the bound from before stands in, and may well be enough.
func (t *total) bound(j int, s sense) promise {
	return sync.OnceValue(func() *line {
		t.sum()
		before, coef := t.columns[j].bounds.side(s), t.coefs.at(j)
		if coef.Sign() != int(s) {
			return before()
		}
		uses, side, ok := t.without(j)
		if !ok {
			return before()
		}
		for k := range uses {
			uses[k].weight = over(uses[k].weight, coef)
		}
		return t.deriveBound(j, s, over(side, coef), uses...)
	})
}
