package model

import "fmt"

func (c *checker) noOverlap(g General) error {
	starts := make([]float64, len(g.Args))
	for i, start := range g.Args {
		starts[i] = c.point.Value(start)
	}
	endsBefore := func(i, j int) bool {
		return c.within(starts[j]-starts[i], g.Lengths[i], Inf, g.Lengths[i])
	}
	for j := range starts {
		for i := range j {
			if !endsBefore(i, j) && !endsBefore(j, i) {
				return fmt.Errorf("has an overlap: %s runs from %v to %v, and %s from %v to %v",
					c.model.Format(g.Args[i]), starts[i], starts[i]+g.Lengths[i],
					c.model.Format(g.Args[j]), starts[j], starts[j]+g.Lengths[j])
			}
		}
	}
	return nil
}

// someOverlap reports whether a no-overlap constraint fails, in the sense of [Not].
func (c *checker) someOverlap(g General) bool {
	for j := range g.Args {
		for i := range j {
			if c.breaks(g.precedence(i, j)) && c.breaks(g.precedence(j, i)) {
				return true
			}
		}
	}
	return false
}

// precedence returns the constraint that task i ends no later than task j starts.
func (g General) precedence(i, j int) Constraint { return g.Args[j].Minus(g.Args[i]).GE(g.Lengths[i]) }
