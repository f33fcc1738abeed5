package tsptw

import (
	"github.com/milp/milp/formulations/internal/limit"
	"github.com/milp/milp/formulations/tsptw/internal/route"
)

// size estimates a formulation's model before it is built.
type size func(census) limit.Size

// census counts what a model's size depends on.
type census struct {
	arcs float64
	// open counts the pairs of customers whose order is not settled, and triples
	// the ways to put a third customer between such a pair, or the ends of an arc.
	open, triples float64
}

func censusOf(g *route.Graph) (c census) {
	for v := 1; v < g.End; v++ {
		arcs, free := float64(g.Next[v].Count()), float64(max(g.End-g.After[v].Count()-g.Before[v].Count(), 0))
		c.arcs, c.open, c.triples = c.arcs+arcs, c.open+free/2, c.triples+free*(free/3+arcs)
	}
	return c
}

func flowSize(c census) limit.Size { return limit.Size{Lines: 3 * c.arcs, Coefficients: 8 * c.arcs} }

func bigMSize(c census) limit.Size { return limit.Size{Lines: 2 * c.arcs, Coefficients: 5 * c.arcs} }

func positionSize(c census) limit.Size {
	return limit.Size{Lines: 4*c.arcs + 5*c.open, Coefficients: 10*c.arcs + 14*c.open}
}

func precedenceSize(c census) limit.Size {
	return limit.Size{Lines: 3*c.arcs + 3*c.open + c.triples, Coefficients: 7*c.arcs + 6*c.open + 3*c.triples}
}

func (s size) check(g *route.Graph) error {
	return s(censusOf(g)).Check("use the method auto")
}

const (
	// mostArcsForProof is the most arcs on which the formulation cuts may help auto.
	mostArcsForProof = 20_000
	// mostSteps is the most work in one pass of the dynamic program's relaxation for
	// it to help: a bound takes dozens.
	mostSteps = 3e8
)

// relaxationSteps counts the pairs of an arc and a position that it can have.
func relaxationSteps(g *route.Graph) (steps float64) {
	for v := range g.End {
		steps += float64(g.Next[v].Count()) * float64(g.End+1-g.After[v].Count()-g.Before[v].Count())
	}
	return steps
}
