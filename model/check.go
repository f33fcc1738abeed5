package model

import (
	"errors"
	"fmt"
	"math"
)

// ErrViolated is wrapped by the errors of [Model.Check].
var ErrViolated = errors.New("the point is not feasible")

// Check returns an error that names the first bound, integrality requirement or
// constraint that p breaks by more than tolerance. Each constraint is checked as it
// was written. To allow for rounding, a row may miss by a further tolerance/1000 of
// its largest term.
func (m *Model) Check(p Point, tolerance float64) error {
	if len(p) != m.NumVars() {
		return fmt.Errorf("%w: it has %d values for %d variables", ErrViolated, len(p), m.NumVars())
	}
	c := checker{m, m.settled(), p, tolerance}
	for _, check := range []func() error{c.variables, c.rows, c.indicators, c.sets, c.quadRows, c.generals} {
		if err := check(); err != nil {
			return fmt.Errorf("%w: %w", ErrViolated, err)
		}
	}
	return nil
}

// checker judges one point. It has a method, in a file of its own, for each kind
// of constraint, which returns the first violation of that kind.
type checker struct {
	model     *Model
	arrays    *Arrays
	point     Point
	tolerance float64
}

// within reports whether x, computed from numbers as large as scale, is in bounds.
func (c *checker) within(x, lower, upper, scale float64) bool {
	return finite(x) && excess(x, lower, upper) <= c.tolerance*(1+scale/1000)
}

// satisfies judges a constraint that is a part of another.
func (c *checker) satisfies(row Constraint) bool {
	sum := c.point.Value(row.Expr)
	return c.within(sum, row.Lower, row.Upper, math.Abs(sum))
}

func (c *checker) variables() error {
	a, m := c.arrays, c.model
	for j, x := range c.point {
		if c.isSwitchedOff(j) {
			continue
		}
		if !c.within(x, a.Lower[j], a.Upper[j], math.Abs(x)) {
			return fmt.Errorf("%s = %v is outside [%v, %v]", m.VarName(m.Var(j)), x, a.Lower[j], a.Upper[j])
		}
		if a.Kind[j].IsInteger() && math.Abs(x-math.Round(x)) > c.tolerance {
			return fmt.Errorf("%s = %v is not whole", m.VarName(m.Var(j)), x)
		}
	}
	return nil
}

func (c *checker) rows() error {
	a, m := c.arrays, c.model
	for i, lower := range a.RowLower {
		var sum, largest float64
		for k := a.Start[i]; k < a.Start[i+1]; k++ {
			term := a.Value[k] * c.point[a.Index[k]]
			sum += term
			largest = max(largest, math.Abs(term))
		}
		if !c.within(sum, lower, a.RowUpper[i], largest) {
			return fmt.Errorf("row %s is %v, outside [%v, %v]", m.RowName(m.Row(i)), sum, lower, a.RowUpper[i])
		}
	}
	return nil
}

func (c *checker) generals() error {
	for _, g := range c.arrays.Generals {
		var err error
		switch g.Op {
		case OpMax, OpMin, OpAbs:
			err = c.extreme(g)
		case OpPiecewise:
			err = c.piecewise(g)
		case OpAllDifferent:
			err = c.allDifferent(g)
		case OpNoOverlap:
			err = c.noOverlap(g)
		default:
			err = c.logic(g)
		}
		if err != nil {
			return fmt.Errorf("constraint %s %w", g.Name, err)
		}
	}
	return nil
}
