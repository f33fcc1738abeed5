package vipr

import (
	"context"
	"maps"
	"math/big"
	"slices"

	"github.com/milp/milp/model"
)

// exactSolution returns a solution that meets every row exactly, or nil. It moves the
// continuous variables that are between their bounds onto the constraints that p misses.
func (f *file) exactSolution(ctx context.Context, p model.Point) vector {
	given, movable := vector{}, map[int]bool{}
	for j, x := range p {
		given.add(j, decimal(x))
		movable[j] = !f.a.Kind[j].IsInteger() && x > f.a.Lower[j] && x < f.a.Upper[j]
	}
	constraints := slices.Concat(linesOf(f.bounds), linesOf(f.rows))
	var corrections system
	tried := map[*line]bool{}
	for point := maps.Clone(given); ctx.Err() == nil; {
		missed := slices.DeleteFunc(slices.Clone(constraints), func(l *line) bool { return l.holdsAt(point) })
		if len(missed) == 0 {
			return f.withHelpers(point)
		}
		for _, l := range missed {
			if tried[l] || ctx.Err() != nil {
				return nil
			}
			tried[l] = true
			terms := maps.Clone(l.terms)
			maps.DeleteFunc(terms, func(j int, _ *big.Rat) bool { return !movable[j] })
			corrections.add(terms, minus(l.side, l.terms.dot(given)))
		}
		point = corrections.solve()
		point.addTimes(whole(1), given)
	}
	return nil
}

func (l *line) holdsAt(point vector) bool {
	order := l.terms.dot(point).Cmp(l.side)
	return order == 0 || order == int(l.sense)
}

// withHelpers gives the variables of splits their values.
func (f *file) withHelpers(point vector) vector {
	for k, rows := range f.helpers {
		point.add(len(f.a.Kind)+k, floor(minus(rows.lower.terms.dot(point), rows.lower.side)))
	}
	return point
}
