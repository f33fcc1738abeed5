// Package integral restates a model in whole numbers, with nothing rounded. The result
// has the same optimum, and each of its points is a point of the model. A model for which
// that cannot be shown is refused.
package integral

import (
	"fmt"
	"math"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/model"
)

// Program is a minimisation over whole numbers. Its variables are the model's, each
// counted in steps of its own. All its numbers are whole or infinite.
type Program struct {
	Lower, Upper []float64
	// Lots holds the bounds of each variable that may also be 0. Lower and Upper enclose 0.
	Lots map[int][2]float64

	Objective Sum
	Rows      []Row
	Sets      []model.SOS
	Different []Group
	// Disjoint holds the starts and lengths of tasks that must not overlap.
	Disjoint []Group
	// Maxima holds groups whose first sum is the greatest of the others.
	Maxima []Group

	steps []fraction
	// The model's objective is constant, plus unit times Objective.
	unit     fraction
	constant float64
}

// Sum is a linear expression.
type Sum struct {
	Index    []int32
	Coef     []float64
	Constant float64
}

// Row is a linear constraint. Its sum has no constant.
type Row struct {
	Sum
	Lower, Upper float64
	// When is nil unless the row holds only where a binary has a value.
	When   *Literal
	origin origin
}

// Literal says that a binary has a value.
type Literal struct {
	Var int32
	Is  bool
}

// Group holds sums and lengths that are in one unit.
type Group struct {
	Sums    []Sum
	Lengths []float64
	origin  origin
}

// Point returns the model's point for values of the program's variables.
func (p *Program) Point(values []int64) model.Point {
	point := make(model.Point, len(p.steps))
	for j, step := range p.steps {
		point[j] = step.multiple(float64(values[j]))
	}
	return point
}

// Nearest returns the values, within their bounds, that are nearest to a point of the model.
func (p *Program) Nearest(point model.Point) []int64 {
	values := make([]int64, len(p.steps))
	for j, step := range p.steps {
		values[j] = int64(min(max(math.Round(point[j]/step.multiple(1)), p.Lower[j]), p.Upper[j]))
	}
	return values
}

// Unit returns the change in the model's objective for a change of 1 in the program's.
func (p *Program) Unit() float64 { return p.unit.multiple(1) }

// origin is where a constraint came from: a row's position, or else some words.
type origin struct {
	row  int
	name string
}

var theObjective = origin{name: "the objective"}

func constraintNamed(name string) origin { return origin{name: "constraint " + name} }

func (o origin) refusal(reason string) error {
	if o.name == "" {
		return &driver.Refusal{Var: -1, Row: o.row, Reason: reason}
	}
	return fmt.Errorf("%w: %s %s", driver.ErrUnsupported, o.name, reason)
}

func variableRefusal(j int, reason string) error {
	return &driver.Refusal{Var: j, Row: -1, Reason: reason}
}

func sumOf(e model.Expr) Sum {
	sum := Sum{Constant: e.Constant()}
	for _, t := range e.Terms() {
		sum.Index = append(sum.Index, int32(t.Var.Index()))
		sum.Coef = append(sum.Coef, t.Coef)
	}
	return sum
}

func rowOf(c model.Constraint, from origin) Row {
	row := Row{Sum: sumOf(c.Expr), origin: from}
	row.Lower, row.Upper = c.Lower-row.Constant, c.Upper-row.Constant
	row.Constant = 0
	return row
}

// rowsOf returns the model's rows and indicators, in its own numbers.
func rowsOf(a *model.Arrays) []Row {
	rows := make([]Row, 0, len(a.RowLower)+len(a.Indicators))
	add := func(row Row) {
		if row.Lower > -model.Inf || row.Upper < model.Inf {
			rows = append(rows, row)
		}
	}
	for i, lower := range a.RowLower {
		from, to := a.Start[i], a.Start[i+1]
		add(Row{Sum: Sum{Index: a.Index[from:to], Coef: a.Value[from:to]}, Lower: lower, Upper: a.RowUpper[i], origin: origin{row: i}})
	}
	for _, c := range a.Indicators {
		row := rowOf(c.Then, constraintNamed(c.Name))
		row.When = &Literal{int32(c.If.Index()), c.Is}
		add(row)
	}
	return rows
}
