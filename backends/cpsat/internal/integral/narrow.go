package integral

import (
	"math"
	"slices"
)

// wide is the size from which a bound is worth narrowing. The solver sees to the rest.
const wide = 1 << 20

// narrow tightens wide bounds, keeping an optimum if there is one.
func (p *Program) narrow() {
	const mostPasses = 200
	rows := slices.Clone(p.Rows)
	for _, g := range p.Maxima {
		for _, arg := range g.Sums[1:] {
			rows = append(rows, atMost(arg.minus(g.Sums[0]), 0))
		}
	}
	for range mostPasses {
		lower, upper := slices.Clone(p.Lower), slices.Clone(p.Upper)
		if slices.Min(lower) >= -wide && slices.Max(upper) <= wide {
			return
		}
		for _, row := range rows {
			p.propagate(row)
		}
		for _, g := range p.Maxima {
			p.capMaximum(g)
		}
		p.dropDominated()
		if p.Empty() || slices.Equal(lower, p.Lower) && slices.Equal(upper, p.Upper) {
			return
		}
		slices.Reverse(rows) // a chain of rows is then crossed in one pass, whichever way it runs
	}
}

func atMost(sum Sum, bound float64) Row {
	return Row{Sum: Sum{Index: sum.Index, Coef: sum.Coef}, Lower: math.Inf(-1), Upper: bound - sum.Constant}
}

// minus returns a difference in which a variable may occur twice.
func (s Sum) minus(t Sum) Sum {
	difference := Sum{slices.Concat(s.Index, t.Index), slices.Clone(s.Coef), s.Constant - t.Constant}
	for _, coef := range t.Coef {
		difference.Coef = append(difference.Coef, -coef)
	}
	return difference
}

// eachLimit visits each term of each side of a row. It gives the limit that the side puts
// on the variable, and whether that is an upper one. The other terms are taken at their most
// lenient, or else at their most demanding.
func (p *Program) eachLimit(row Row, lenient bool, visit func(j int32, limit float64, isUpper bool)) {
	for side, bound := range []float64{-row.Lower, row.Upper} {
		if math.IsInf(bound, 1) {
			continue
		}
		sign := float64(2*side - 1)
		direction := -1.0
		if lenient {
			direction = 1
		}
		leastOfRest := p.leastWithout(row.Sum, direction*sign)
		for k, j := range row.Index {
			coef := sign * row.Coef[k]
			room := bound - direction*leastOfRest(k)
			if !(math.Abs(room) < largest && math.Abs(bound) < largest) {
				room = direction * math.Inf(1)
			}
			steps := floorDivide(room, math.Abs(coef))
			visit(j, math.Copysign(1, coef)*steps, coef > 0)
		}
	}
}

func floorDivide(a, b float64) float64 {
	if math.IsInf(a, 0) {
		return a
	}
	quotient := int64(a) / int64(b)
	if int64(a)%int64(b) < 0 {
		quotient--
	}
	return float64(quotient)
}

// leastWithout returns a function that gives the least value of sign times the terms of
// a sum other than the k-th. It gives -Inf where that cannot be computed exactly.
func (p *Program) leastWithout(s Sum, sign float64) func(k int) float64 {
	terms := make([]float64, len(s.Index))
	var total, size float64
	unbounded := 0
	for k, j := range s.Index {
		terms[k] = min(sign*s.Coef[k]*p.Lower[j], sign*s.Coef[k]*p.Upper[j])
		if math.Abs(terms[k]) >= largest {
			terms[k] = math.Inf(-1)
			unbounded++
			continue
		}
		total += terms[k]
		size += math.Abs(terms[k])
	}
	return func(k int) float64 {
		switch {
		case size >= largest:
			return math.Inf(-1)
		case unbounded == 0:
			return total - terms[k]
		case unbounded == 1 && math.IsInf(terms[k], -1):
			return total
		}
		return math.Inf(-1)
	}
}

func (p *Program) tighten(j int32, limit float64, isUpper bool) {
	if isUpper && p.Upper[j] > wide {
		p.Upper[j] = min(p.Upper[j], limit)
	} else if !isUpper && p.Lower[j] < -wide {
		p.Lower[j] = max(p.Lower[j], limit)
	}
}

func (p *Program) propagate(row Row) {
	if row.When == nil {
		p.eachLimit(row, true, p.tighten)
	}
}

func (p *Program) capMaximum(g Group) {
	greatest := math.Inf(-1)
	for _, arg := range g.Sums[1:] {
		if p.size(arg) >= largest {
			return
		}
		_, most := p.Range(arg)
		greatest = max(greatest, most)
	}
	p.propagate(atMost(g.Sums[0], greatest))
}

// dropDominated cuts off the values that no row could demand of a variable, and that its
// cost does not reward. From any point with such a value, moving it back is no worse.
func (p *Program) dropDominated() {
	highest, lowest := make([]float64, len(p.Lower)), make([]float64, len(p.Lower))
	for _, row := range p.Rows {
		p.eachLimit(row, false, func(j int32, limit float64, isUpper bool) {
			if isUpper {
				lowest[j] = min(lowest[j], limit)
			} else {
				highest[j] = max(highest[j], limit)
			}
		})
	}
	for k, j := range p.Objective.Index {
		if p.Objective.Coef[k] < 0 {
			highest[j] = math.Inf(1)
		} else {
			lowest[j] = math.Inf(-1)
		}
	}
	for j, held := range p.heldByMoreThanRows() {
		if !held {
			p.tighten(int32(j), max(highest[j], p.Lower[j]), true)
			p.tighten(int32(j), min(lowest[j], p.Upper[j]), false)
		}
	}
}

func (p *Program) heldByMoreThanRows() []bool {
	held := make([]bool, len(p.Lower))
	for j := range p.Lots {
		held[j] = true
	}
	for _, set := range p.Sets {
		for _, v := range set.Vars {
			held[v.Index()] = true
		}
	}
	for _, g := range p.groups() {
		for _, sum := range g.Sums {
			for _, j := range sum.Index {
				held[j] = true
			}
		}
	}
	return held
}
