package model

import (
	"fmt"
	"math"
)

func (c *checker) sets() error {
	for _, s := range c.arrays.Sets {
		firstNonzero := -1
		for i, v := range s.Vars {
			switch {
			case math.Abs(c.point.at(v)) <= c.tolerance:
			case firstNonzero < 0:
				firstNonzero = i
			case i-firstNonzero >= s.Type:
				return fmt.Errorf("set %s has both %s and %s nonzero", s.Name, c.model.VarName(s.Vars[firstNonzero]), c.model.VarName(v))
			}
		}
	}
	return nil
}
