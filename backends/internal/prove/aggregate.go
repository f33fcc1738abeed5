package prove

import (
	"math"
	"slices"

	"github.com/milp/milp/model"
)

// aggregator builds sums of a few rows, by cancelling continuous variables that are far
// from their bounds. Rounding those gives knapsack covers, flow covers and the path
// inequalities of lot sizing.
type aggregator struct {
	*rounder
	// bounds lists, for each continuous variable, the rows that bound it by one integer.
	// others lists the rest of its rows.
	bounds, others [][]weighted
}

// mostRows limits the rows in a sum, apart from variable bounds.
const mostRows = 8

func (d *rounder) aggregationCuts(limit Work) []*cut {
	g := &aggregator{rounder: d, bounds: make([][]weighted, len(d.point)), others: make([][]weighted, len(d.point))}
	var starts []int
	for i, row := range d.r.rows {
		if !d.usable(i) || row.removable {
			continue
		}
		source := d.source(i)
		isBound := len(source.Index) == 2 && d.a.Kind[source.Index[0]].IsInteger() != d.a.Kind[source.Index[1]].IsInteger()
		lists := g.others
		if isBound {
			lists = g.bounds
		} else if g.slack(i)*row.scale < 0.5 {
			starts = append(starts, i)
		}
		for k, j := range source.Index {
			if !d.a.Kind[j].IsInteger() {
				lists[j] = append(lists[j], weighted{i, source.Value[k]})
			}
		}
	}
	var cuts []*cut
	for _, start := range starts {
		if d.work >= min(limit, d.limit) {
			break
		}
		for rows := []weighted{{start, 1}}; rows != nil; rows = g.extended(rows) {
			if c := g.bestRounding(rows); c != nil {
				cuts = append(cuts, c)
			}
		}
	}
	return cuts
}

// slack returns the distance of one of the LP's rows from its nearer bound.
func (g *aggregator) slack(i int) float64 {
	row := g.source(i)
	return max(min(g.activity[i]-row.Lower, row.Upper-g.activity[i]), 0)
}

// nearestBound returns a continuous variable's distance from its own bounds, and its
// nearest variable bound with the distance from that.
func (g *aggregator) nearestBound(j int32) (own float64, bound weighted, variable float64) {
	lower, upper := g.box.Bounds()
	own, variable = min(g.point[j]-lower[j], upper[j]-g.point[j]), model.Inf
	for _, y := range g.bounds[j] {
		if distance := g.slack(y.row) / math.Abs(y.weight); distance < variable {
			bound, variable = y, distance
		}
	}
	return own, bound, variable
}

// extended returns a sum with one more row, which cancels the variable that is farthest
// from any bound. It returns nil if there is none.
func (g *aggregator) extended(rows []weighted) []weighted {
	if len(rows) == mostRows {
		return nil
	}
	g.addUp(rows)
	farthest, next := 1e-6, weighted{row: -1}
	for _, j := range g.sum.index {
		if g.a.Kind[j].IsInteger() || g.sum.cancelled(j) {
			continue
		}
		own, _, variable := g.nearestBound(j)
		distance := min(own, variable) / g.r.unit[j]
		for k := 0; distance > farthest && k < len(g.others[j]); k++ {
			y := g.others[j][k]
			used := slices.ContainsFunc(rows, func(x weighted) bool { return x.row == y.row })
			if !used && g.slack(y.row)*g.r.rows[y.row].scale < 1e-6 {
				farthest, next = distance, weighted{y.row, -g.sum.value[j] / y.weight}
			}
		}
	}
	if next.row < 0 {
		return nil
	}
	return append(rows, next)
}

// withVariableBounds returns a sum in which continuous variables are replaced by their
// variable bounds, where those are nearer than their own by more than a margin.
func (g *aggregator) withVariableBounds(rows []weighted, margin float64) []weighted {
	g.addUp(rows)
	rows = slices.Clip(rows)
	for _, j := range g.sum.index {
		if len(g.bounds[j]) == 0 || g.sum.cancelled(j) {
			continue
		}
		if own, bound, variable := g.nearestBound(j); variable+margin*g.r.unit[j] < own {
			rows = append(rows, weighted{bound.row, -g.sum.value[j] / bound.weight})
		}
	}
	return rows
}

// bestRounding returns the deepest cut that it can find from a sum of rows, or nil.
func (g *aggregator) bestRounding(rows []weighted) *cut {
	var best *cut
	tried := 0
	// A variable that is on both kinds of bound is tried with each.
	for _, margin := range [...]float64{1e-9, -1e-9} {
		substituted := g.withVariableBounds(rows, margin)
		if len(substituted) == tried {
			continue
		}
		tried = len(substituted)
		side, ok := g.measure(substituted)
		if !ok {
			continue
		}
		side, factor := g.bestFactor(side)
		if factor == 0 {
			continue
		}
		if c := g.round(side, factor); c != nil && (best == nil || c.efficacy > best.efficacy) {
			best = c
		}
	}
	return best
}

// bestFactor returns the factor at which g.distances rounds to the deepest cut, or 0. It
// may measure some integers from their other bounds, and returns the side after that.
func (g *aggregator) bestFactor(side float64) (newSide, factor float64) {
	const mostDivisors = 6
	var divisors []float64
	var inside []*distance
	for k := range g.distances {
		if t := &g.distances[k]; t.whole && t.column >= 0 && t.value > integrality {
			inside = append(inside, t)
			if size := math.Abs(t.coef); len(divisors) < mostDivisors && !slices.Contains(divisors, size) {
				divisors = append(divisors, size)
			}
		}
	}
	deepest := leastEfficacy
	try := func(f float64) bool {
		depth := g.depth(side, f)
		if depth <= deepest*1.001 {
			return false
		}
		deepest, factor = depth, f
		return true
	}
	for _, divisor := range divisors {
		try(1 / divisor)
		try(-1 / divisor)
	}
	if factor == 0 {
		return side, 0
	}
	for _, multiple := range []float64{2 * factor, 4 * factor, 8 * factor} {
		try(multiple)
	}
	for _, t := range inside {
		if t.other > wide {
			continue
		}
		before, sideBefore := *t, side
		side -= t.coef * t.other
		t.bound += t.sign * t.other
		t.sign, t.coef, t.value = -t.sign, -t.coef, t.other-t.value
		if !try(factor) {
			*t, side = before, sideBefore
		}
	}
	return side, factor
}
