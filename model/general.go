package model

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
)

// Op says what a [General] constraint states, and so which of its fields count.
type Op string

// The operators. Those from OpMax on define a variable, and cannot be part of logic.
const (
	OpBinary       Op = "binary"        // Var is 1
	OpRow          Op = "row"           // Row holds
	OpNot          Op = "not"           // Of[0] fails, in the sense of [Not]
	OpAnd          Op = "and"           // all of Of hold
	OpOr           Op = "or"            // at least one of Of holds
	OpImplies      Op = "implies"       // Of[0] fails or Of[1] holds
	OpIff          Op = "iff"           // Of[0] and Of[1] both hold or both fail
	OpAtLeast      Op = "at least"      // at least Count of Of hold
	OpAllDifferent Op = "all different" // no two of Args are equal
	OpNoOverlap    Op = "no overlap"    // tasks that start at Args and last Lengths are disjoint
	OpMax          Op = "max"           // Var is the greatest of Args
	OpMin          Op = "min"           // Var is the least of Args
	OpAbs          Op = "abs"           // Var is the absolute value of Args[0]
	OpPiecewise    Op = "piecewise"     // (Args[0], Var) is on the line through the points (X, Y)
)

func (op Op) definesVar() bool {
	return op == OpMax || op == OpMin || op == OpAbs || op == OpPiecewise
}

// General is a constraint that is neither a row nor a set: a logical formula, or
// the definition of a variable. Functions such as [Or] and [AllDifferent] make one,
// and it has no effect until [Model.Require] adds it. The fields are for backends
// and file formats, and [Op] says which of them count.
type General struct {
	// Name is given by Require, and is empty in the parts of a formula.
	Name string
	Op   Op

	Of    []General
	Count int
	Row   Constraint

	Var     Var
	Args    []Expr
	Lengths []float64
	X, Y    []float64
}

// Require adds the constraint that c holds. Indices become part of its name.
//
// The model keeps it as written. A solver that lacks its kind gets the rows and
// indicators of [Model.Expand].
func (m *Model) Require(name string, c Condition, index ...int) {
	if name == "" {
		name = fmt.Sprintf("g%d", len(m.arrays.Generals))
	}
	name = string(appendIndexed(nil, name, index))
	g := asGeneral(c)
	if err := m.checkGeneral(g, asWritten); err != nil {
		m.Fail(fmt.Errorf("constraint %s: %w", name, err))
		return
	}
	g = g.withVars(sameVar)
	g.Name = name
	m.arrays.Generals = append(m.arrays.Generals, g)
}

// polarity says whether a part of a formula is used as written, negated, or both.
type polarity struct{ positive, negative bool }

var asWritten = polarity{positive: true}

// ofPart returns the polarity of the i-th part of an op whose own polarity is p.
func (p polarity) ofPart(op Op, i int) polarity {
	switch {
	case op == OpIff:
		return polarity{true, true}
	case op == OpNot, op == OpImplies && i == 0:
		return polarity{p.negative, p.positive}
	}
	return p
}

// checkGeneral returns the first reason why g has no meaning in m.
func (m *Model) checkGeneral(g General, p polarity) error {
	if err := g.checkShape(); err != nil {
		return err
	}
	for i, part := range g.Of {
		if part.Op.definesVar() {
			return fmt.Errorf("%s defines a variable, and cannot be part of a formula", part.Op)
		}
		if err := m.checkGeneral(part, p.ofPart(g.Op, i)); err != nil {
			return err
		}
	}
	for _, e := range g.operands() {
		if err := m.checkOperand(e); err != nil {
			return err
		}
	}
	switch g.Op {
	case OpBinary:
		if !m.IsBinary(g.Var) {
			return errors.New(m.VarName(g.Var) + " is not binary")
		}
	case OpRow:
		return m.checkCondition(g.Row, p)
	case OpAllDifferent:
		return m.checkAllWhole(g.Args)
	case OpNoOverlap:
		return checkLengths(g.Args, g.Lengths)
	case OpPiecewise:
		return checkBreakpoints(g.X, g.Y)
	}
	return nil
}

