package model

import (
	"fmt"
	"math"
)

func (c *checker) allDifferent(g General) error {
	takenBy := make(map[float64]Expr, len(g.Args))
	for _, x := range g.Args {
		value := math.Round(c.point.Value(x))
		if other, taken := takenBy[value]; taken {
			return fmt.Errorf("has both %s and %s equal to %v", c.model.Format(other), c.model.Format(x), value)
		}
		takenBy[value] = x
	}
	return nil
}
