package integral

import (
	"fmt"
	"math"
	"slices"

	"github.com/milp/milp/model"
)

// Takes reports whether [Translate] accepts a general constraint.
func Takes(g model.General) bool {
	return slices.Contains([]model.Op{model.OpAllDifferent, model.OpNoOverlap, model.OpMax, model.OpMin, model.OpAbs}, g.Op)
}

// Translate restates a minimisation that has no products, and narrows its wide bounds
// where that is valid. Some may stay too wide, which [Program.Check] reports. An error
// wraps driver.ErrUnsupported, and names a variable or a constraint.
func Translate(a *model.Arrays) (*Program, error) {
	rows := rowsOf(a)
	steps, err := stepsOf(a, rows)
	if err != nil {
		return nil, err
	}
	p := &Program{steps: steps, constant: a.Constant, Sets: a.Sets, Rows: rows, Lots: map[int][2]float64{}}
	p.setBounds(a)
	if err := p.setObjective(a.Cost); err != nil {
		return nil, err
	}
	for i := range p.Rows {
		if err := p.scaleRow(&p.Rows[i]); err != nil {
			return nil, err
		}
	}
	for _, g := range a.Generals {
		if err := p.addGeneral(g); err != nil {
			return nil, err
		}
	}
	p.narrow()
	return p, nil
}

func (p *Program) setBounds(a *model.Arrays) {
	for j, step := range p.steps {
		lower, upper := step.ceil(a.Lower[j]), step.floor(a.Upper[j])
		if a.Kind[j].IsSemi() {
			p.Lots[j] = [2]float64{lower, upper}
			lower, upper = min(lower, 0), max(upper, 0)
		}
		p.Lower = append(p.Lower, lower)
		p.Upper = append(p.Upper, upper)
	}
}

func (p *Program) setObjective(costs []float64) error {
	var objective Sum
	for j, cost := range costs {
		if cost == 0 {
			continue
		}
		if !magnitude(cost).valid() {
			return variableRefusal(j, "has a cost of size "+inexact(math.Abs(cost)))
		}
		objective.Index = append(objective.Index, int32(j))
		objective.Coef = append(objective.Coef, cost)
	}
	scaled, unit, err := p.scale(Group{Sums: []Sum{objective}, origin: theObjective})
	if err != nil {
		return err
	}
	p.Objective, p.unit = scaled.Sums[0], unit
	return nil
}

func (p *Program) scaleRow(row *Row) error {
	scaled, unit, err := p.scale(Group{Sums: []Sum{row.Sum}, origin: row.origin})
	if err != nil {
		return err
	}
	row.Sum = scaled.Sums[0]
	row.Lower, row.Upper = unit.ceil(row.Lower), unit.floor(row.Upper)
	return nil
}

func (p *Program) addGeneral(g model.General) error {
	from := constraintNamed(g.Name)
	if !Takes(g) {
		return from.refusal("is of a kind that must first be expanded")
	}
	group := Group{Lengths: g.Lengths, origin: from}
	for _, e := range operands(g) {
		group.Sums = append(group.Sums, sumOf(e))
	}
	group, _, err := p.scale(group)
	if err != nil {
		return err
	}
	switch g.Op {
	case model.OpAllDifferent:
		p.Different = append(p.Different, group)
	case model.OpNoOverlap:
		p.Disjoint = append(p.Disjoint, group)
	default:
		p.Maxima = append(p.Maxima, group)
	}
	return nil
}

// operands returns the expressions of g. A minimum and an absolute value come as a
// maximum, with its value first.
func operands(g model.General) []model.Expr {
	switch g.Op {
	case model.OpMax:
		return append([]model.Expr{model.AsExpr(g.Var)}, g.Args...)
	case model.OpAbs:
		return []model.Expr{model.AsExpr(g.Var), g.Args[0], g.Args[0].Times(-1)}
	case model.OpMin:
		negated := []model.Expr{g.Var.Times(-1)}
		for _, arg := range g.Args {
			negated = append(negated, arg.Times(-1))
		}
		return negated
	}
	return g.Args
}

// scale restates a group in the greatest unit that makes all its numbers whole.
func (p *Program) scale(g Group) (scaled Group, unit fraction, err error) {
	// Each number, with the size that it has for one step of its variable.
	var numbers []*float64
	var sizes []fraction
	add := func(number *float64, step fraction) {
		numbers = append(numbers, number)
		sizes = append(sizes, magnitude(*number).times(step))
	}
	scaled = Group{Sums: slices.Clone(g.Sums), Lengths: slices.Clone(g.Lengths), origin: g.origin}
	for i := range scaled.Sums {
		sum := &scaled.Sums[i]
		sum.Coef = slices.Clone(sum.Coef)
		for k, j := range sum.Index {
			add(&sum.Coef[k], p.steps[j])
		}
		add(&sum.Constant, one)
	}
	for i := range scaled.Lengths {
		add(&scaled.Lengths[i], one)
	}

	unit = zero
	for k, size := range sizes {
		if !size.valid() {
			return Group{}, unit, g.origin.refusal("has the number " + inexact(*numbers[k]))
		}
		unit = unit.common(size)
	}
	unit = unit.orOne()
	for k, size := range sizes {
		whole := size.over(unit)
		if !whole.valid() || whole.num > largest {
			return Group{}, unit, g.origin.refusal(tooLarge)
		}
		*numbers[k] = math.Copysign(float64(whole.num), *numbers[k])
	}
	return scaled, unit, nil
}

const tooLarge = "passes 2^53 once its numbers are made whole; give them fewer digits, or its variables tighter bounds"

func inexact(x float64) string {
	return fmt.Sprintf("%v, which has too many digits to be made whole exactly; round it, or use another backend", x)
}
