package model

import "fmt"

func (c *checker) indicators() error {
	for _, in := range c.arrays.Indicators {
		applies := c.point.Bool(in.If) == in.Is
		if applies && !c.satisfies(in.Then) {
			return fmt.Errorf("indicator %s is %v, outside [%v, %v]", in.Name, c.point.Value(in.Then.Expr), in.Then.Lower, in.Then.Upper)
		}
	}
	return nil
}
