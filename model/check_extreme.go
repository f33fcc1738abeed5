package model

import (
	"fmt"
	"math"
)

// extreme checks a maximum, a minimum or an absolute value.
func (c *checker) extreme(g General) error {
	want := c.point.Value(g.Args[0])
	for _, x := range g.Args {
		value := c.point.Value(x)
		switch g.Op {
		case OpMax:
			want = max(want, value)
		case OpMin:
			want = min(want, value)
		case OpAbs:
			want = math.Abs(value)
		}
	}
	got := c.point.at(g.Var)
	if !c.within(got, want, want, math.Abs(got)) {
		return fmt.Errorf("has %s = %v, where the %s is %v", c.model.VarName(g.Var), got, g.Op, want)
	}
	return nil
}
