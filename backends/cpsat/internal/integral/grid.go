package integral

import (
	"math"
	"slices"

	"github.com/milp/milp/model"
)

// grid finds a step for each continuous variable, such that holding the variables to
// whole multiples of their steps leaves the optimum as it is.
//
// Fix the integers, and which side of each disjunction holds: an LP is left. If its matrix
// scales to entries of ±1, with at most two in each row or at most two in each column,
// it is the incidence matrix of a bidirected graph. With whole right-hand sides the LP then
// has an optimum in halves, and in whole numbers if the graph is balanced. Differences of
// start times are of the first kind, and flows and slacks of the second.
type grid struct {
	a *model.Arrays
	// rows holds every row that any choice of disjuncts could impose.
	rows []Row
	// steps is the zero fraction for a variable that has none yet.
	steps []fraction
	// open holds the terms of each row whose variables have no step, and uses the same by variable.
	open, uses [][]entry
}

// disjunct is the origin of the rows that stand for general constraints.
var disjunct = origin{name: "a disjunct"}

// entry is a coefficient, with its variable or its row.
type entry struct {
	at   int
	coef float64
}

// stepsOf returns the step of each variable, which for an integer is 1.
func stepsOf(a *model.Arrays, rows []Row) ([]fraction, error) {
	g := &grid{a: a, rows: slices.Clip(rows), steps: make([]fraction, len(a.Kind))}
	for j, kind := range a.Kind {
		if kind.IsInteger() {
			g.steps[j] = one
		} else if a.Lower[j] == a.Upper[j] {
			g.steps[j] = magnitude(a.Lower[j]).orOne()
		}
	}
	if !slices.Contains(g.steps, fraction{}) {
		return g.steps, nil
	}
	for _, general := range a.Generals {
		g.addDisjuncts(general)
	}
	g.solveEqualities()
	g.index()
	for j := range g.steps {
		if g.steps[j].valid() {
			continue
		}
		if err := g.placeComponent(j); err != nil {
			return nil, err
		}
	}
	return g.steps, nil
}

func (g *grid) addDisjuncts(general model.General) {
	args := operands(general)
	switch general.Op {
	case model.OpMax, model.OpMin, model.OpAbs:
		for _, arg := range args[1:] {
			g.rows = append(g.rows, rowOf(model.GE(args[0], arg), disjunct))
		}
	case model.OpNoOverlap:
		for j := range args {
			for i := range j {
				// One row has both orders, as only its numbers matter here.
				apart := args[j].Minus(args[i]).Between(-general.Lengths[j], general.Lengths[i])
				g.rows = append(g.rows, rowOf(apart, disjunct))
			}
		}
	}
}

func (g *grid) openTerms(row Row) (open []entry) {
	for k, j := range row.Index {
		if !g.steps[j].valid() {
			open = append(open, entry{int(j), row.Coef[k]})
		}
	}
	return open
}

// rightHandUnit returns a unit of the row's bounds, and of its terms that have a step.
func (g *grid) rightHandUnit(row Row) fraction {
	unit := unitOf(row.Lower).common(unitOf(row.Upper))
	for k, j := range row.Index {
		if g.steps[j].valid() {
			unit = unit.common(magnitude(row.Coef[k]).times(g.steps[j]))
		}
	}
	return unit
}

// unitOf returns a number of which a bound is a whole multiple.
func unitOf(bound float64) fraction {
	switch {
	case math.IsInf(bound, 0):
		return zero
	case math.Abs(bound) > largest:
		return one
	}
	return magnitude(bound)
}

// solveEqualities gives a step to each variable that an equality ties to others that have one.
func (g *grid) solveEqualities() {
	const mostPasses = 20 // what is left may still be placed as a component
	for range mostPasses {
		placed := false
		for _, row := range g.rows {
			if row.When != nil || row.Lower != row.Upper || row.origin == disjunct {
				continue
			}
			if open := g.openTerms(row); len(open) == 1 {
				step := g.rightHandUnit(row).over(magnitude(open[0].coef)).orOne()
				g.steps[open[0].at] = step
				placed = placed || step.valid()
			}
		}
		if !placed {
			return
		}
	}
}

func (g *grid) index() {
	g.open, g.uses = make([][]entry, len(g.rows)), make([][]entry, len(g.steps))
	for i, row := range g.rows {
		g.open[i] = g.openTerms(row)
		for _, e := range g.open[i] {
			g.uses[e.at] = append(g.uses[e.at], entry{i, e.coef})
		}
	}
}

const (
	offGrid = "is continuous, and its rows do not keep it to whole multiples of any step; make it an integer, or use another backend"
	tooFine = "is continuous, and the numbers in its bounds and rows have too many digits to share a step; round them, or use another backend"
)

// placeComponent gives steps to a variable, and to all that rows link it to.
func (g *grid) placeComponent(first int) error {
	c, err := g.componentOf(first)
	if err != nil {
		return err
	}
	unit := zero
	for j, scale := range c.varScale {
		unit = unit.common(unitOf(g.a.Lower[j]).common(unitOf(g.a.Upper[j])).over(scale))
	}
	for i, scale := range c.rowScale {
		unit = unit.common(g.rightHandUnit(g.rows[i]).over(scale))
	}
	unit = unit.orOne()

	var edges [][]entry
	switch {
	case atMostTwo(c.byRow):
		edges = c.byRow
	case atMostTwo(c.byColumn):
		edges = c.byColumn
	default:
		return variableRefusal(first, offGrid)
	}
	if !balanced(edges) {
		unit = unit.times(half)
	}
	for j, scale := range c.varScale {
		g.steps[j] = scale.times(unit)
		if !g.steps[j].valid() {
			return variableRefusal(first, tooFine)
		}
	}
	return nil
}
