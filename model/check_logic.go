package model

import (
	"fmt"
	"slices"
)

func (c *checker) logic(g General) error {
	if holds, _ := c.truth(g); !holds {
		return fmt.Errorf("does not hold: %s", formatGeneral(g, c.model.VarName))
	}
	return nil
}

// truth reports whether a formula holds, and whether it fails. On the boundary of
// a continuous constraint it does both; see [Not].
func (c *checker) truth(g General) (holds, fails bool) {
	switch g.Op {
	case OpBinary:
		return c.point.Bool(g.Var), !c.point.Bool(g.Var)
	case OpRow:
		return c.satisfies(g.Row), c.breaks(g.Row)
	case OpNot:
		fails, holds = c.truth(g.Of[0])
		return holds, fails
	case OpImplies:
		premiseHolds, premiseFails := c.truth(g.Of[0])
		conclusionHolds, conclusionFails := c.truth(g.Of[1])
		return premiseFails || conclusionHolds, premiseHolds && conclusionFails
	case OpIff:
		aHolds, aFails := c.truth(g.Of[0])
		bHolds, bFails := c.truth(g.Of[1])
		return aHolds && bHolds || aFails && bFails, aHolds && bFails || aFails && bHolds
	case OpAnd:
		return c.atLeast(len(g.Of), g.Of)
	case OpOr:
		return c.atLeast(1, g.Of)
	case OpAtLeast:
		return c.atLeast(g.Count, g.Of)
	case OpAllDifferent:
		holds = c.allDifferent(g) == nil
		return holds, !holds
	case OpNoOverlap:
		return c.noOverlap(g) == nil, c.someOverlap(g)
	}
	return false, false
}

// breaks reports whether the point satisfies the negation of row.
func (c *checker) breaks(row Constraint) bool {
	return slices.ContainsFunc(c.model.negation(row), c.satisfies)
}

func (c *checker) atLeast(k int, parts []General) (holds, fails bool) {
	var holding, failing int
	for _, part := range parts {
		partHolds, partFails := c.truth(part)
		if partHolds {
			holding++
		}
		if partFails {
			failing++
		}
	}
	return holding >= k, len(parts)-failing < k
}
