package model

import (
	"fmt"
	"math"
	"slices"

	"github.com/milp/milp/internal/exactsum"
)

func (c *checker) quadRows() error {
	for _, r := range c.arrays.QuadRows {
		check := c.quadRow
		if len(r.Cone) > 0 {
			check = c.cone
		}
		if err := check(r); err != nil {
			return err
		}
	}
	return nil
}

func (c *checker) quadRow(r QuadRow) error {
	var sum exactsum.Sum
	var largest float64
	add := func(coef, x, y float64) {
		sum.Add(coef, x, y)
		largest = max(largest, math.Abs(coef*x*y))
	}
	for _, t := range r.Expr.linear.terms {
		add(t.Coef, c.point.at(t.Var), 1)
	}
	for pair := range slices.Chunk(r.Expr.pairs, 2) {
		add(pair[0].Coef, c.point.at(pair[0].Var), c.point.at(pair[1].Var))
	}
	if !c.within(sum.Value(), r.Lower, r.Upper, largest) {
		return fmt.Errorf("row %s is %v, outside [%v, %v]", r.Name, sum.Value(), r.Lower, r.Upper)
	}
	return nil
}

// cone compares lengths. Near the tip, their squares would hide a miss of √tolerance.
func (c *checker) cone(r QuadRow) error {
	var norm float64
	for _, x := range r.Cone[1:] {
		norm = math.Hypot(norm, c.point.Value(x))
	}
	bound := c.point.Value(r.Cone[0])
	if !c.within(norm, -Inf, bound, norm) {
		return fmt.Errorf("cone %s has the norm %v, above %v", r.Name, norm, bound)
	}
	return nil
}