// checkOperand checks e, and also the sums of its repeated terms.
func (m *Model) checkOperand(e Expr) error {
	if err := m.checkExpr(e); err != nil {
		return err
	}
	return m.checkExpr(Expr{terms: e.Terms()})
}

// checkShape checks the operator and the counts of its operands.
func (g General) checkShape() error {
	parts, args := len(g.Of), len(g.Args)
	var fits bool
	switch g.Op {
	case OpBinary, OpRow:
		fits = parts == 0 && args == 0
	case OpNot:
		fits = parts == 1 && args == 0
	case OpImplies, OpIff:
		fits = parts == 2 && args == 0
	case OpAnd, OpOr, OpAtLeast:
		fits = args == 0
	case OpAllDifferent, OpNoOverlap:
		fits = parts == 0
	case OpMax, OpMin:
		fits = parts == 0 && args > 0
	case OpAbs, OpPiecewise:
		fits = parts == 0 && args == 1
	case "":
		return errors.New("a condition is nil or empty")
	default:
		return fmt.Errorf("the operator %q is unknown", g.Op)
	}
	if !fits {
		return fmt.Errorf("%s cannot take %d conditions and %d expressions", g.Op, parts, args)
	}
	return nil
}

// operands returns the expressions of g itself, without those of its parts.
func (g General) operands() []Expr {
	switch {
	case g.Op == OpRow:
		return []Expr{g.Row.Expr}
	case g.Op == OpBinary || g.Op.definesVar():
		return append(slices.Clip(g.Args), AsExpr(g.Var))
	}
	return g.Args
}

// Vars yields the variables of g and of its parts, some perhaps more than once.
func (g General) Vars() iter.Seq[Var] {
	return func(yield func(Var) bool) { g.eachVar(yield) }
}

func (g General) eachVar(yield func(Var) bool) bool {
	for _, e := range g.operands() {
		for _, t := range e.terms {
			if !yield(t.Var) {
				return false
			}
		}
	}
	for _, part := range g.Of {
		if !part.eachVar(yield) {
			return false
		}
	}
	return true
}

func sameVar(v Var) Var { return v }

// withVars returns a deep copy of g with each variable replaced, with repeated
// terms merged, and with the constant of a row moved into its bounds.
func (g General) withVars(replace func(Var) Var) General {
	c := General{Op: g.Op, Count: g.Count, Lengths: slices.Clone(g.Lengths), X: slices.Clone(g.X), Y: slices.Clone(g.Y)}
	if g.Op == OpBinary || g.Op.definesVar() {
		c.Var = replace(g.Var)
	}
	if g.Op == OpRow {
		c.Row = g.Row.withVars(replace)
	}
	for _, part := range g.Of {
		c.Of = append(c.Of, part.withVars(replace))
	}
	for _, e := range g.Args {
		c.Args = append(c.Args, e.withVars(replace))
	}
	return c
}

func (c Constraint) withVars(replace func(Var) Var) Constraint {
	e := c.Expr.withVars(replace)
	return Constraint{Expr{terms: e.terms}, c.Lower - e.constant, c.Upper - e.constant}
}

func (e Expr) withVars(replace func(Var) Var) Expr {
	terms := slices.Clip(e.Terms())
	for k := range terms {
		terms[k].Var = replace(terms[k].Var)
	}
	return Expr{terms: terms, constant: e.constant}
}

// hasWholeTerms reports whether the terms of e can only sum to a whole number.
func (m *Model) hasWholeTerms(e Expr) bool {
	for _, t := range e.Terms() {
		if !m.Kind(t.Var).IsInteger() || t.Coef != math.Trunc(t.Coef) {
			return false
		}
	}
	return true
}

func (m *Model) isWhole(e Expr) bool {
	return m.hasWholeTerms(e) && e.constant == math.Trunc(e.constant)
}

func asExprs[T Linear](xs []T) []Expr {
	exprs := make([]Expr, len(xs))
	for i, x := range xs {
		exprs[i] = AsExpr(x)
	}
	return exprs
}
