package integral

import (
	"math"
	"slices"
)

func (p *Program) groups() []Group { return slices.Concat(p.Different, p.Disjoint, p.Maxima) }

// Range returns the least and the greatest value of a sum.
func (p *Program) Range(s Sum) (least, most float64) {
	least, most = s.Constant, s.Constant
	for k, j := range s.Index {
		atLower, atUpper := s.Coef[k]*p.Lower[j], s.Coef[k]*p.Upper[j]
		least += min(atLower, atUpper)
		most += max(atLower, atUpper)
	}
	return least, most
}

// size bounds every partial sum of s.
func (p *Program) size(s Sum) float64 {
	size := math.Abs(s.Constant)
	for k, j := range s.Index {
		size += math.Abs(s.Coef[k]) * max(-p.Lower[j], p.Upper[j])
	}
	return size
}

// Empty reports whether some variable has no value left, so that there is no point.
func (p *Program) Empty() bool {
	for j, lower := range p.Lower {
		if lower > p.Upper[j] {
			return true
		}
	}
	return false
}

// Check returns a refusal unless the program is empty, or its variables and sums are
// all small enough to be computed exactly.
func (p *Program) Check() error {
	if p.Empty() {
		return nil
	}
	const mostInAll = 1 << 60 // CP-SAT adds up the sizes of all domains in 64 bits
	total := 0.0
	for j, lower := range p.Lower {
		size := max(-lower, p.Upper[j])
		if math.IsInf(size, 0) {
			return variableRefusal(j, "lacks a finite bound, and none follows from the rows; give it one")
		}
		total += size
		if size >= largest || total > mostInAll {
			return variableRefusal(j, "has bounds that are too wide to count in whole numbers; give it tighter ones")
		}
	}
	if p.size(p.Objective) >= largest {
		return theObjective.refusal(tooLarge)
	}
	for _, row := range p.Rows {
		if p.size(row.Sum) >= largest {
			return row.origin.refusal(tooLarge)
		}
	}
	for _, g := range p.groups() {
		if slices.ContainsFunc(g.Sums, func(s Sum) bool { return p.size(s) >= largest }) {
			return g.origin.refusal(tooLarge)
		}
	}
	return nil
}

func (p *Program) clone() *Program {
	c := *p
	c.Lower, c.Upper, c.Rows = slices.Clone(p.Lower), slices.Clone(p.Upper), slices.Clip(p.Rows)
	return &c
}

// Below returns the program of the points at which the model's objective is at most a
// value. That often gives bounds to variables that had none.
func (p *Program) Below(objective float64) *Program {
	return p.capped(p.unit.floor(objective - p.constant))
}

// NoWorseThan is like [Program.Below], for the objective of some values.
func (p *Program) NoWorseThan(values []int64) *Program {
	var objective float64
	for k, j := range p.Objective.Index {
		objective += p.Objective.Coef[k] * float64(values[j])
	}
	return p.capped(objective)
}

func (p *Program) capped(objective float64) *Program {
	c := p.clone()
	row := atMost(p.Objective, objective)
	row.origin = theObjective
	c.Rows = append(c.Rows, row)
	c.narrow()
	return c
}

// Boxes returns ever larger parts of the program that pass [Program.Check], in which to look
// for a first point. It leaves out those where a point's objective would not bound the rest.
func (p *Program) Boxes() (boxes []*Program) {
	const ample = 1 << 30
	for width := 32.0; width < largest; width *= 32 {
		box := p.clone()
		for j := range box.Lower {
			box.Lower[j] = max(p.Lower[j], min(p.Upper[j], 0)-width)
			box.Upper[j] = min(p.Upper[j], max(p.Lower[j], 0)+width)
		}
		if box.Check() != nil {
			break
		}
		_, worst := box.Range(p.Objective)
		if p.capped(worst).Check() != nil {
			break
		}
		// A box that is too small can be as hard to refute as the model is to solve.
		if width <= ample {
			boxes = nil
		}
		boxes = append(boxes, box)
	}
	return boxes
}
