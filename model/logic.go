package model

import (
	"fmt"
	"math"
)

// Condition is something that holds or fails: a binary [Var], which holds when it
// is 1, a [Constraint], or a [General] formula. To mix these in one list, name the
// type, as in Or[Condition](open, load.LE(0)).
type Condition interface{ condition() General }

func (v Var) condition() General        { return General{Op: OpBinary, Var: v} }
func (c Constraint) condition() General { return General{Op: OpRow, Row: c} }
func (g General) condition() General    { return g }

func asGeneral(c Condition) General {
	if c == nil {
		return General{}
	}
	return c.condition()
}

func combine[T Condition](op Op, conditions ...T) General {
	g := General{Op: op, Of: make([]General, len(conditions))}
	for i, c := range conditions {
		g.Of[i] = asGeneral(c)
	}
	return g
}

// Not returns the condition that c fails.
//
// If a constraint has only integer variables and whole coefficients, this is exact:
// Not(n.LE(3)) is n ≥ 4. For any other constraint the boundary both holds and fails,
// as no solver has strict inequalities: Not(x.LE(3)) is x ≥ 3. Such an equality
// would fail everywhere, so negating one is the model's error. The same goes for the
// premise of [Implies] and both sides of [Iff]. A formula fails by De Morgan's laws.
func Not(c Condition) General { return combine(OpNot, c) }

// And returns the condition that all the conditions hold. With none, it holds.
func And[T Condition](conditions ...T) General { return combine(OpAnd, conditions...) }

// Or returns the condition that at least one holds. With none, it fails.
func Or[T Condition](conditions ...T) General { return combine(OpOr, conditions...) }

// Implies returns the condition that the premise fails or the conclusion holds.
func Implies(premise, conclusion Condition) General { return combine(OpImplies, premise, conclusion) }

// Iff returns the condition that a and b both hold or both fail.
func Iff(a, b Condition) General { return combine(OpIff, a, b) }

// AtLeast returns the condition that k or more of the conditions hold.
func AtLeast[T Condition](k int, conditions ...T) General {
	g := combine(OpAtLeast, conditions...)
	g.Count = k
	return g
}

// AllDifferent returns the condition that no two of xs are equal. They must have
// integer variables, and whole coefficients and constants.
func AllDifferent[T Linear](xs ...T) General { return General{Op: OpAllDifferent, Args: asExprs(xs)} }

// NoOverlap returns the condition that, of any two tasks, one ends no later than
// the other starts. Task i runs from starts[i] for lengths[i], which is not negative.
func NoOverlap[T Linear](starts []T, lengths []float64) General {
	return General{Op: OpNoOverlap, Args: asExprs(starts), Lengths: lengths}
}

// negation returns the constraints of which one holds where c fails; see [Not].
func (m *Model) negation(c Constraint) []Constraint {
	c = c.withVars(sameVar)
	below, above := c.Lower, c.Upper
	if m.hasWholeTerms(c.Expr) {
		// A bound such as 4.1 - 0.1 is meant to be 4, whichever way it was rounded.
		const rounding = 1e-9
		below = math.Ceil(c.Lower-rounding) - 1
		above = math.Floor(c.Upper+rounding) + 1
	}
	var sides []Constraint
	if finite(below) {
		sides = append(sides, c.Expr.LE(below))
	}
	if finite(above) {
		sides = append(sides, c.Expr.GE(above))
	}
	return sides
}

func (m *Model) checkCondition(c Constraint, p polarity) error {
	if !validBounds(c.Lower, c.Upper) {
		return boundsError(c.Lower, c.Upper)
	}
	if p.negative && c.Lower == c.Upper && !m.hasWholeTerms(c.Expr) {
		return fmt.Errorf("%s cannot be negated, as its values are not whole numbers; give it a margin with Between", m.FormatConstraint(c))
	}
	return nil
}

func (m *Model) checkAllWhole(xs []Expr) error {
	for _, x := range xs {
		if !m.isWhole(x) {
			return fmt.Errorf("all different needs whole numbers, and %s can take others", m.Format(x))
		}
	}
	return nil
}

func checkLengths(starts []Expr, lengths []float64) error {
	if len(starts) != len(lengths) {
		return fmt.Errorf("%d lengths for %d tasks", len(lengths), len(starts))
	}
	for i, length := range lengths {
		if !finite(length) || length < 0 {
			return fmt.Errorf("task %d has the length %v, which is negative or not finite", i, length)
		}
	}
	return nil
}
