package model

import (
	"errors"
	"fmt"
	"math"

	"github.com/milp/milp/internal/exactsum"
)

// Point holds a value for each variable of a model, by [Var.Index].
type Point []float64

// Value returns the value of x, or NaN if the point is too short for one of its
// variables. A point does not know its model, so a variable of another model gets
// the value at the same position; a result's Value method tells them apart.
func (p Point) Value(x Linear) float64 {
	if v, ok := x.(Var); ok {
		return p.at(v)
	}
	e := AsExpr(x)
	if e.err != nil {
		return math.NaN()
	}
	sum := e.constant
	for _, t := range e.terms {
		sum += t.Coef * p.at(t.Var)
	}
	return sum
}

func (p Point) at(v Var) float64 {
	if v == (Var{}) || v.Index() >= len(p) {
		return math.NaN()
	}
	return p[v.Index()]
}

// Bool reports whether the binary v is 1.
func (p Point) Bool(v Var) bool { return p.at(v) > 0.5 }

// Violation returns by how much the point misses c: 0 if it satisfies it.
func (p Point) Violation(c Constraint) float64 {
	return excess(p.Value(c.Expr), c.Lower, c.Upper)
}

func excess(x, lower, upper float64) float64 { return max(lower-x, x-upper, 0) }

// ErrViolated is wrapped by the errors of [Model.Check].
var ErrViolated = errors.New("the point is not feasible")

// Check returns an error that names the first bound, integrality requirement or
// constraint that p breaks by more than tolerance. To allow for rounding, a row
// may miss by a further tolerance/1000 of its largest term.
func (m *Model) Check(p Point, tolerance float64) error {
	if len(p) != m.NumVars() {
		return fmt.Errorf("%w: it has %d values for %d variables", ErrViolated, len(p), m.NumVars())
	}
	a := m.settled()
	within := func(x, lower, upper, scale float64) bool {
		return finite(x) && excess(x, lower, upper) <= tolerance*(1+scale/1000)
	}
	for j, x := range p {
		if a.Kind[j].IsSemi() && math.Abs(x) <= tolerance {
			continue
		}
		if !within(x, a.Lower[j], a.Upper[j], math.Abs(x)) {
			return fmt.Errorf("%w: %s = %v is outside [%v, %v]", ErrViolated, m.VarName(m.Var(j)), x, a.Lower[j], a.Upper[j])
		}
		if a.Kind[j].IsInteger() && math.Abs(x-math.Round(x)) > tolerance {
			return fmt.Errorf("%w: %s = %v is not whole", ErrViolated, m.VarName(m.Var(j)), x)
		}
	}
	for i, lower := range a.RowLower {
		var sum, largest float64
		for k := a.Start[i]; k < a.Start[i+1]; k++ {
			term := a.Value[k] * p[a.Index[k]]
			sum, largest = sum+term, max(largest, math.Abs(term))
		}
		if !within(sum, lower, a.RowUpper[i], largest) {
			return fmt.Errorf("%w: row %s is %v, outside [%v, %v]", ErrViolated, m.RowName(m.Row(i)), sum, lower, a.RowUpper[i])
		}
	}
	for _, c := range m.arrays.Indicators {
		if sum := p.Value(c.Then.Expr); p.Bool(c.If) == c.Is && !within(sum, c.Then.Lower, c.Then.Upper, math.Abs(sum)) {
			return fmt.Errorf("%w: indicator %s is %v, outside [%v, %v]", ErrViolated, c.Name, sum, c.Then.Lower, c.Then.Upper)
		}
	}
	return m.checkSets(p, tolerance)
}

func (m *Model) checkSets(p Point, tolerance float64) error {
	for _, s := range m.arrays.Sets {
		first := -1
		for i, v := range s.Vars {
			switch {
			case math.Abs(p.at(v)) <= tolerance:
			case first < 0:
				first = i
			case i-first >= s.Type:
				return fmt.Errorf("%w: set %s has both %s and %s nonzero", ErrViolated, s.Name, m.VarName(s.Vars[first]), m.VarName(v))
			}
		}
	}
	return nil
}

// Objective returns the objective's value at p.
func (a Arrays) Objective(p Point) float64 {
	if len(a.Quadratic) > 0 {
		return a.quadraticObjective(p)
	}
	sum := a.Constant
	for j, c := range a.Cost {
		sum += c * p[j]
	}
	return sum
}

func (a *Arrays) quadraticObjective(p Point) float64 {
	var sum exactsum.Sum
	sum.Add(a.Constant, 1, 1)
	for j, c := range a.Cost {
		sum.Add(c, p[j], 1)
	}
	for _, q := range a.Quadratic {
		sum.Add(q.Coef, p[q.I], p[q.J])
	}
	return sum.Value()
}
